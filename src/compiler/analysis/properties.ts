/** Lists and maps the expressions in a property, so that a pass needs no case for each kind. */
import { predicatesOf, rankingOf } from "../../properties/core.js";
import { bind, bool, op } from "../ir/build.js";
import type { Expr } from "../ir/expr.js";
import type {
  ModelIR,
  PropertyDef,
  Quantifier,
  RankingDef,
  Refinement,
  StateExpr,
  StepExpr,
} from "../ir/model.js";
import { BOOL } from "../ir/types.js";
import { freeVariables } from "../ir/walk.js";

export const quantifiersOf = (property: PropertyDef): readonly Quantifier[] => property.over ?? [];

/** A property's expressions, without their quantifiers, grouped by what they read. */
interface Operands {
  readonly ofStates: readonly StateExpr[];
  readonly ofSteps: readonly StepExpr[];
  readonly ofParameters: readonly Expr[];
}

export function operandsOf(property: PropertyDef): Operands {
  const predicates = { ofStates: predicatesOf(property), ofSteps: [], ofParameters: [] };
  switch (property.form) {
    case "invariant":
    case "progress":
    case "reachability":
    case "temporal":
      return predicates;
    case "step":
      return { ...predicates, ofSteps: [property.holds] };
    case "refinement": {
      const ofParameters = property.parameters.map(({ value }) => value);
      return { ...predicates, ofStates: [property.mapping], ofParameters };
    }
  }
}

export const stepExprsOf = (property: PropertyDef): readonly StepExpr[] =>
  operandsOf(property).ofSteps;

/** The property's state expressions, each wrapped so that it runs for all quantified values. */
export function stateExprsOf(property: PropertyDef): StateExpr[] {
  const close = (body: Expr, { variable, domain }: Quantifier): Expr =>
    op("isEmpty", BOOL, bind("filter", variable, domain, body));
  return operandsOf(property).ofStates.map(({ state, body }) => ({
    state,
    body: quantifiersOf(property).reduceRight(close, body),
  }));
}

/**
 * `true`, after evaluating the domains and definitions of the `forAll`s around a step invariant.
 * The plain run evaluates those even if there is no step, so they may throw without one.
 */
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
  const { ofSteps, ofParameters } = operandsOf(property);
  return [...[...stateExprsOf(property), ...ofSteps].map(({ body }) => body), ...ofParameters];
}

export const mapRanking = (
  { rank, pending }: RankingDef,
  change: (part: StateExpr) => StateExpr,
): RankingDef => ({
  rank: rank.map((entry) => change(entry)),
  pending: pending && change(pending),
});

/** Applies `change` to the property's own expressions, starting with the quantifiers. */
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
  const hints = rankingOf(property);
  const ranking = hints && { ranking: mapRanking(hints, part) };
  switch (property.form) {
    case "invariant":
      return { ...property, ...over, holds: part(property.holds) };
    case "step":
      return { ...property, ...over, holds: part(property.holds) };
    case "progress":
      return { ...property, ...over, ...ranking, unless: property.unless && part(property.unless) };
    case "reachability":
      return { ...property, ...over, goal: part(property.goal) };
    case "temporal": {
      const { trigger: given } = property;
      const trigger = typeof given === "string" ? given : part(given);
      return { ...property, ...over, ...ranking, trigger, goal: part(property.goal) };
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
