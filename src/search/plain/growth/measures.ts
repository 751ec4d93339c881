/** The quantities in a state that can grow: its numbers, and the sizes of its collections. */
import { BagOf, MapOf, SetOf } from "../../../runtime/index.js";
import { getOrInsert } from "../../../support/maps.js";

/** How to get from a value to a part of it. */
type Access =
  | { readonly kind: "field"; readonly name: string }
  /** Each element of an array, a set, a bag or a map; or of a dictionary, a `Set` or a `Map`. */
  | { readonly kind: "items" | "dictionary" | "native" }
  | { readonly kind: "size"; readonly of: "length" | "size" | "keys" };

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** A place in the state, with all elements of a collection as one. Each place is one object. */
export class Path {
  /** How many values were seen here, and how many of them were records. */
  visits = 0;
  records = 0;
  wasNull = false;
  isBigInt = false;
  private readonly children = new Map<string, Path>();

  constructor(
    private readonly parent?: Path,
    private readonly access?: Access,
  ) {}

  child(access: Access): Path {
    const key = access.kind === "field" ? `.${access.name}` : access.kind;
    return getOrInsert(this.children, key, () => new Path(this, access));
  }

  /** Whether a value here was ever null, or left out of its record. */
  get isOptional(): boolean {
    const { parent, access } = this;
    return this.wasNull || (access?.kind === "field" && this.visits < (parent?.records ?? 0));
  }

  /** As in `jobs[*].attempts` or `log.length`. */
  get text(): string {
    const { parent, access } = this;
    if (!parent || !access) return "";
    if (access.kind === "field")
      return parent.parent ? `${parent.text}.${access.name}` : access.name;
    if (access.kind !== "size") return `${parent.text}[*]`;
    return access.of === "keys"
      ? `the number of keys of ${parent.text}`
      : `${parent.text}.${access.of}`;
  }

  /** A condition on the state `s`, in TypeScript: each quantity here passes `test`, such as `<= 3`. */
  condition(test: string): string {
    const chain: Path[] = [];
    for (let at = this as Path; at.parent; at = at.parent) chain.unshift(at);
    const from = (index: number, value: string, depth: number): string => {
      const path = chain.at(index);
      if (!path?.access) return `${value} ${test}`;
      const { access } = path;
      const rest = (part: string, deeper = depth): string => {
        const inner = from(index + 1, part, deeper);
        return path.isOptional ? `(${part} == null || ${inner})` : inner;
      };
      if (access.kind === "field") {
        const { name } = access;
        return rest(
          IDENTIFIER.test(name) ? `${value}.${name}` : `${value}[${JSON.stringify(name)}]`,
        );
      }
      if (access.kind === "size")
        return rest(
          access.of === "keys" ? `Object.keys(${value}).length` : `${value}.${access.of}`,
        );
      const item = "xyz"[depth] ?? `x${depth}`;
      const items = {
        items: value,
        dictionary: `Object.values(${value})`,
        native: `[...${value}.values()]`,
      }[access.kind];
      return `${items}.every((${item}) => ${rest(item, depth + 1)})`;
    };
    return from(0, "s", 0);
  }
}

/** Types are gone at run time, so this guesses: the values are alike, and keyed by ids or records. */
function isDictionary(value: object): boolean {
  const present = Object.values(value).filter((part) => part !== null && part !== undefined);
  if (Object.keys(value).length === 0) return false;
  if (new Set(present.map((part) => typeof part)).size > 1) return false;
  if (Object.keys(value).every((key) => /[\d\W]/.test(key))) return true;
  const shapes = present.map((part) =>
    Object.getPrototypeOf(part) === Object.prototype ? Object.keys(part as object).join() : "",
  );
  return shapes.length > 1 && shapes.every((shape) => shape !== "" && shape === shapes[0]);
}

/** The elements of a collection, and how to get at them and at its size. Null for a record. */
function contentsOf(value: object): [items: unknown[], each: Access, size: Access] | null {
  const size = (of: "length" | "size" | "keys"): Access => ({ kind: "size", of });
  if (Array.isArray(value)) return [value, { kind: "items" }, size("length")];
  if (value instanceof SetOf || value instanceof BagOf)
    return [[...value], { kind: "items" }, size("size")];
  if (value instanceof MapOf) return [[...value.values()], { kind: "items" }, size("size")];
  if (value instanceof Set || value instanceof Map)
    return [[...value.values()], { kind: "native" }, size("size")];
  return isDictionary(value) ? [Object.values(value), { kind: "dictionary" }, size("keys")] : null;
}

/** Calls `see` with each quantity in a state. */
export function measure(
  state: object,
  root: Path,
  see: (path: Path, amount: number) => void,
): void {
  function visit(value: unknown, path: Path): void {
    path.visits++;
    if (value === null || value === undefined) path.wasNull = true;
    else if (typeof value === "number" || typeof value === "bigint") {
      path.isBigInt = typeof value === "bigint";
      see(path, Number(value));
    } else if (typeof value === "string")
      see(path.child({ kind: "size", of: "length" }), value.length);
    else if (typeof value === "object") {
      const contents = path === root ? null : contentsOf(value);
      if (contents) {
        const [items, each, size] = contents;
        see(path.child(size), items.length);
        for (const item of items) visit(item, path.child(each));
        return;
      }
      path.records++;
      for (const [name, part] of Object.entries(value))
        visit(part, path.child({ kind: "field", name }));
    }
  }
  visit(state, root);
}

/** A copy of a state with `shiftOf` added to its numbers, except to those in a bag, `Set` or `Map`. */
export function shifted<T extends object>(
  state: T,
  root: Path,
  shiftOf: (path: Path) => number,
): T {
  function copy(value: unknown, path: Path): unknown {
    if (typeof value === "number") return value + shiftOf(path);
    if (typeof value === "bigint") return value + BigInt(shiftOf(path));
    if (typeof value !== "object" || value === null) return value;
    const each = path === root ? undefined : contentsOf(value)?.[1];
    const item = (part: unknown, name = ""): unknown =>
      copy(part, path.child(each ?? { kind: "field", name }));
    if (Array.isArray(value)) return value.map((part) => item(part));
    if (value instanceof SetOf) return value.map((part) => item(part));
    if (value instanceof MapOf) return value.mapValues((part) => item(part));
    if (each && each.kind !== "dictionary") return value;
    return Object.fromEntries(
      Object.entries(value).map(([name, part]) => [name, item(part, name)]),
    );
  }
  return copy(state, root) as T;
}
