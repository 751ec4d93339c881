/** The IR's operations. Most are a call of the function of that meaning in src/search/fast/operations. */
import { isRepresented } from "../../../analysis/representation.js";
import type { Expr, ExprOf, Op } from "../../../ir/expr.js";
import type { UnionType } from "../../../ir/types.js";
import type { Atom } from "../code.js";
import type { Context } from "../context.js";
import { test, truth, value } from "./expr.js";
import { KIND_BITS, NULL } from "../layout.js";
import { partOf, tagOf } from "../records.js";

const COSTLY: ReadonlySet<Op> = new Set<Op>([
  ...(["range", "insert", "remove", "union", "intersection", "difference", "isSubset"] as const),
  ...(["subsets", "product", "sorted", "values", "put", "delete", "allMaps", "replace"] as const),
  ...(["append", "concat", "reverse", "elements", "take", "drop", "upTo"] as const),
]);

const COMPARISONS: Partial<Record<Op, string>> = { lt: "<", le: "<=", gt: ">", ge: ">=" };

export const isCostly = (op: Op): boolean => COSTLY.has(op);

export const countOf = (id: Atom): string => `(heap.words[${id}] >> ${KIND_BITS})`;

function junction(cx: Context, [first, ...rest]: readonly Expr[], goesOn: "" | "!"): string {
  const { code } = cx;
  const holds = code.variable(test(cx, first));
  for (const next of rest)
    code.block(`if (${goesOn}${holds})`, () => code.line(`${holds} = ${test(cx, next)};`));
  return holds;
}

/** The operation as a condition, or null if it is better computed as a value. */
export function opTest(cx: Context, { op, args }: ExprOf<"op">): string | null {
  const atoms = (): Atom[] => args.map((arg) => value(cx, arg));
  switch (op) {
    case "not":
      return `!(${test(cx, args[0])})`;
    case "and":
      return junction(cx, args, "");
    case "or":
      return junction(cx, args, "!");
    case "eq":
      return atoms().join(" === ");
    case "ne":
      return atoms().join(" !== ");
    case "lt":
    case "le":
    case "gt":
    case "ge": {
      const [a, b] = atoms();
      const sign = COMPARISONS[op];
      return `(${a} & ${b} & 1 ? ${a} ${sign} ${b} : heap.number(${a}) ${sign} heap.number(${b}))`;
    }
    case "isNull":
      return `${atoms()[0]} === ${NULL}`;
    case "isEmpty":
      return `${countOf(atoms()[0])} === 0`;
    case "has":
      return `${cx.operation("placeIn", ...atoms())} >= 0`;
    default:
      return null;
  }
}

function orElse(cx: Context, [option, fallback]: readonly Expr[]): Atom {
  const { code } = cx;
  const result = code.variable(value(cx, option));
  code.block(`if (${result} === ${NULL})`, () => code.line(`${result} = ${value(cx, fallback)};`));
  return result;
}

/** `text`, which must be one of the members of the expression's type if that has any. */
function asMember(cx: Context, { type }: Expr, text: Atom): Atom {
  if (type.kind !== "enum") return text;
  const cases = type.members.map((member) => `case ${cx.constant(member)}:`).join(" ");
  cx.code.line(`switch (${text}) { ${cases} break; default: fail(); }`);
  return text;
}

export function opValue(cx: Context, expr: ExprOf<"op">): Atom {
  const { code } = cx;
  const condition = opTest(cx, expr);
  if (condition !== null) return truth(cx, condition);
  if (expr.op === "orElse") return orElse(cx, expr.args);
  const [inner] = expr.args;
  if (expr.op === "insert" && inner.kind === "op" && inner.op === "remove") {
    const parts = [...inner.args, expr.args[1]].map((arg) => value(cx, arg));
    return code.constant(cx.operation("exchange", ...parts));
  }
  const atoms = expr.args.map((arg) => value(cx, arg));
  const [first] = atoms;
  switch (expr.op) {
    case "some":
      return first;
    case "unwrap":
      code.line(`if (${first} === ${NULL}) fail();`);
      return first;
    case "convert":
      return asMember(cx, expr, first);
    case "tagOf":
      return tagOf(cx, expr.args[0].type as UnionType, first);
    case "size":
    case "length":
      return code.constant(`${countOf(first)} << 1 | 1`);
    case "keys":
      return code.constant(partOf(first, 0));
    case "sorted":
      if (expr.type.kind !== "seq" || !isRepresented(expr.type.of))
        return code.constant(cx.operation("sorted", first));
      return code.constant(`order.list(${first}, ${cx.constants.typeNumber(expr.type.of)})`);
    case "at":
      return code.constant(cx.operation("itemAt", ...atoms));
    case "delete":
      return code.constant(cx.operation("deleteKey", ...atoms));
    default:
      return code.constant(cx.operation(expr.op, ...atoms));
  }
}
