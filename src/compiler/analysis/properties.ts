/** The parts of a property, for passes that treat all kinds alike. */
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

export const quantifiersOf = (property: PropertyDef): readonly Quantifier[] =>
  ("goal" in property && property.over) || [];

/** Whether it takes a whole graph to decide the property. */
export const speaksOfRuns = (property: PropertyDef): boolean =>
  "fair" in property || property.kind === "terminates";

/** What a property evaluates in one state, under its quantifiers. A goal comes before its trigger. */
export function partsOf(property: PropertyDef): StateExpr[] {
  switch (property.kind) {
    case "invariant":
      return [property.holds];
    case "deadlockFree":
      return property.unless ? [property.unless] : [];
    case "terminates":
      return [property.until];
    case "leadsTo":
      return [property.goal, property.trigger];
    case "refines":
      return [property.mapping];
    case "everyStep":
      return [];
    default:
      return [property.goal];
  }
}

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

/** True, after what each `forAll` around an `everyStep` evaluates. It does so even if there is no step. */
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
  return [
    ...stateExprsOf(property).map(({ body }) => body),
    ...(property.kind === "everyStep" ? [property.holds.body] : []),
    ...(property.kind === "refines" ? property.parameters.map(({ value }) => value) : []),
  ];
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
  const over = "goal" in property &&
    property.over && { over: property.over.map(change.quantifier) };
  switch (property.kind) {
    case "invariant":
      return { ...property, holds: part(property.holds) };
    case "everyStep":
      return { ...property, holds: part(property.holds) };
    case "deadlockFree":
      return { ...property, unless: property.unless && part(property.unless) };
    case "terminates":
      return { ...property, until: part(property.until) };
    case "leadsTo":
      return { ...property, ...over, trigger: part(property.trigger), goal: part(property.goal) };
    case "refines": {
      const mapping = part(property.mapping);
      const parameters = property.parameters.map(({ name, value }) => ({
        name,
        value: change.expr(value),
      }));
      return { ...property, mapping, parameters };
    }
    default:
      return { ...property, ...over, goal: part(property.goal) };
  }
}

export const refinementsOf = (ir: ModelIR): (PropertyDef & Refinement)[] =>
  ir.properties.filter((property) => property.kind === "refines");

/** The models that this one refines, directly or not, each after those that it refines itself. */
export function refinedModels(ir: ModelIR): ModelIR[] {
  const all = refinementsOf(ir).flatMap(({ model }) => [...refinedModels(model), model]);
  return all.filter((model, i) => all.findIndex(({ name }) => name === model.name) === i);
}
