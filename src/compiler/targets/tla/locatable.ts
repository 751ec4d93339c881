/**
 * Slower forms for the module in which an error is looked for. TLC drops its call stack when an
 * error arises inside a function or lazy set that the same step has built; these forms meet the
 * error outside of one.
 */
import type { Expr } from "../../ir/expr.js";
import { children } from "../../ir/walk.js";
import type { Doc } from "../shared/layout.js";
import type { Translation } from "./context.js";
import type { HelperName } from "./helpers.js";
import { atom, operand, quantified, relation, set, setInfix, type Term } from "./syntax.js";

/** Recursive operators, in place of recursive functions. */
export const LOCATABLE_HELPERS: Readonly<Partial<Record<HelperName, string>>> = {
  Sum: `(S, F(_)) ==
  LET RECURSIVE sum(_)
      sum(T) == IF T = {} THEN 0 ELSE LET x == CHOOSE y \\in T : TRUE IN F(x) + sum(T \\ {x})
  IN  sum(S)`,
  Fold: `(s, a, F(_, _)) ==
  LET RECURSIVE upTo(_)
      upTo(i) == IF i = 0 THEN a ELSE CHOOSE c \\in {F(b, s[i]) : b \\in {upTo(i - 1)}} : TRUE
  IN  upTo(Len(s))`,
};

/** A function that is about to be applied. What `@@` gives, TLC does not count as built here. */
export function applicable(term: Term, model: Translation): Term {
  if (!model.locatable) return term;
  model.modules.add("TLC");
  return setInfix(term, "@@", atom("<<>>"));
}

const recurses = (expr: Expr, model: Translation): boolean =>
  (expr.kind === "call" && model.recursive.has(expr.callee)) ||
  children(expr).some((child) => recurses(child, model));

/** `whole`, once its body has been evaluated throughout `bounds`. */
export function bodyFirst(
  whole: Term,
  bounds: Doc,
  body: { readonly term: Term; readonly expr: Expr },
  model: Translation,
): Term {
  // Twice the work at each level of a recursion would never end.
  if (!model.locatable || recurses(body.expr, model)) return whole;
  const tried = quantified("\\A", bounds, relation(set([body.term]), "#", atom("{}")));
  return atom("(CASE ", operand(tried), " -> ", operand(whole), ")");
}
