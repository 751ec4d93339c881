/**
 * The table of operations. Each row has a signature, which gives the operation's type and the sorts
 * that it unifies, and says where the operation is defined and which arguments it evaluates.
 * Every analysis reads this table. What an operation computes is left to each back end.
 */
import { bool, collection, hasKey, int, isNull, junction, lengthOf, literal, op } from "./build.js";
import type { Binder, Expr, ExprOf, Op, ShortCircuitOp, StrictOp } from "./expr.js";
import type { Inspection, Pattern, Signature } from "./signatures.js";
import { BOOL, INT, setType } from "./types.js";

/** The condition under which an operation is defined, given that its arguments are. */
type Precondition = (expr: ExprOf<"op">) => Expr;

interface Operation extends Signature {
  /** Null if the operation is total. */
  readonly requires: Precondition | null;
  /** The operation only changes the type. JavaScript and TLA+ evaluate nothing, so cannot fail. */
  readonly isCoercion?: true;
}

/** The arguments after the first are evaluated only if `test` of the first has the value `when`. */
interface ShortCircuit extends Operation {
  readonly test: (first: Expr) => Expr;
  readonly when: boolean;
}

const total = (takes: readonly Pattern[], gives: Pattern): Operation => ({
  takes,
  gives,
  requires: null,
});
const partial = (takes: readonly Pattern[], gives: Pattern, requires: Precondition): Operation => ({
  takes,
  gives,
  requires,
});

const nonZeroDivisor: Precondition = ({ args: [, by] }) =>
  by.kind === "literal" ? bool(by.value !== 0) : op("ne", BOOL, by, int(0));
const naturalExponent: Precondition = ({ args: [, power] }) =>
  power.kind === "literal" ? bool(Number(power.value) >= 0) : op("ge", BOOL, power, int(0));
const notNull: Precondition = ({ args: [option] }) => op("not", BOOL, op("isNull", BOOL, option));
const notEmpty: Precondition = ({ args: [set] }) => op("not", BOOL, op("isEmpty", BOOL, set));
const singleton: Precondition = ({ args: [set] }) => op("eq", BOOL, op("size", INT, set), int(1));
const keyPresent: Precondition = ({ args: [map, key] }) => hasKey(map, key);
const inBounds: Precondition = ({ args: [items, index] }) =>
  junction("and", [op("le", BOOL, int(0), index), op("lt", BOOL, index, lengthOf(items))]);

const isMemberOfTarget: Precondition = ({ args: [text], type: to }) => {
  const from = text.type;
  if (to.kind !== "enum") return bool(true);
  const common = to.members.filter((one) => from.kind !== "enum" || from.members.includes(one));
  if (from.kind === "enum" && common.length === from.members.length) return bool(true);
  const items = common.map((one) => literal(one, from));
  return items.length > 0 ? op("has", BOOL, collection(setType(from), items), text) : bool(false);
};

const integer = (inspection?: Inspection): Pattern => ({ kind: "int", inspection });
const option = (of: Pattern): Pattern => ({ kind: "option", of });
const set = (of: Pattern): Pattern => ({ kind: "set", of });
const seq = (of: Pattern, index: Pattern): Pattern => ({ kind: "seq", of, index });
const map = (key: Pattern, value: Pattern): Pattern => ({ kind: "map", key, value });

const boolean: Pattern = { kind: "bool" };
const text: Pattern = { kind: "text" };
const spelled: Pattern = { kind: "text", inspection: "characters" };
const a: Pattern = { kind: "any" };
const b: Pattern = { kind: "any" };
const [n, m] = [integer("arithmetic"), integer("arithmetic")];
const [ordered, bound, limit] = [integer("order"), integer("interval"), integer("interval")];
const count = integer("count");
/**
 * Positions in a sequence. An operation with `index` commutes with a permutation of the positions;
 * one that depends on their order has `p` or `q`. Symmetry detection treats `append` specially.
 */
const [index, p, q] = [integer(), integer("position"), integer("position")];
const [aSet, aSeq, aMap] = [set(a), seq(a, index), map(a, b)];

const CONNECTIVE = { ...total([boolean, boolean], boolean), isVariadic: true } as const;

const SHORT_CIRCUITS: Readonly<Record<ShortCircuitOp, ShortCircuit>> = {
  and: { ...CONNECTIVE, test: (first) => first, when: true },
  or: { ...CONNECTIVE, test: (first) => first, when: false },
  orElse: { ...total([option(a), a], a), test: isNull, when: true },
};

