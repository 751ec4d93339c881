/** Lowers each IR operation to WebAssembly. Most become a call into search/fast/kernel/heap. */
import { isRepresented } from "../../../analysis/representation.js";
import { isOp } from "../../../ir/build.js";
import type { Expr, ExprOf, Op } from "../../../ir/expr.js";
import type { UnionType } from "../../../ir/types.js";
import type { FastContext } from "../context.js";
import { test, truth, value } from "./expr.js";
import { NULL } from "../layout.js";
import { countOf, partOf, tagOf } from "../records.js";
import { and, assign, atLeast, atMost, differ, either, less, more } from "../wasm/instructions.js";
import { not, numeral, or, same, shiftedUp, when } from "../wasm/instructions.js";
import type { Operand, Wasm } from "../wasm/instructions.js";

type Emit<Result> = (cx: FastContext, expr: ExprOf<"op">) => Result;

/** Code for a condition, which is 1 or 0, or for the id of a value. A costly value is memoised. */
type Lowering =
  { readonly test: Emit<Wasm> } | { readonly value: Emit<Operand>; readonly isCostly?: true };

/** Evaluates all the arguments first. */
const strict =
  <Result>(
    emit: (cx: FastContext, ids: readonly Operand[], expr: ExprOf<"op">) => Result,
  ): Emit<Result> =>
  (cx, expr) =>
    emit(
      cx,
      expr.args.map((arg) => value(cx, arg)),
      expr,
    );

const calling = (name: string): Emit<Operand> => strict((cx, ids) => cx.operation(name, ...ids));
const kernel = (name: string): Lowering => ({ value: calling(name) });
const costly = (name: string): Lowering => ({ value: calling(name), isCostly: true });

/** Small integers are compared inline, and others by a call of the kernel. */
const comparison = (holds: typeof less): Lowering => ({
  test: strict((cx, [a, b]) =>
    either(and(and(a, b), 1), holds(a, b), holds(cx.code.operation("compare", a, b), 0)),
  ),
});

/** The count in the value's header, as a small integer. */
const COUNT: Emit<Operand> = strict((cx, [id]) => cx.code.local(or(shiftedUp(countOf(id), 1), 1)));

function junction(cx: FastContext, { op, args: [first, ...rest] }: ExprOf<"op">): Wasm {
  const { code } = cx;
  const holds = code.local(test(cx, first));
  for (const next of rest)
    code.when(op === "and" ? holds : not(holds), () => assign(holds, test(cx, next)));
  return holds;
}

function orElse(cx: FastContext, { args: [option, fallback] }: ExprOf<"op">): Operand {
  const { code } = cx;
  const result = code.local(value(cx, option));
  code.when(same(result, NULL), () => assign(result, value(cx, fallback)));
  return result;
}

function unwrap({ code }: FastContext, [option]: readonly Operand[]): Operand {
  code.line(when(same(option, NULL), code.fail()));
  return option;
}

function convert(cx: FastContext, [text]: readonly Operand[], { type }: Expr): Operand {
  if (type.kind !== "enum") return text;
  const isOther = cx.code.local(numeral(1));
  for (const member of type.members)
    cx.code.line(assign(isOther, and(isOther, differ(text, cx.constant(member)))));
  cx.code.line(when(isOther, cx.code.fail()));
  return text;
}

/** An insertion after a removal is fused, so that the set between them is never built. */
function insert(cx: FastContext, expr: ExprOf<"op">): Operand {
  const [set, element] = expr.args;
  return set.kind === "op" && set.op === "remove"
    ? calling("exchange")(cx, { ...expr, args: [...set.args, element] })
    : calling("insert")(cx, expr);
}

function sorted(cx: FastContext, [set]: readonly Operand[], { type }: Expr): Operand {
  return type.kind === "seq" && isRepresented(type.of)
    ? cx.operation("inModelOrder", set, numeral(cx.constants.typeNumber(type.of)))
    : cx.operation("sorted", set);
}

/** A string has the layout of the sequence of its code units, so that need not be built. */
const ofSequence =
  (emit: Emit<Operand>): Emit<Operand> =>
  (cx, expr) => {
    const [items, ...rest] = expr.args;
    return emit(cx, isOp(items, "codeUnits") ? { ...expr, args: [...items.args, ...rest] } : expr);
  };

