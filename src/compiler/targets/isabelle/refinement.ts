/** A refinement as a simulation of the abstract model's locale. */
import { renderTemplate } from "../../../support/templates.js";
import { refinementsOf } from "../../analysis/properties.js";
import type { PropertyDef, Refinement } from "../../ir/model.js";
import { BOOL } from "../../ir/types.js";
import type { TermPrinter } from "./expr.js";
import { equation } from "./functions.js";
import type { Naming } from "./naming.js";
import { ofEveryStep } from "./properties.js";
import { apply, atom, chain, infix, quantified, quoted, type HolTerm } from "./term.js";
import { textBlock } from "./text.js";
import { signature, typeText } from "./types.js";

type Refines = PropertyDef & Refinement;

export const refinedTheoryName = (names: Naming): string => `${names.theory}_Refined`;

/** What that theory adds to the model's locale. No name of a model has two underscores in a row. */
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

const argumentsOf = ({ parameters }: Refines, printer: TermPrinter): string[] =>
  parameters.map(({ value }) => quoted(printer.print(value, printer.names.locals(), false)));

/** Isabelle skips a second interpretation with the same parameters, so such properties share a prefix. */
export function prefixOf(property: Refines, printer: TermPrinter): string {
  const keyOf = (one: Refines): string =>
    JSON.stringify([one.model.name, argumentsOf(one, printer)]);
  const first = refinementsOf(printer.names.ir).find((one) => keyOf(one) === keyOf(property));
  return printer.names.of(first ?? property);
}

export const imageOf = (property: Refines, names: Naming, state: string): HolTerm =>
  apply(names.derived(property, "state"), atom(state));

export function refinementText(property: Refines, printer: TermPrinter): string {
  const { names } = printer;
  const { state, body } = property.mapping;
  const [name, prefix] = [names.of(property), prefixOf(property, printer)];
  const [image, next] = ["s", "s'"].map((one) => imageOf(property, names, one));
  const meaning = chain("∧", [
    atom(`${prefix}.${REFINED.assumptions}`),
    quantified("∀", "s", infix(apply("init", atom("s")), "⟶", apply(`${prefix}.init`, image))),
    ofEveryStep(
      chain("∨", [
        infix(next, "=", image),
        quantified("∃", "t", apply(`${prefix}.step`, image, atom("t"), next)),
      ]),
    ),
  ]);
  const mapping = names.derived(property, "state");
  return renderTemplate("isabelle/refinement.thy", {
    ...{ name, prefix, mapping, isFirst: prefix === name, reaches: REFINED.reaches },
    other: otherOf(property, names).theory,
    parameters: argumentsOf(property, printer),
    signature: signature(
      "definition",
      mapping,
      [state.type, body.type].map((type) => typeText(type, names)),
    ),
    image: quoted(
      equation(image, printer.print(body, names.locals().bindAs(state, "s")), body.type),
    ),
    doc: textBlock(property.doc),
    meaning: quoted(equation(atom(name), meaning, BOOL)),
    simulation: names.derived(property, "simulation"),
  }).trimEnd();
}
