/** States a refinement in Isabelle, as a simulation between the model and the abstract model. */
import { renderTemplate } from "../../../support/templates.js";
import { refinementsOf } from "../../analysis/properties.js";
import type { PropertyDef, Refinement } from "../../ir/model.js";
import { printExpr, printOnState } from "./expr.js";
import { localsOf } from "./locals.js";
import type { Naming } from "./naming.js";
import { ofEveryStep } from "./properties.js";
import { apply, atom, chain, type HolTerm, infix, quantified, quoted, STATE } from "./term.js";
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

export const imageOf = (property: Refines, names: Naming, state: string): HolTerm =>
  apply(names.derived(property, "state"), atom(state));

export function refinementText(property: Refines, names: Naming): string {
  const types = typeTexts([property.mapping.state, property.mapping.body], names);
  const [name, prefix] = [names.of(property), prefixOf(property, names)];
  const [image, next] = ["s", "s'"].map((one) => imageOf(property, names, one));
  const meaning = chain("∧", [
    atom(`${prefix}.${REFINED.assumptions}`),
    quantified("∀", "s", infix(apply("init", STATE), "⟶", apply(`${prefix}.init`, image))),
    ofEveryStep(
      chain("∨", [
        infix(next, "=", image),
        quantified("∃", "t", apply(`${prefix}.step`, image, atom("t"), next)),
      ]),
    ),
  ]);
  const mapping = names.derived(property, "state");
  return renderTemplate("isabelle/refinement.thy", {
    name,
    prefix,
    mapping,
    isFirst: prefix === name,
    reaches: REFINED.reaches,
    other: otherOf(property, names).theory,
    parameters: argumentsOf(property, names),
    definition: definition(mapping, ["s"], types, printOnState(property.mapping, localsOf(names))),
    doc: textBlock(property.doc),
    meaning: quoted(infix(atom(name), "⟷", meaning)),
    simulation: names.derived(property, "simulation"),
  }).trimEnd();
}
