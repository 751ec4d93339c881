/** The conclusions of a refinement's obligations, stated with the abstract model's locale. */
import { digestOf, Digests } from "../../../analysis/digests.js";
import { unfoldable } from "../functions.js";
import { imageOf, otherOf, prefixOf, REFINED, type Refines } from "../refinement.js";
import { apply, atom, chain, infix } from "../term.js";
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
  );
}

export function simulationOf(builder: GridBuilder, source: Refines): Simulation {
  const { names } = builder;
  const property = builder.own(source);
  const other = otherOf(property, names);
  const prefix = prefixOf(property, names);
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
  const digest = digestOfMapping(builder, property);
  const [image, next] = ["s", "s'"].map((state) => imageOf(property, names, state));
  const moves = apply(`${prefix}.${REFINED.moves}`, image, next);
  return {
    assumed: { term: atom(`${prefix}.${REFINED.assumptions}`), digest },
    initially: { term: apply(`${prefix}.init`, image), digest },
    step: { term: chain("∨", [infix(next, "=", image), moves]), digest },
    finish: `${prefix}.${REFINED.movesOrStays}`,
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
  const conditions = [
    ...(atStart ? [atom(`${prefix}.${atStart}`)] : []),
    ...(inState ? [apply(`${prefix}.${inState}`, imageOf(property, names, "s"))] : []),
  ];
  return { term: chain("∧", conditions), digest: digestOfMapping(builder, source) };
}
