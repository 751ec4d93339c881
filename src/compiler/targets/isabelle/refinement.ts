/** States a refinement in Isabelle, as a simulation between the model and the abstract model. */
import { type FairUnit, isGroup } from "../../../properties/core.js";
import { renderTemplate } from "../../../support/templates.js";
import { quantifiersOf, refinementsOf } from "../../analysis/properties.js";
import { type PropertyDef, type Refinement, ruleNamed } from "../../ir/model.js";
import { printExpr, printOnState } from "./expr.js";
import { type Locals, localsOf } from "./locals.js";
import type { Naming } from "./naming.js";
import { forEach, ofEveryStep, runsOf } from "./properties.js";
import { groupAction, stepBy, STRONG_FAIRNESS } from "./rules.js";
import {
  apply,
  atom,
  chain,
  type HolTerm,
  infix,
  lambda,
  NEXT_STATE,
  quantified,
  quoted,
  STATE,
} from "./term.js";
import { textBlock } from "./text.js";
import { definition, typeTexts } from "./types.js";

export type Refines = PropertyDef & Refinement;

export const refinedTheoryName = (names: Naming): string => `${names.theory}_Refined`;

/** The names that `_Refined` adds to the locale. No name from a model has a double underscore. */
export const REFINED = {
  assumptions: "assumptions__hold",
  moves: "moves__to",
  movesOrStays: "moves__or_stays",
  reaches: "reachable__simulated",
  startsSafely: "starts__safely",
  movesSafely: "moves__safely",
  defined: (callee: string): string => `${callee}__defined`,
  relation: (rule: string): string => `${rule}__move`,
};

export const otherOf = ({ name }: Refines, names: Naming): Naming =>
  names.refined.get(name) as Naming;

const argumentsOf = ({ parameters }: Refines, names: Naming): string[] =>
  parameters.map(({ value }) => quoted(printExpr(value, localsOf(names), false)));

/** Refinements with equal parameters share a prefix: Isabelle skips a repeated interpretation. */
export function prefixOf(property: Refines, names: Naming): string {
  const keyOf = (one: Refines): string => JSON.stringify([one.model.name, argumentsOf(one, names)]);
  const first = refinementsOf(names.ir).find((one) => keyOf(one) === keyOf(property));
  return names.of(first ?? property);
}

const outerLocals = (names: Naming): Locals => localsOf(names, "s", "s'", "r", "t");

/** The mapping applied to a state. `locals` names the variables of the property's quantifiers. */
function imageOf(property: Refines, locals: Locals, state: HolTerm): HolTerm {
  const values = quantifiersOf(property).map(({ variable }) => atom(locals.nameOf(variable)));
  return apply(locals.names.derived(property, "state"), ...values, state);
}

/** A claim about the images of `s` and `s'`, for all values of the property's quantifiers. */
export function ofImages(
  property: Refines,
  names: Naming,
  claim: (image: HolTerm, next: HolTerm) => HolTerm,
): HolTerm {
  return forEach(quantifiersOf(property), outerLocals(names), (locals) =>
    claim(imageOf(property, locals, STATE), imageOf(property, locals, NEXT_STATE)),
  );
}

/** That the step from `s` to `s'` maps to a move of the abstract model, or to a stutter. */
export const movesOrStays = (property: Refines, names: Naming): HolTerm =>
  ofImages(property, names, (image, next) => {
    const moves = apply(`${prefixOf(property, names)}.${REFINED.moves}`, image, next);
    return chain("∨", [infix(next, "=", image), moves]);
  });

/** That the image of each fair run is fair in the abstract model; nothing if that is not claimed. */
function impliedFairness(property: Refines, names: Naming): HolTerm[] {
  if (!property.liveness) return [];
  const { fairness, implies } = property.liveness;
  const [other, prefix] = [otherOf(property, names), prefixOf(property, names)];
  const { run, j, inFairRuns } = runsOf(property, names);
  const claim = (within: Locals): HolTerm => {
    const image = lambda(j, imageOf(property, within, apply(run, atom(j))));
    const fairTo = (kind: string) => (unit: FairUnit) => {
      if (isGroup(unit)) return apply(kind, groupAction(unit, other, prefix), image);
      const rule = ruleNamed(other.ir, unit);
      const isFair = apply(kind, lambda("s s'", stepBy(rule, "r", other, prefix)), image);
      return rule.hasArgument ? quantified("∀", "r", isFair) : isFair;
    };
    return chain("∧", [
      ...implies.weak.map(fairTo("weak_fairness")),
      ...implies.strong.map(fairTo(STRONG_FAIRNESS)),
    ]);
  };
  return [inFairRuns(fairness, claim)];
}

export function refinementText(property: Refines, names: Naming): string {
  const over = quantifiersOf(property);
  const variables = over.map(({ variable }) => variable);
  const types = typeTexts([...variables, property.mapping.state, property.mapping.body], names);
  const [values, locals] = (over.length > 0 ? outerLocals(names) : localsOf(names)).bindAll(
    variables,
  );
  const [name, prefix] = [names.of(property), prefixOf(property, names)];
  const starts = ofImages(property, names, (image) => apply(`${prefix}.init`, image));
  const allowed = ofImages(property, names, (image, next) =>
    chain("∨", [
      infix(next, "=", image),
      quantified("∃", "t", apply(`${prefix}.step`, image, atom("t"), next)),
    ]),
  );
  const meaning = chain("∧", [
    ofImages(property, names, () => atom(`${prefix}.${REFINED.assumptions}`)),
    quantified("∀", "s", infix(apply("init", STATE), "⟶", starts)),
    ofEveryStep(allowed),
    ...impliedFairness(property, names),
  ]);
  const memberships = over.map(({ domain }, i) =>
    quoted(infix(atom(values[i]), "∈", printExpr(domain, locals, false)), 4),
  );
  const mapping = names.derived(property, "state");
  return renderTemplate("isabelle/refinement.thy", {
    name,
    prefix,
    mapping: [mapping, ...values].join(" "),
    memberships,
    isFair: property.liveness !== undefined,
    byMoves: over.length > 0 && {
      name: names.derived(property, "by_moves"),
      given: quoted(movesOrStays(property, names), 4),
      shown: quoted(allowed, 4),
      rule: REFINED.movesOrStays,
    },
    isFirst: prefix === name,
    reaches: REFINED.reaches,
    other: otherOf(property, names).theory,
    parameters: argumentsOf(property, names),
    definition: definition(
      mapping,
      [...values, "s"],
      types,
      printOnState(property.mapping, locals),
    ),
    doc: textBlock(property.doc),
    meaning: quoted(infix(atom(name), "⟷", meaning)),
    simulation: names.derived(property, "simulation"),
  }).trimEnd();
}