const STRICT: Readonly<Record<StrictOp, Operation>> = {
  not: total([boolean], boolean),
  eq: total([a, a], boolean),
  ne: total([a, a], boolean),

  lt: total([ordered, ordered], boolean),
  le: total([ordered, ordered], boolean),
  gt: total([ordered, ordered], boolean),
  ge: total([ordered, ordered], boolean),
  least: total([ordered, ordered], ordered),
  greatest: total([ordered, ordered], ordered),
  neg: total([n], n),
  abs: total([n], n),
  add: total([n, n], n),
  sub: total([n, n], n),
  mul: total([n, n], n),
  floorDiv: partial([n, m], n, nonZeroDivisor),
  truncDiv: partial([n, m], n, nonZeroDivisor),
  rem: partial([n, m], n, nonZeroDivisor),
  pow: partial([n, m], n, naturalExponent),
  convertInteger: total([n], n),
  bigAnd: total([n, n], n),
  bigOr: total([n, n], n),
  bigXor: total([n, n], n),
  bitNot: total([n], n),
  bitAnd: total([n, n], n),
  bitOr: total([n, n], n),
  bitXor: total([n, n], n),
  toInt32: total([n], n),
  shiftLeft: total([n, m], n),
  shiftRight: total([n, m], n),
  shiftRightUnsigned: total([n, m], n),
  imul: total([n, n], n),

  some: total([a], option(a)),
  unwrap: partial([option(a)], a, notNull),
  isNull: total([option(a)], boolean),
  convert: { ...partial([text], text, isMemberOfTarget), isCoercion: true },
  tagOf: total([{ kind: "union" }], { kind: "text", inspection: "tag" }),

  range: total([bound, bound], set(bound)),
  size: total([aSet], count),
  isEmpty: total([aSet], boolean),
  has: total([aSet, a], boolean),
  insert: total([aSet, a], aSet),
  remove: total([aSet, a], aSet),
  union: total([aSet, aSet], aSet),
  intersection: total([aSet, aSet], aSet),
  difference: total([aSet, aSet], aSet),
  isSubset: total([aSet, aSet], boolean),
  subsets: total([aSet], set(aSet)),
  product: total([set(a), set(b)], set({ kind: "tuple", items: [a, b] })),
  sorted: total([set(ordered)], seq(ordered, p)),
  min: partial([set(ordered)], ordered, notEmpty),
  max: partial([set(ordered)], ordered, notEmpty),
  only: partial([aSet], a, singleton),

  keys: total([aMap], set(a)),
  values: total([aMap], set(b)),
  get: partial([aMap, a], b, keyPresent),
  put: total([aMap, a, b], aMap),
  delete: total([aMap, a], aMap),
  allMaps: total([set(a), set(b)], set(aMap)),

  length: total([aSeq], count),
  at: partial([aSeq, index], a, inBounds),
  replace: partial([aSeq, index, a], aSeq, inBounds),
  append: total([aSeq, a], aSeq),
  concat: total([seq(a, p), seq(a, p)], seq(a, p)),
  reverse: total([seq(a, p)], seq(a, p)),
  elements: total([aSeq], set(a)),
  take: total([seq(a, p), q], seq(a, p)),
  drop: total([seq(a, p), q], seq(a, p)),
  upTo: total([limit], seq(bound, bound)),

  joinText: total([spelled, spelled], spelled),
  decimal: total([n], spelled),
  textLess: total([spelled, spelled], boolean),
  sortedTexts: total([set(spelled)], seq(spelled, p)),
  startsWith: total([spelled, spelled], boolean),
  endsWith: total([spelled, spelled], boolean),
  codeUnits: total([spelled], seq(n, p)),
  fromCodeUnits: total([seq(n, p)], spelled),
};

export const OPERATIONS: Readonly<Record<Op, Operation>> = { ...SHORT_CIRCUITS, ...STRICT };

/** Each signature takes the domain and the body. `seq` is null if the binder takes only sets. */
const BINDERS: Readonly<Record<Binder, { set: Signature; seq: Signature | null }>> = {
  all: { set: total([aSet, boolean], boolean), seq: total([aSeq, boolean], boolean) },
  any: { set: total([aSet, boolean], boolean), seq: total([aSeq, boolean], boolean) },
  filter: { set: total([aSet, boolean], set(a)), seq: total([seq(a, p), boolean], seq(a, p)) },
  map: { set: total([aSet, b], set(b)), seq: total([aSeq, b], seq(b, index)) },
  flatMap: { set: total([aSet, set(b)], set(b)), seq: total([seq(a, p), seq(b, q)], seq(b, q)) },
  toMap: { set: total([aSet, b], aMap), seq: null },
  sum: { set: total([aSet, n], n), seq: null },
};

/** The signature of a node, over its children. */
export function signatureOf(expr: ExprOf<"op" | "bind">): Signature {
  if (expr.kind === "op") return OPERATIONS[expr.op];
  const { set: overSet, seq: overSeq } = BINDERS[expr.binder];
  return (expr.domain.type.kind === "seq" && overSeq) || overSet;
}

export const isPartial = (name: Op): boolean => OPERATIONS[name].requires !== null;

/** Whether a running program can fail at the operation: it is partial, and no mere coercion. */
export const failsAtRunTime = (name: Op): boolean =>
  isPartial(name) && !OPERATIONS[name].isCoercion;

/** The condition under which the operation is defined, given that its arguments are. */
export const preconditionOf = (expr: ExprOf<"op">): Expr =>
  OPERATIONS[expr.op].requires?.(expr) ?? bool(true);

export const isShortCircuit = (name: Op): name is ShortCircuitOp => name in SHORT_CIRCUITS;

/** Splits a short-circuit operation: `first`, and then `rest` only if `test` equals `when`. */
export function shortCircuitOf(
  expr: ExprOf<"op">,
): { first: Expr; test: Expr; when: boolean; rest: Expr } | null {
  if (!isShortCircuit(expr.op)) return null;
  const { test, when } = SHORT_CIRCUITS[expr.op];
  const [first, ...args] = expr.args;
  const rest = args.length > 1 ? op(expr.op, expr.type, ...args) : args[0];
  return { first, test: test(first), when, rest };
}
