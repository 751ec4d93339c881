/** Dependence analysis: which paths an iteration writes, and whether a read is loop-carried. */
import { uniqWith } from "es-toolkit";
import { at, field, get, item, use } from "../../../ir/build.js";
import { isUseOf, same } from "../../../ir/compare.js";
import type { Expr, Variable } from "../../../ir/expr.js";
import { componentTypes } from "../../../ir/types.js";
import { children } from "../../../ir/walk.js";
import { eagerChildren } from "../throws/may-throw.js";
import { readsAny } from "../variables.js";
import { reduced, WRITE_OPS } from "./unfold.js";

/** An access path: a variable, then fields, items, ENTRY (any key or index) or KEYS (all keys). */
export type Path = readonly (Variable | string | number | symbol)[];
export const ENTRY = Symbol("entry");
const KEYS = Symbol("keys");

/** The leaves of a conditional expression, without those that fail. */
function branchesOf(expr: Expr): Expr[] {
  if (expr.kind === "if") return [...branchesOf(expr.then), ...branchesOf(expr.else)];
  return expr.kind === "fail" ? [] : [expr];
}

export const isUnchanged = (old: Expr, next: Expr): boolean =>
  branchesOf(next).every((one) => same(one, old));

/** The old and next value of each field or item. Null unless `next` is built part by part. */
export function partsOf(
  old: Expr,
  next: Expr,
): [step: string | number, old: Expr, next: Expr][] | null {
  const { type } = old;
  const isBuilt = branchesOf(next).every(
    (one) => ["update", "record", "collection"].includes(one.kind) || same(one, old),
  );
  if (!isBuilt) return null;
  if (type.kind === "tuple")
    return type.items.map((_, i) => [i, reduced(item(old, i)), reduced(item(next, i))]);
  if (type.kind !== "record") return null;
  return type.fields.map(({ name, type: part }) => [
    name,
    field(old, name, part),
    reduced(field(next, name, part)),
  ]);
}

export const entryOf = (owner: Expr, key: Expr): Expr =>
  reduced(owner.type.kind === "seq" ? at(owner, key) : get(owner, key));

export interface Write {
  readonly key: Expr;
  /** Null if the key is deleted. */
  readonly value: Expr | null;
}

/** The writes that turn the map, array or set `old` into `next`; null if it has another form. */
export function writesIn(old: Expr, next: Expr): Write[] | null {
  const found = branchesOf(next).map((one) => {
    if (same(one, old)) return [];
    if (one.kind !== "op" || !WRITE_OPS.includes(one.op)) return null;
    const earlier = writesIn(old, one.args[0]);
    return earlier && [...earlier, { key: one.args[1], value: one.args[2] ?? null }];
  });
  return found.includes(null) ? null : (found as Write[][]).flat();
}

export function distinctKeys(writes: readonly Write[]): Expr[] {
  const keys = writes.map(({ key }) => key);
  return uniqWith(keys, same);
}

/** Whether `value` is strict in `entry`, and so fails if that is missing. */
function needs(value: Expr, entry: Expr): boolean {
  if (same(value, entry)) return true;
  if (value.kind === "if")
    return needs(value.condition, entry) || (needs(value.then, entry) && needs(value.else, entry));
  const eager = "body" in value ? children(value).slice(0, 1) : eagerChildren(value);
  return eager.some((child) => needs(child, entry));
}

/** Whether the writes only change existing entries, and so keep the set of keys. */
export const keepsKeys = (old: Expr, writes: readonly Write[]): boolean =>
  old.type.kind === "seq" || writes.every(({ key, value }) => value && needs(value, get(old, key)));

