/** The conclusions of a refinement's obligations, stated with the abstract model's locale. */
import { digestOf, Digests } from "../../../analysis/digests.js";
import { quantifiersOf } from "../../../analysis/properties.js";
import { unfoldable } from "../functions.js";
import { movesOrStays, ofImages, otherOf, prefixOf, REFINED, type Refines } from "../refinement.js";
import { apply, atom, chain, type HolTerm } from "../term.js";
import { refinedThrows } from "../throws.js";
import type { GridBuilder, Statement } from "./builder.js";

interface Simulation {
  readonly assumed: Statement;
  readonly initially: Statement;
  readonly step: Statement;
  /** The rule that derives the property's own formulation from `step`. */
  readonly finish: string;
}

function digestOfMapping({ digests }: GridBuilder, refines: Refines): string {
  const { model, mapping, parameters } = refines;
  const theirs = new Digests(model);
  return digestOf(
    theirs.shared,
    ...[model.init, ...model.rules].map(({ body }) => theirs.of(body)),
    ...[mapping.body, ...parameters.map(({ value }) => value)].map((one) => digests.of(one)),
    ...quantifiersOf(refines).map(({ domain }) => digests.of(domain)),
  );
}

/** Lets the proofs unfold the mapping and the abstract model. */
function addUnfoldings(builder: GridBuilder, property: Refines): void {
  const { names } = builder;
  const other = otherOf(property, names);
  const { functions, generators, rules } = other.core;
  const defined = [
    ...unfoldable(functions, other),
    ...generators.map(({ name }) => other.callee(name)),
    ...rules.map((rule) => REFINED.relation(other.rule(rule.name))),
    ...["init", REFINED.moves, REFINED.assumptions],
  ];
  builder.unfoldings.push(
    names.derived(property, "state"),
    ...defined.map((one) => `${other.theory}_model.${one}`),
  );
}

export function simulationOf(builder: GridBuilder, source: Refines): Simulation {
  const { names } = builder;
  const property = builder.own(source);
  const prefix = prefixOf(property, names);
  addUnfoldings(builder, property);
  const digest = digestOfMapping(builder, property);
  const assumed = ofImages(property, names, () => atom(`${prefix}.${REFINED.assumptions}`));
  const initially = ofImages(property, names, (image) => apply(`${prefix}.init`, image));
  return {
    assumed: { term: assumed, digest },
    initially: { term: initially, digest },
    step: { term: movesOrStays(property, names), digest },
    finish: property.over
      ? names.derived(property, "by_moves")
      : `${prefix}.${REFINED.movesOrStays}`,
  };
}

/** States that the abstract model throws neither initially nor in the image of `s`, if it may. */
export function refinedSafety(builder: GridBuilder, source: Refines): Statement | null {
  const { names } = builder;
  const other = otherOf(source, names);
  const { atStart, inState, unfoldings } = refinedThrows(other);
  if (atStart === null && inState === null) return null;
  builder.unfoldings.push(...unfoldings.map((one) => `${other.theory}_model.${one}`));
  const property = builder.own(source);
  const prefix = prefixOf(property, names);
  // A refinement with fairness has no row that would have added them.
  if (property.liveness) addUnfoldings(builder, property);
  const conditions = (image: HolTerm): HolTerm =>
    chain("∧", [
      ...(atStart ? [atom(`${prefix}.${atStart}`)] : []),
      ...(inState ? [apply(`${prefix}.${inState}`, image)] : []),
    ]);
  return { term: ofImages(property, names, conditions), digest: digestOfMapping(builder, source) };
}