const kernelTest = (name: string): Lowering => ({
  test: strict((cx, ids) => cx.code.operation(name, ...ids)),
});

const LOWERINGS: Readonly<Record<Op, Lowering>> = {
  not: { test: (cx, { args }) => not(test(cx, args[0])) },
  and: { test: junction },
  or: { test: junction },
  eq: { test: strict((_, [a, b]) => same(a, b)) },
  ne: { test: strict((_, [a, b]) => differ(a, b)) },
  lt: comparison(less),
  le: comparison(atMost),
  gt: comparison(more),
  ge: comparison(atLeast),
  neg: kernel("neg"),
  add: kernel("add"),
  sub: kernel("sub"),
  mul: kernel("mul"),
  abs: kernel("abs"),
  least: kernel("least"),
  greatest: kernel("greatest"),
  floorDiv: kernel("floorDiv"),
  truncDiv: kernel("truncDiv"),
  rem: kernel("rem"),
  pow: kernel("pow"),
  convertInteger: { value: strict((_, [id]) => id) },
  bigAnd: kernel("bigAnd"),
  bigOr: kernel("bigOr"),
  bigXor: kernel("bigXor"),
  bitNot: kernel("bitNot"),
  bitAnd: kernel("bitAnd"),
  bitOr: kernel("bitOr"),
  bitXor: kernel("bitXor"),
  toInt32: kernel("toInt32"),
  shiftLeft: kernel("shiftLeft"),
  shiftRight: kernel("shiftRight"),
  shiftRightUnsigned: kernel("shiftRightUnsigned"),
  imul: kernel("imul"),
  some: { value: strict((_, [id]) => id) },
  unwrap: { value: strict(unwrap) },
  isNull: { test: strict((_, [id]) => same(id, NULL)) },
  orElse: { value: orElse },
  convert: { value: strict(convert) },
  tagOf: { value: strict((cx, [id], { args }) => tagOf(cx, args[0].type as UnionType, id)) },
  range: costly("range"),
  size: { value: COUNT },
  isEmpty: { test: strict((_, [set]) => not(countOf(set))) },
  has: { test: strict((cx, ids) => atLeast(cx.operation("placeIn", ...ids), 0)) },
  insert: { value: insert, isCostly: true },
  remove: costly("remove"),
  union: costly("union"),
  intersection: costly("intersection"),
  difference: costly("difference"),
  isSubset: costly("isSubset"),
  subsets: costly("subsets"),
  product: costly("product"),
  sorted: { value: strict(sorted), isCostly: true },
  min: kernel("min"),
  max: kernel("max"),
  only: kernel("only"),
  keys: { value: strict((cx, [map]) => cx.code.local(partOf(map, 0))) },
  values: costly("values"),
  get: kernel("get"),
  put: costly("put"),
  delete: costly("deleteKey"),
  allMaps: costly("allMaps"),
  length: { value: ofSequence(COUNT) },
  at: { value: ofSequence(calling("itemAt")) },
  replace: costly("replace"),
  append: costly("append"),
  concat: costly("concat"),
  reverse: costly("reverse"),
  elements: costly("elements"),
  take: costly("take"),
  drop: costly("drop"),
  upTo: costly("upTo"),
  joinText: costly("joinText"),
  decimal: costly("decimal"),
  textLess: { test: strict((cx, [a, b]) => less(cx.code.operation("compare", a, b), 0)) },
  sortedTexts: costly("sorted"),
  startsWith: kernelTest("startsWith"),
  endsWith: kernelTest("endsWith"),
  codeUnits: costly("codeUnits"),
  fromCodeUnits: costly("fromCodeUnits"),
};

export const isCostly = (op: Op): boolean => "isCostly" in LOWERINGS[op];

/** The operation as a condition, or null if it is lowered to a value. */
export function opTest(cx: FastContext, expr: ExprOf<"op">): Wasm | null {
  const lowering = LOWERINGS[expr.op];
  return "test" in lowering ? lowering.test(cx, expr) : null;
}

export function opValue(cx: FastContext, expr: ExprOf<"op">): Operand {
  const lowering = LOWERINGS[expr.op];
  return "test" in lowering ? truth(cx, lowering.test(cx, expr)) : lowering.value(cx, expr);
}
