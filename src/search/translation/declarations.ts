/**
 * Checks that compilation preserved the parts of a model that depend on no state: its assumptions
 * on parameters, the domains of its arguments, and the kind and options of each property.
 */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import { argumentIn, type ModelIR, type PropertyDef, ruleNamed } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import {
  type CoreProperty,
  type FairRules,
  isGroup,
  isSafety,
  unitKey,
} from "../../properties/core.js";
import type { TransitionSystem } from "../plain/reference.js";
import { requireEqual, requireSameSet } from "./answers.js";
import { Interpreted } from "./interpreted.js";

/** Checks that the IR's assumptions accept the parameters too, or no theorem would cover them. */
export function requireAssumed(ir: ModelIR, instance: Instance): void {
  const compiled = new Interpreted(ir, { instance, actions: [] });
  for (const { name, body } of ir.assumptions)
    requireEqual(
      { about: `the assumption ${name} (${instance.label})` },
      true,
      compiled.value(body),
    );
}

const outlineOfFairness = ({ weak, strong }: FairRules): unknown[] =>
  [weak, strong].map((units) =>
    units
      .toSorted((a, b) => (unitKey(a) < unitKey(b) ? -1 : 1))
      .map((unit) => (isGroup(unit) ? unit.toSorted() : unit)),
  );

/** A property's form and options, without its predicates. */
function outlineOf(property: CoreProperty): unknown[] {
  const { form } = property;
  switch (form) {
    case "invariant":
    case "step":
    case "reachability":
      return [form];
    case "refinement": {
      const { liveness } = property;
      return [form, (liveness ? [liveness.fairness, liveness.implies] : []).map(outlineOfFairness)];
    }
    case "progress":
      return [form, property.unless !== null, property.ignoring.toSorted(), property.acyclic];
    case "temporal": {
      const { trigger, stable, fairness } = property;
      const from = typeof trigger === "string" ? trigger : "predicate";
      return [form, from, stable, outlineOfFairness(fairness)];
    }
  }
}

export function requireSameDeclarations(
  system: TransitionSystem,
  compiled: Interpreted,
  properties: readonly PropertyDef[],
): void {
  const { instance, model, cases } = system;
  const { ir } = compiled;
  const question = (what: string): { about: string } => ({ about: `${what} (${instance.label})` });
  requireAssumed(ir, instance);
  for (const part of ["constraint", "stepConstraint", "view"] as const)
    requireEqual(question(`whether there is a ${part}`), !!model.definition[part], !!ir[part]);
  instance.rules.forEach((rule) => {
    const actions = system.actionsNamed({ rule }).map((action) => system.actions[action]);
    requireSameSet(
      question(`the arguments of rule ${rule}`),
      actions.map((action) => ("argument" in action ? [action.argument] : [])),
      compiled.choices([argumentIn(ruleNamed(ir, rule)) ?? []].flat()),
    );
  });
  for (const property of properties) {
    const own = cases.filter(({ name }) => name === property.name);
    for (const one of own)
      requireEqual(question(property.name), outlineOf(one), outlineOf(property));
    if (isSafety(property) && !property.over) continue;
    requireSameSet(
      question(`the domain of ${property.name}`),
      own.map((one) => one.arguments),
      compiled.choices(quantifiersOf(property)),
    );
  }
}
