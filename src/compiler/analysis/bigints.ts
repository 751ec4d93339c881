/** Finds out whether a model computes with bigints. */
import type { Expr } from "../ir/expr.js";
import type { ModelIR } from "../ir/model.js";
import { isBigint } from "../ir/types.js";
import { visitExpr, visitSteps } from "../ir/walk.js";
import { mapModel } from "./map-model.js";
import { refinedModels } from "./properties.js";

export function usesBigints(ir: ModelIR): boolean {
  let isFound = false;
  const note = ({ type }: Expr): void => void (isFound ||= isBigint(type));
  for (const model of [ir, ...refinedModels(ir)])
    mapModel(
      model,
      (expr) => (visitExpr(expr, note), expr),
      (steps) => (visitSteps(steps, note), steps),
    );
  return isFound;
}
