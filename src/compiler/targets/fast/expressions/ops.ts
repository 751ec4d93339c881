/** The IR's operations. Most are a call of the function of that meaning in src/search/fast/kernel/heap. */
import { isRepresented } from "../../../analysis/representation.js";
import type { Expr, ExprOf, Op } from "../../../ir/expr.js";
import type { UnionType } from "../../../ir/types.js";
import type { Context } from "../context.js";
import { test, truth, value } from "./expr.js";
import { NULL } from "../layout.js";
import { countOf, partOf, tagOf } from "../records.js";
import { and, assign, atLeast, atMost, type Atom, differ, either, less } from "../wasm/terms.js";
import { more, not, numeral, or, same, shiftedUp, type Term, when } from "../wasm/terms.js";

const COSTLY: ReadonlySet<Op> = new Set<Op>([
  ...(["range", "insert", "remove", "union", "intersection", "difference", "isSubset"] as const),
  ...(["subsets", "product", "sorted", "values", "put", "delete", "allMaps", "replace"] as const),
  ...(["append", "concat", "reverse", "elements", "take", "drop", "upTo"] as const),
]);

const COMPARISONS = { lt: less, le: atMost, gt: more, ge: atLeast };

export const isCostly = (op: Op): boolean => COSTLY.has(op);

function junction(cx: Context, [first, ...rest]: readonly Expr[], isAnd: boolean): Term {
  const { code } = cx;
  const holds = code.local(test(cx, first));
  for (const next of rest)
    code.when(isAnd ? holds : not(holds), () => code.line(assign(holds, test(cx, next))));
  return holds;
}

/** The operation as a condition, or null if it is better computed as a value. */
export function opTest(cx: Context, { op, args }: ExprOf<"op">): Term | null {
  const atoms = (): [Atom, Atom] => args.map((arg) => value(cx, arg)) as [Atom, Atom];
  switch (op) {
    case "not":
      return not(test(cx, args[0]));
    case "and":
    case "or":
      return junction(cx, args, op === "and");
    case "eq":
      return same(...atoms());
    case "ne":
      return differ(...atoms());
    case "lt":
    case "le":
    case "gt":
    case "ge": {
      const [a, b] = atoms();
      const holds = COMPARISONS[op];
      return either(and(and(a, b), 1), holds(a, b), holds(cx.code.operation("compare", a, b), 0));
    }
    case "isNull":
      return same(atoms()[0], NULL);
    case "isEmpty":
      return not(countOf(atoms()[0]));
    case "has":
      return atLeast(cx.operation("placeIn", ...atoms()), 0);
    default:
      return null;
  }
}

function orElse(cx: Context, [option, fallback]: readonly Expr[]): Atom {
  const { code } = cx;
  const result = code.local(value(cx, option));
  code.when(same(result, NULL), () => code.line(assign(result, value(cx, fallback))));
  return result;
}

/** `text`, which must be one of the members of the expression's type if that has any. */
function asMember(cx: Context, { type }: Expr, text: Atom): Atom {
  if (type.kind !== "enum") return text;
  const isOther = cx.code.local(numeral(1));
  for (const member of type.members)
    cx.code.line(assign(isOther, and(isOther, differ(text, cx.constant(member)))));
  cx.code.line(when(isOther, cx.code.fail()));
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
    return cx.operation("exchange", ...parts);
  }
  const atoms = expr.args.map((arg) => value(cx, arg));
  const [first] = atoms;
  switch (expr.op) {
    case "some":
      return first;
    case "unwrap":
      code.line(when(same(first, NULL), code.fail()));
      return first;
    case "convert":
      return asMember(cx, expr, first);
    case "tagOf":
      return tagOf(cx, expr.args[0].type as UnionType, first);
    case "size":
    case "length":
      return code.local(or(shiftedUp(countOf(first), 1), 1));
    case "keys":
      return code.local(partOf(first, 0));
    case "sorted":
      if (expr.type.kind !== "seq" || !isRepresented(expr.type.of))
        return cx.operation("sorted", first);
      return cx.operation("inModelOrder", first, numeral(cx.constants.typeNumber(expr.type.of)));
    case "at":
      return cx.operation("itemAt", ...atoms);
    case "delete":
      return cx.operation("deleteKey", ...atoms);
    default:
      return cx.operation(expr.op, ...atoms);
  }
}
