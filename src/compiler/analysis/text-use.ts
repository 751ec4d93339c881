/** Whether a model builds strings or reads their characters. */
import type { Expr } from "../ir/expr.js";
import type { ModelIR } from "../ir/model.js";
import { OPERATIONS } from "../ir/operations.js";
import { componentPatterns, type Pattern } from "../ir/signatures.js";
import { visitExpr, visitSteps } from "../ir/walk.js";
import { mapModel } from "./map-model.js";
import { refinementsOf } from "./properties.js";

const isSpelled = (pattern: Pattern): boolean =>
  pattern.kind === "text"
    ? pattern.inspection === "characters"
    : componentPatterns(pattern).some(isSpelled);

const TEXT_OPS = new Set(
  Object.entries(OPERATIONS)
    .filter(([, { takes, gives }]) => [...takes, gives].some(isSpelled))
    .map(([name]) => name),
);

/** The models that it refines count too. */
export function usesTextOps(ir: ModelIR): boolean {
  let isUsed = false;
  const note = (node: Expr): void => void (isUsed ||= node.kind === "op" && TEXT_OPS.has(node.op));
  mapModel(
    ir,
    (expr) => (visitExpr(expr, note), expr),
    (steps) => (visitSteps(steps, note), steps),
  );
  return isUsed || refinementsOf(ir).some(({ model }) => usesTextOps(model));
}

/** Whether the node is a template, or the part of one that writes a number. */
export const buildsText = (node: Expr): boolean =>
  node.kind === "op" && (node.op === "joinText" || node.op === "decimal");
