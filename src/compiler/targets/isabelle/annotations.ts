/**
 * Placing of type annotations, by bidirectional type checking. Numerals, `None`, `{}` and `[]` are
 * polymorphic, and Isabelle must be told their type wherever nothing else fixes it: `1 < 2` is not
 * even true in every type. An expression's type is "known" if its context fixes it.
 */
import { getOrInsert } from "../../../support/maps.js";
import type { Expr, ExprOf, Op } from "../../ir/expr.js";
import { OPERATIONS } from "../../ir/operations.js";
import { componentPatterns, type Pattern, patternAt } from "../../ir/signatures.js";
import { children } from "../../ir/walk.js";

/**
 * HOL overloads arithmetic, so an integer in a signature counts as a type variable. These are the
 * exceptions, where the HOL constant fixes all integers, or its second argument. An operation that
 * is missing here at worst gets an annotation that it does not need.
 */
const MONOMORPHIC: Partial<Record<Op, "all" | "second">> = {
  truncDiv: "all",
  rem: "all",
  size: "all",
  length: "all",
  upTo: "all",
  at: "all",
  replace: "all",
  take: "all",
  drop: "all",
  decimal: "all",
  codeUnits: "all",
  fromCodeUnits: "all",
  floorDiv: "second",
  pow: "second",
  shiftLeft: "second",
  shiftRight: "second",
  shiftRightUnsigned: "second",
};

/** The type variables that each argument and the result have in HOL. */
function typeVariables({ op, args }: ExprOf<"op">): { takes: Pattern[][]; gives: Pattern[] } {
  const signature = OPERATIONS[op];
  const fixed = MONOMORPHIC[op];
  const isVariable = (pattern: Pattern): boolean =>
    pattern.kind === "any" ||
    (pattern.kind === "int" && (fixed === "second" ? pattern !== signature.takes[1] : !fixed));
  const within = (pattern: Pattern): Pattern[] =>
    isVariable(pattern) ? [pattern] : componentPatterns(pattern).flatMap(within);
  return {
    takes: args.map((_, i) => within(patternAt(signature, i))),
    gives: within(signature.gives),
  };
}

const covers = (fixed: readonly Pattern[], wanted: readonly Pattern[]): boolean =>
  wanted.every((variable) => fixed.includes(variable));

/** Whether the type of each argument is known, given whether that of the result is. */
export function knownArguments(expr: ExprOf<"op">, known: boolean): boolean[] {
  const { takes, gives } = typeVariables(expr);
  const fixed = [
    ...(known ? gives : []),
    ...takes.filter((_, i) => synthesises(expr.args[i])).flat(),
  ];
  return takes.map((variables) => {
    const isKnown = covers(fixed, variables);
    // If it is not known it gets an annotation, so it is fixed for the later arguments either way.
    fixed.push(...variables);
    return isKnown;
  });
}

/** Like `knownArguments`, for expressions that all have one type. */
export function knownAmong(exprs: readonly Expr[], known: boolean): boolean[] {
  const fixed = known || exprs.some(synthesises);
  return exprs.map((_, i) => fixed || i > 0);
}

const synthesising = new WeakMap<Expr, boolean>();

/** Whether Isabelle infers the type of `expr` from its text alone, even when printed as known. */
const synthesises = (expr: Expr): boolean =>
  getOrInsert(synthesising, expr, () => fixesOwnType(expr));

function fixesOwnType(expr: Expr): boolean {
  switch (expr.kind) {
    case "literal":
      return typeof expr.value === "boolean" || typeof expr.value === "string";
    case "fail":
      return false;
    case "collection":
      return expr.type.kind === "tuple"
        ? children(expr).every(synthesises)
        : children(expr).some(synthesises);
    case "if":
      return synthesises(expr.then) || synthesises(expr.else);
    case "let":
      return synthesises(expr.body);
    case "bind":
      return ["all", "any", "filter"].includes(expr.binder) || synthesises(expr.body);
    case "op": {
      // Every branch of a conversion may be `undefined`.
      if (expr.op === "convert") return false;
      const { takes, gives } = typeVariables(expr);
      const known = knownArguments(expr, true);
      return covers(takes.filter((_, i) => !known[i] || synthesises(expr.args[i])).flat(), gives);
    }
    case "variable":
    case "parameter":
    case "call":
    case "record":
    case "update":
    case "variant":
    case "isVariant":
    case "field":
    case "item":
    case "fold":
    case "cast":
      return true;
  }
}
