/** The parts of a property, for passes that treat all forms alike. */
import { predicatesOf } from "../../properties/core.js";
import { bool, op } from "../ir/build.js";
import type { Expr } from "../ir/expr.js";
import type {
  ModelIR,
  PropertyDef,
  Quantifier,
  Refinement,
  StateExpr,
  StepExpr,
} from "../ir/model.js";
import { BOOL } from "../ir/types.js";
import { freeVariables } from "../ir/walk.js";

export const quantifiersOf = (property: PropertyDef): readonly Quantifier[] => property.over ?? [];

/** What a property evaluates in one state, under its quantifiers: its predicates, or its mapping. */
export const partsOf = (property: PropertyDef): StateExpr[] =>
  property.form === "refinement" ? [property.mapping] : predicatesOf(property);

/** Those parts, each made to evaluate itself for all values of the quantifiers. */
export function stateExprsOf(property: PropertyDef): StateExpr[] {
  const close = (body: Expr, { variable, domain }: Quantifier): Expr =>
    op("isEmpty", BOOL, {
      kind: "bind",
      binder: "filter",
      variable,
      domain,
      body,
      type: domain.type,
    });
  return partsOf(property).map(({ state, body }) => ({
    state,
    body: quantifiersOf(property).reduceRight(close, body),
  }));
}

/** True, after what each `forAll` around a step invariant evaluates. It does so even if there is no step. */
export function beforeAnyStep({ state, next, body }: StepExpr): Expr {
  const isFixed = (expr: Expr): boolean =>
    ![state, next].some((one) => freeVariables(expr).has(one));
  const outer = (expr: Expr): Expr =>
    (expr.kind === "let" && isFixed(expr.value)) ||
    (expr.kind === "bind" && expr.binder === "all" && isFixed(expr.domain))
      ? { ...expr, body: outer(expr.body) }
      : bool(true);
  return outer(body);
}

/** Every expression that the property has. */
export function expressionsOf(property: PropertyDef): Expr[] {
  const ofStates = stateExprsOf(property).map(({ body }) => body);
  switch (property.form) {
    case "step":
      return [property.holds.body];
    case "refinement":
      return [...ofStates, ...property.parameters.map(({ value }) => value)];
    case "invariant":
    case "progress":
    case "reachability":
    case "temporal":
      return ofStates;
  }
}

/** The property with its own expressions changed, the quantifiers first. */
export function mapProperty(
  property: PropertyDef,
  change: {
    readonly part: <Part extends StateExpr>(part: Part) => Part;
    readonly quantifier: (quantifier: Quantifier) => Quantifier;
    readonly expr: (expr: Expr) => Expr;
  },
): PropertyDef {
  const { part } = change;
  const over = property.over && { over: property.over.map(change.quantifier) };
  switch (property.form) {
    case "invariant":
      return { ...property, ...over, holds: part(property.holds) };
    case "step":
      return { ...property, ...over, holds: part(property.holds) };
    case "progress":
      return { ...property, ...over, unless: property.unless && part(property.unless) };
    case "reachability":
      return { ...property, ...over, goal: part(property.goal) };
    case "temporal": {
      const { trigger: given } = property;
      const trigger = typeof given === "string" ? given : part(given);
      return { ...property, ...over, trigger, goal: part(property.goal) };
    }
    case "refinement": {
      const mapping = part(property.mapping);
      const parameters = property.parameters.map(({ name, value }) => ({
        name,
        value: change.expr(value),
      }));
      return { ...property, ...over, mapping, parameters };
    }
  }
}

export const refinementsOf = (ir: ModelIR): (PropertyDef & Refinement)[] =>
  ir.properties.filter((property) => property.form === "refinement");

/** The models that this one refines, directly or not, each after those that it refines itself. */
export function refinedModels(ir: ModelIR): ModelIR[] {
  const all = refinementsOf(ir).flatMap(({ model }) => [...refinedModels(model), model]);
  return all.filter((model, i) => all.findIndex(({ name }) => name === model.name) === i);
}
