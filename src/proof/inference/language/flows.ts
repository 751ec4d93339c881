/** How each construct passes values from its operands to its result. */
import type { Expr, ExprOf, Op } from "../../../compiler/ir/expr.js";
import { CONTENT, ELEMENT, KEY, partKey, partOf, type Shape, unify, VALUE } from "./shapes.js";

/** Groups of places that have one sort: 0 is the result and 1, 2, … the operands, then a part. */
type Flow = readonly (readonly (number | readonly [number, string])[])[];

const SAME: Flow = [[0, 1, 2]];
const element = (of: number): readonly [number, string] => [of, ELEMENT];
const key = (of: number): readonly [number, string] => [of, KEY];
const value = (of: number): readonly [number, string] => [of, VALUE];

const FLOWS: Partial<Record<Op, Flow>> = {
  ...{ eq: [[1, 2]], ne: [[1, 2]], lt: [[1, 2]], le: [[1, 2]], gt: [[1, 2]], ge: [[1, 2]] },
  ...{ least: SAME, greatest: SAME, neg: SAME, abs: SAME, convert: SAME },
  ...{ union: SAME, intersection: SAME, difference: SAME, concat: SAME, reverse: SAME },
  ...{ floorDiv: [[0, 1]], truncDiv: [[0, 1]], rem: [[0, 1]], take: [[0, 1]], drop: [[0, 1]] },
  some: [[[0, CONTENT], 1]],
  unwrap: [[0, [1, CONTENT]]],
  orElse: [[0, [1, CONTENT], 2]],
  has: [[element(1), 2]],
  insert: [[element(0), element(1), 2]],
  remove: [[element(0), element(1), 2]],
  append: [
    [element(0), element(1), 2],
    [0, 1],
  ],
  isSubset: [[1, 2]],
  subsets: [[element(0), 1]],
  sorted: [[element(0), element(1)]],
  elements: [[element(0), element(1)]],
  ...{ min: [[0, element(1)]], max: [[0, element(1)]], only: [[0, element(1)]] },
  keys: [[element(0), key(1)]],
  values: [[element(0), value(1)]],
  get: [
    [0, value(1)],
    [key(1), 2],
  ],
  put: [
    [0, 1],
    [key(1), 2],
    [value(1), 3],
  ],
  delete: [
    [0, 1],
    [key(1), 2],
  ],
  at: [
    [0, element(1)],
    [key(1), 2],
  ],
  replace: [
    [0, 1],
    [key(1), 2],
    [element(1), 3],
  ],
  upTo: [[element(0), key(0)]],
};

export const ORDERING: readonly Op[] = ["lt", "le", "gt", "ge", "least", "greatest"];
export const EXTREMES: readonly Op[] = ["min", "max", "sorted"];

/** `isOpen` says which operands vary. A constant step or bound says nothing of a sort. */
function operationFlows(op: Op, all: readonly Shape[], isOpen: readonly boolean[]): void {
  const [result, ...operands] = all;
  const varying = operands.filter((_, i) => isOpen[i]);
  if (op === "add" || op === "sub" || op === "mul") varying.forEach((one) => unify(result, one));
  if (op === "range") varying.forEach((one) => unify(partOf(result, ELEMENT), one));
  if (op === "product")
    operands.forEach((set, i) =>
      unify(partOf(partOf(result, ELEMENT), partKey("", String(i))), partOf(set, ELEMENT)),
    );
  if (op === "allMaps")
    [KEY, VALUE].forEach((part, i) =>
      unify(partOf(partOf(result, ELEMENT), part), partOf(operands[i], ELEMENT)),
    );
  for (const group of FLOWS[op] ?? []) {
    const [first, ...rest] = group.map((at) =>
      typeof at === "number" ? all[at] : all[at[0]].parts.get(at[1]),
    );
    for (const other of rest) unify(first, other);
  }
}

function binderFlows({ binder }: ExprOf<"bind">, result: Shape, domain: Shape, body: Shape): void {
  if (binder === "filter") unify(result, domain);
  if (binder === "flatMap" || binder === "sum") unify(result, body);
  if (binder === "map" || binder === "toMap")
    unify(partOf(result, binder === "map" ? ELEMENT : VALUE), body);
  if (binder === "map") unify(result.parts.get(KEY), domain.parts.get(KEY));
  if (binder === "toMap") unify(partOf(result, KEY), partOf(domain, ELEMENT));
}

/** Joins the sorts of a node's result and of its children, which are in the order of `children`. */
export function joinSorts(
  expr: Expr,
  result: Shape,
  operands: readonly Shape[],
  isOpen: readonly boolean[],
): void {
  const [first, ...rest] = operands;
  const fill = (tag: string, names: readonly string[], values: readonly Shape[]): void =>
    names.forEach((name, i) => unify(result.parts.get(partKey(tag, name)), values[i]));
  switch (expr.kind) {
    case "op":
      return operationFlows(expr.op, [result, ...operands], isOpen);
    case "bind":
      return binderFlows(expr, result, first, rest[0]);
    case "collection":
      if (expr.type.kind === "tuple") return fill("", Object.keys(operands), operands);
      return operands.forEach((item) => unify(result.parts.get(ELEMENT), item));
    case "record":
    case "variant": {
      const names = expr.fields.map(({ name }) => name);
      return fill(expr.kind === "variant" ? expr.tag : "", names, operands);
    }
    case "update":
      unify(result, first);
      return fill(
        "",
        expr.fields.map(({ name }) => name),
        rest,
      );
    case "field": {
      const { type } = expr.base;
      const tags = type.kind === "union" ? type.variants.map(({ tag }) => tag) : [""];
      return tags.forEach((tag) => unify(result, first.parts.get(partKey(tag, expr.name))));
    }
    case "item":
      return unify(result, first.parts.get(partKey("", String(expr.index))));
    case "if":
      return rest.forEach((branch) => unify(result, branch));
  }
}
