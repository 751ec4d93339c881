/**
 * Infers which sorts are Ip and Dill's scalarsets, whose values a model only copies and tests for
 * equality. For each other sort it finds the first use that breaks symmetry. `init` is not
 * analysed: without a view, symmetry reduction needs only symmetric rules and properties.
 */
import type { Instance } from "../../../graph/instance.js";
import type { Span } from "../../../support/source.js";
import { type ModelIR, ruleNamed, type StateExpr } from "../../ir/model.js";
import type { Inspection } from "../../ir/signatures.js";
import type { Named } from "../../ir/types.js";
import { operandsOf, quantifiersOf } from "../properties.js";
import { ELEMENT, fieldPart, KEY, type Sort, sortsWithin, VALUE } from "../sorts/sort.js";
import { stepTestsOf } from "../step-tests.js";
import { SymmetryConstraints } from "./constraints.js";

/** A use of a sort's values that breaks symmetry: permutations do not preserve it. */
export interface Breach {
  /** What the line does, as in "compares them by size". */
  readonly cause: string;
  readonly span: Span;
}

export const CAUSES: Readonly<Record<Inspection, string>> = {
  arithmetic: "does arithmetic on them",
  order: "compares them by size",
  interval: "compares them by size",
  characters: "depends on how they are spelt",
  count: "takes a count for one of them",
  position: "depends on their order in an array",
  tag: "tells them apart as kinds of a union",
};

export interface SymmetrySorts extends Pick<
  SymmetryConstraints,
  "constants" | "thresholds" | "ends" | "assignments"
> {
  readonly state: Sort;
  /** The sorts of the fields of the state, or of its view. */
  readonly key: readonly Sort[];
  /** The first breach of each sort that has one, keyed by the sort's root. */
  readonly breaches: ReadonlyMap<Sort, Breach>;
}

/** Unifies the sorts of a tuple and an array in two variants, as they look alike in the heap. */
function mergeTuples(sorts: readonly Sort[], constraints: SymmetryConstraints): void {
  const merged = new Set<Sort>();
  const itemsOf = ({ parts }: Sort): Sort[] =>
    [...parts].filter(([name]) => name.startsWith("#")).map(([, part]) => part);
  const isMixed = (sort: Sort): boolean =>
    !merged.has(sort) &&
    itemsOf(sort).length > 0 &&
    [ELEMENT, KEY].some((name) => sort.parts.has(name));
  for (let sort; (sort = [...sortsWithin(sorts)].find(isMixed));) {
    sort.part(ELEMENT).unify(...itemsOf(sort));
    constraints.inspect("position", [sort.part(KEY)]);
    merged.add(sort);
  }
}

/** The sorts of one instance, and what its rules and properties do with each. */
export function sortsOf(ir: ModelIR, { rules, properties, view }: Instance): SymmetrySorts {
  const constraints = new SymmetryConstraints(ir);
  const state = constraints.stateSort;
  const analyse = (
    { span }: Named,
    part: StateExpr & { readonly next?: StateExpr["state"] },
  ): Sort => {
    constraints.span = span;
    const states = [part.state, part.next ?? part.state];
    return constraints.expr(part.body, new Map(states.map((one) => [one, state])));
  };
  for (const rule of rules.map((name) => ruleNamed(ir, name))) {
    constraints.span = rule.span;
    constraints.steps(rule.body, new Map([[rule.state, state]]));
  }
  for (const property of ir.properties.filter(({ name }) => properties.includes(name))) {
    const step = stepTestsOf(ir).tests.get(property.name)?.step;
    // An instance lists any other quantified property only if the domain is empty.
    if (!step && quantifiersOf(property).length > 0) continue;
    for (const part of step ? [step] : operandsOf(property).ofStates) analyse(property, part);
  }
  for (const part of [ir.constraint, ir.stepConstraint]) if (part) analyse(part, part);
  const [whole, type] =
    view && ir.view ? [analyse(ir.view, ir.view), ir.view.body.type] : [state, ir.state];
  const key =
    type.kind === "record" ? type.fields.map(({ name }) => whole.part(fieldPart(name))) : [whole];
  const { inspections, constants, thresholds, lengthTests, ends, assignments } = constraints;
  mergeTuples([state, whole, ...constants.map(({ sort }) => sort)], constraints);
  for (const { sort, positions, span } of lengthTests)
    if (sort.root !== positions.root) inspections.push({ sort, how: "count", span });
  const breaches = new Map(
    inspections
      .toReversed()
      .map(({ sort, how, span }) => [sort.root, { cause: CAUSES[how], span }]),
  );
  return { state, key, breaches, constants, thresholds, ends, assignments };
}

/** For each sort within the state, its first access path: `votes[…].from`, or `pc.keys()`. */
export function namesWithin(state: Sort): Map<Sort, string> {
  const names = new Map([[state.root, ""]]);
  for (const [sort, name] of names)
    for (const [step, { root }] of sort.parts) {
      const known = { [ELEMENT]: "[…]", [VALUE]: "[…]", [KEY]: ".keys()" }[step];
      const text = known ?? (step.startsWith("#") ? `[${step.slice(1)}]` : step);
      if (!names.has(root)) names.set(root, name === "" ? text.slice(1) : name + text);
    }
  return names;
}
