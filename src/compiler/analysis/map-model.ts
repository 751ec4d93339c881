/** Applies a transformation to all the code of a model. */
import type { Expr } from "../ir/expr.js";
import type { ModelIR, PropertyDef } from "../ir/model.js";
import type { StepsExpr } from "../ir/steps.js";
import { mapProperty } from "./properties.js";

/** The callbacks receive whole bodies. A model that this one refines is left unchanged. */
export function mapModel(
  ir: ModelIR,
  onExpr: (expr: Expr) => Expr,
  onSteps: (steps: StepsExpr) => StepsExpr,
): ModelIR {
  const inExpr = <T extends { body: Expr }>(part: T): T => ({ ...part, body: onExpr(part.body) });
  const inSteps = <T extends { body: StepsExpr }>(part: T): T => ({
    ...part,
    body: onSteps(part.body),
  });
  const property = (one: PropertyDef): PropertyDef =>
    mapProperty(one, {
      part: inExpr,
      quantifier: ({ variable, domain }) => ({ variable, domain: onExpr(domain) }),
      expr: onExpr,
    });
  return {
    ...ir,
    assumptions: ir.assumptions.map(inExpr),
    functions: ir.functions.map(inExpr),
    generators: ir.generators.map(inSteps),
    init: inSteps(ir.init),
    rules: ir.rules.map(inSteps),
    properties: ir.properties.map(property),
    constraint: ir.constraint && inExpr(ir.constraint),
    ...(ir.stepConstraint && { stepConstraint: inExpr(ir.stepConstraint) }),
    view: ir.view && inExpr(ir.view),
  };
}