/** Inverts a key such as `[from, element]`: the part of `value` at the position of `element`. */
export function elementIn(key: Expr, element: Variable, value: Expr): Expr | null {
  if (isUseOf(element, key)) return value;
  const parts =
    key.kind === "record"
      ? key.fields.map((one) => [one.value, field(value, one.name, one.value.type)])
      : key.kind === "collection" && key.type.kind === "tuple"
        ? key.items.map((one, i) => [one, item(value, i)])
        : [];
  return parts.map(([part, its]) => elementIn(part, element, its)).find(Boolean) ?? null;
}

const overlap = (a: Path, b: Path): boolean => a.every((step, i) => i >= b.length || step === b[i]);

export class Dependences {
  private readonly changed: Path[] = [];
  /** The collections that are written, each with its key if that is private to the iteration. */
  private readonly owners: { path: Path; key: Expr | null }[] = [];

  constructor(
    private readonly element: Variable,
    private readonly variables: readonly Variable[],
    nexts: readonly Expr[],
  ) {
    variables.forEach((variable, i) => this.note([variable], use(variable), nexts[i]));
  }

  private note(path: Path, old: Expr, next: Expr): void {
    if (isUnchanged(old, next)) return;
    const parts = partsOf(old, next);
    if (parts) return parts.forEach(([step, ...values]) => this.note([...path, step], ...values));
    const writes = componentTypes(old.type).length > 0 ? writesIn(old, next) : null;
    const keys = distinctKeys(writes ?? []);
    const isOwn =
      keys.length === 1 &&
      !readsAny(keys[0], this.variables) &&
      elementIn(keys[0], this.element, keys[0]);
    this.owners.push({ path, key: isOwn ? keys[0] : null });
    if (!writes || old.type.kind === "set") return void this.changed.push(path);
    if (!keepsKeys(old, writes)) this.changed.push([...path, KEYS]);
    for (const key of keys) this.note([...path, ENTRY], entryOf(old, key), entryOf(next, key));
  }

  /** The key at which an iteration writes this collection, if it is unique and private to it. */
  privateKey(path: Path): Expr | null {
    const above = this.owners.filter(
      (owner) => owner.path.length <= path.length && overlap(owner.path, path),
    );
    const here = above.filter((owner) => owner.path.length === path.length);
    const isReplaced = this.changed.some((one) => one.length < path.length && overlap(one, path));
    const first = isReplaced ? null : here[0]?.key;
    return first && here.every(({ key }) => key && same(key, first)) ? first : null;
  }

  /** The path that `expr` reads, its keys, and whether one of them is private to the iteration. */
  private accessOf(expr: Expr): { path: Path; keys: Expr[]; isOwn: boolean } | null {
    if (expr.kind === "variable" && this.variables.includes(expr.variable))
      return { path: [expr.variable], keys: [], isOwn: false };
    if (expr.kind === "field" || expr.kind === "item") {
      const base = this.accessOf(expr.base);
      const step = expr.kind === "field" ? expr.name : expr.index;
      return base && { ...base, path: [...base.path, step] };
    }
    if (expr.kind !== "op" || !["get", "at", "has", "keys", "length"].includes(expr.op))
      return null;
    const [owner, key] = expr.args;
    const base = this.accessOf(owner);
    if (!base || !key) return base && { ...base, path: [...base.path, KEYS] };
    const collection = base.path.at(-1) === KEYS ? base.path.slice(0, -1) : base.path;
    const own = this.privateKey(collection);
    return {
      path: expr.op === "has" ? base.path : [...base.path, ENTRY],
      keys: [...base.keys, key],
      isOwn: base.isOwn || (!!own && same(own, key)),
    };
  }

  /** Whether another iteration can change the value of `expr`. */
  isLoopCarried(expr: Expr): boolean {
    if (!readsAny(expr, this.variables)) return false;
    const read = this.accessOf(expr);
    if (!read) return children(expr).some((child) => this.isLoopCarried(child));
    const isChanged = !read.isOwn && this.changed.some((path) => overlap(path, read.path));
    return isChanged || read.keys.some((key) => this.isLoopCarried(key));
  }
}
