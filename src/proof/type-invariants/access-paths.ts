/** The places of a state: its fields, and all that is nested in them. */
import { toIr } from "../../compiler/analysis/representation.js";
import type { Expr, Op, Variable } from "../../compiler/ir/expr.js";
import type { ModelIR, StateExpr } from "../../compiler/ir/model.js";
import { BOOL, isRecursive, type Type } from "../../compiler/ir/types.js";
import type { MapOf } from "../../runtime/index.js";
import { layoutOf, memberType, type Component, takeApart } from "../symbolic/layout.js";

type Test = (value: Expr) => Expr;

export interface AccessPath {
  /** Tells it from the model's other places. */
  readonly id: string;
  readonly type: Type;
  /** The names on the way to it. */
  readonly words: readonly string[];
  /** For people: `votes[…].acceptor`. */
  readonly text: string;
  /** Whether it lies in a set, an array or a map. */
  readonly isRepeated: boolean;
  /** Set where a type that contains itself is no longer taken apart. */
  readonly isOpaque?: true;
  /** Set for the copies of an element of a bag, of which there is one at least. */
  readonly isCopies?: true;
  /** Of a record, a tuple, an option or a union, by the tags of its layout. */
  readonly parts: ReadonlyMap<string, readonly AccessPath[]>;
  /** The elements of a set or an array, or the keys of a map. */
  readonly member?: AccessPath;
  /** The values of a map. */
  readonly image?: AccessPath;
  /** That every value in this place passes the test. */
  everywhere(test: Test): StateExpr;
}

type Way = Pick<AccessPath, "id" | "words" | "text" | "isRepeated" | "everywhere">;

export const op = (name: Op, type: Type, ...args: Expr[]): Expr => ({
  kind: "op",
  op: name,
  args,
  type,
});
export const setType = (of: Type): Type => ({ kind: "set", of });
export const keysOf = (map: Expr): Expr => op("keys", setType(memberType(map.type)), map);
const use = (variable: Variable): Expr => ({ kind: "variable", variable, type: variable.type });

function all(name: string, domain: Expr, test: Test): Expr {
  const variable = { name, type: memberType(domain.type) };
  return { kind: "bind", binder: "all", variable, domain, body: test(use(variable)), type: BOOL };
}

function partPasses(base: Expr, tag: string, { name, type }: Component, test: Test): Expr {
  switch (base.type.kind) {
    case "option":
      return op("or", BOOL, op("isNull", BOOL, base), test(op("unwrap", type, base)));
    case "tuple":
      return test({ kind: "item", base, index: Number(name), type });
    case "union": {
      const isOther = op("not", BOOL, { kind: "isVariant", base, tag, type: BOOL });
      return op("or", BOOL, isOther, test({ kind: "field", base, name, type }));
    }
    default:
      return test({ kind: "field", base, name, type });
  }
}

/** A value of a type that contains itself is taken apart this many levels deep. */
const RECURSIVE_LEVELS = 2;

function placeAt(way: Way, type: Type, levels = 0): AccessPath {
  const depthWithin = levels + Number(isRecursive(type));
  if (depthWithin > RECURSIVE_LEVELS) return { ...way, type, parts: new Map(), isOpaque: true };
  const inner = (
    step: string,
    words: string[],
    text: string,
    of: Type,
    reach: (whole: Expr, test: Test) => Expr,
  ): AccessPath =>
    placeAt(
      {
        id: `${way.id}/${step}`,
        words: [...way.words, ...words.filter((word) => word !== "")],
        text,
        isRepeated: way.isRepeated || layoutOf(type).size === 0,
        everywhere: (test) => way.everywhere((whole) => reach(whole, test)),
      },
      of,
      depthWithin,
    );
  const partText = (tag: string, name: string): string => {
    if (type.kind === "option") return way.text;
    if (type.kind === "tuple") return `${way.text}[${name}]`;
    return way.text === "" ? name : `${way.text}${tag && `(${tag})`}.${name}`;
  };
  const parts = new Map(
    Array.from(layoutOf(type), ([tag, row], t) => [
      tag,
      row.map((part, i) =>
        inner(`${t}.${i}`, [tag, part.name], partText(tag, part.name), part.type, (whole, test) =>
          partPasses(whole, tag, part, test),
        ),
      ),
    ]),
  );
  const place = { ...way, type, parts };
  const [each, depth] = [`${way.text}[…]`, way.text.split("…").length];
  const [x, k] = ["x", "k"].map((name) => (depth > 1 ? `${name}${depth}` : name));
  if (type.kind === "set" || type.kind === "seq")
    return {
      ...place,
      member: inner("member", [], each, type.of, (whole, test) => all(x, whole, test)),
    };
  if (type.kind !== "map") return place;
  const image = inner("image", [], each, type.value, (map, test) =>
    all(k, keysOf(map), (key) => test(op("get", type.value, map, key))),
  );
  return {
    ...place,
    member: inner("key", ["key"], `${way.text}.keys()[…]`, type.key, (map, test) =>
      all(k, keysOf(map), test),
    ),
    image: type.form === "bag" ? { ...image, isCopies: true } : image,
  };
}

/** The place of the whole state. */
export function rootOf(ir: ModelIR): AccessPath {
  const everywhere = (test: Test): StateExpr => {
    const state = { name: "s", type: ir.state };
    return { state, body: test(use(state)) };
  };
  return placeAt({ id: "", words: [], text: "", isRepeated: false, everywhere }, ir.state);
}

/** It and those within it, outermost first. */
export function pathsIn(place: AccessPath): AccessPath[] {
  const inner = [...[...place.parts.values()].flat(), place.member, place.image];
  return [place, ...inner.flatMap((one) => (one ? pathsIn(one) : []))];
}

/** The values that lie directly in `value`, each with its place. */
export function contentsOf(
  { type, parts, member, image }: AccessPath,
  value: unknown,
): [AccessPath, unknown][] {
  if (member && image)
    return [...(value as MapOf<unknown, unknown>)].flatMap(([k, v]): [AccessPath, unknown][] => [
      [member, k],
      [image, v],
    ]);
  if (member) return Array.from(value as Iterable<unknown>, (element) => [member, element]);
  if (parts.size === 0) return [];
  const [tag, row] = takeApart(type, value);
  return (parts.get(tag) ?? []).map((part, i) => [part, row[i]]);
}

/** The distinct values that some states have in each place. */
export class ObservedValues {
  private readonly seen = new Map<string, Set<unknown>>();

  constructor(root: AccessPath, states: Iterable<unknown>) {
    for (const state of states) this.add(root, toIr(state, root.type));
  }

  at({ id }: AccessPath): unknown[] {
    return [...(this.seen.get(id) ?? [])];
  }

  private add(place: AccessPath, value: unknown): void {
    const seen = this.seen.get(place.id) ?? new Set();
    if (seen.has(value)) return;
    this.seen.set(place.id, seen.add(value));
    for (const [inner, part] of contentsOf(place, value)) this.add(inner, part);
  }
}
