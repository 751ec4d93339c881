/**
 * Preserves throws across rewriting. The front end may drop, delay and simplify terms freely,
 * provided that it then compares the result with all that JavaScript evaluates. Each operation that
 * may throw and is missing from the result is restored as a check.
 */
import { bind, fail, withLets } from "../../../ir/build.js";
import { afterChecks } from "../../../ir/checks.js";
import type { Expr } from "../../../ir/expr.js";
import type { StepsExpr } from "../../../ir/steps.js";
import { BOOL } from "../../../ir/types.js";
import { TooComplex } from "./bdd.js";
import { isOperandOf, mayThrow } from "./may-throw.js";
import { Slicer, type SlicingContext, trueAfter } from "./slicer.js";

/** The checks that make `results` throw wherever one of `parts` does, given `assumed`. */
export function missingChecks(
  parts: readonly Expr[],
  results: readonly Expr[],
  context: SlicingContext,
  assumed: readonly Expr[] = [],
): Expr[] {
  const doubtful = parts.filter(
    (part) => mayThrow(part) && !results.some((result) => isOperandOf(part, result)),
  );
  if (doubtful.length === 0) return [];
  const slicer = new Slicer(context);
  try {
    for (const condition of assumed) slicer.assume(condition);
    for (const result of results) slicer.note(result);
    return doubtful.flatMap((part) => slicer.slice(part));
  } catch (error) {
    if (error instanceof TooComplex) return doubtful;
    throw error;
  }
}

/** `result`, with checks added so that it throws wherever `part` does. */
export const preserveThrows = (part: Expr, result: Expr, context: SlicingContext): Expr =>
  afterChecks(missingChecks([part], [result], context), result);

/** Evaluates the steps only for their throws. A called generator has its own checks. */
export function evaluationOfSteps(steps: StepsExpr): Expr {
  switch (steps.kind) {
    case "yield":
      return trueAfter([steps.state]);
    case "choice":
      return trueAfter(steps.options.map(evaluationOfSteps));
    case "if": {
      const [then, otherwise] = [steps.then, steps.else].map(evaluationOfSteps);
      return { ...steps, then, else: otherwise, type: BOOL };
    }
    case "each":
      return trueAfter([bind("all", steps.variable, steps.domain, evaluationOfSteps(steps.body))]);
    case "let":
      return withLets([steps], evaluationOfSteps(steps.body));
    case "call":
      return trueAfter(steps.args);
    case "fail":
      return trueAfter([fail(steps.message, BOOL)]);
  }
}
