/**
 * Inference treats numbers and bigints alike, but TypeScript does not let them mix. This inserts
 * the conversions that a lemma's text needs.
 */
import { elementType, literal, op, over } from "../../../compiler/ir/build.js";
import type { Expr, ExprOf, Op } from "../../../compiler/ir/expr.js";
import { OPERATIONS } from "../../../compiler/ir/operations.js";
import { patternAt } from "../../../compiler/ir/signatures.js";
import { BIGINT, componentTypes, INT, isBigint, type Type } from "../../../compiler/ir/types.js";
import { exprsWithin, mapChildren } from "../../../compiler/ir/walk.js";

/** The operations that take two numbers or two bigints. Any other on integers takes numbers. */
const OF_EITHER: readonly Op[] = [
  "add",
  "sub",
  "mul",
  "rem",
  "pow",
  "neg",
  "lt",
  "le",
  "gt",
  "ge",
  "eq",
  "ne",
];
const OF_BIGINTS: readonly Op[] = ["bigAnd", "bigOr", "bigXor"];
/** The operations whose second argument has the type of the first, or of its elements or keys. */
const ALIKE: readonly Op[] = ["eq", "ne", "union", "intersection", "difference", "isSubset"];
const OF_MEMBER: readonly Op[] = ["has", "insert", "remove", "get", "put", "delete", "orElse"];

function converted(expr: Expr, to: Type): Expr {
  const from = expr.type;
  if (from.kind === "int" && to.kind === "int") {
    if (isBigint(from) === isBigint(to)) return expr;
    return expr.kind === "literal" ? literal(expr.value, to) : op("convertInteger", to, expr);
  }
  if (from.kind !== to.kind || !("of" in from && "of" in to)) return expr;
  if (isBigint(from.of) === isBigint(to.of)) return expr;
  if (expr.kind === "collection" || (expr.kind === "op" && expr.op === "some"))
    return { ...mapChildren(expr, (item) => converted(item, to.of)), type: to };
  return to.kind === "option" ? expr : over("map", "n", expr, (item) => converted(item, to.of));
}

function alignedOp(expr: ExprOf<"op">): Expr {
  const { op: name, args, type } = expr;
  const [first, second, ...rest] = args;
  const taking = (wanted: (arg: Expr, i: number) => Type, gives = type): Expr => ({
    ...expr,
    args: args.map((arg, i) => converted(arg, wanted(arg, i))),
    type: gives,
  });
  if (name === "convertInteger") return converted(first, type);
  if (OF_BIGINTS.includes(name)) return taking(() => BIGINT);
  if (OF_EITHER.includes(name) && first.type.kind === "int") {
    const common = args.some((arg) => isBigint(arg.type)) ? BIGINT : INT;
    return taking(() => common, type.kind === "int" ? common : type);
  }
  if (ALIKE.includes(name)) return taking(() => first.type);
  if (OF_MEMBER.includes(name))
    return { ...expr, args: [first, converted(second, componentTypes(first.type)[0]), ...rest] };
  const signature = OPERATIONS[name];
  const onNumbers = (pattern: typeof signature.gives, own: Type): Type => {
    if (pattern.kind === "int") return INT;
    return "of" in pattern && pattern.of.kind === "int" && "of" in own ? { ...own, of: INT } : own;
  };
  return taking(
    (arg, i) => onNumbers(patternAt(signature, i), arg.type),
    onNumbers(signature.gives, type),
  );
}

function aligned(expr: Expr): Expr {
  switch (expr.kind) {
    case "op":
      return alignedOp(expr);
    case "if":
      return {
        ...expr,
        then: converted(expr.then, expr.type),
        else: converted(expr.else, expr.type),
      };
    case "let":
      return { ...expr, value: converted(expr.value, expr.variable.type), type: expr.body.type };
    case "collection":
      return expr.type.kind === "tuple"
        ? expr
        : mapChildren(expr, (item) => converted(item, elementType(expr)));
    case "bind": {
      const { binder, variable, domain, body } = expr;
      return {
        ...expr,
        domain: converted(domain, { ...domain.type, of: variable.type } as Type),
        body: binder === "sum" ? converted(body, INT) : body,
      };
    }
    case "fold":
      return {
        ...expr,
        initial: converted(expr.initial, expr.type),
        body: converted(expr.body, expr.type),
      };
    default:
      return expr;
  }
}

/** An operand of arithmetic may change its type, since the operation adapts to it. */
function inferred(expr: Expr): Expr {
  const adapts = expr.kind === "op" && OF_EITHER.includes(expr.op);
  return aligned(
    mapChildren(expr, (child) =>
      adapts ? inferred(child) : converted(inferred(child), child.type),
    ),
  );
}

/** `expr` with a conversion wherever a number and a bigint meet. An integer result is a number. */
export const withConversions = (expr: Expr): Expr =>
  exprsWithin(expr).some(({ type }) => isBigint(type)) ? converted(inferred(expr), INT) : expr;
