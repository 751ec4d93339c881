/**
 * Expands parameterised rules (`eachOf`) and properties (`forAll`) for one instance: each becomes
 * one action, or one case to check, for every value of its domain.
 */
import type { Action } from "../../../graph/action.js";
import { MAX_ACTIONS } from "../../../graph/edges.js";
import type { AnyModel, Case, Instance, Parameters, State } from "../../../graph/instance.js";
import { setFrom, SetOf } from "../../../runtime/index.js";
import { ValueError } from "../../../runtime/intern.js";
import type { Each } from "../../../runtime/model.js";
import type { Domain } from "../../../runtime/properties.js";
import { showValue } from "../../../runtime/show.js";
import { isNativeSet } from "../../../runtime/native.js";
import { formatCount } from "../../../support/control.js";
import { messageOf, ModelError, StdformError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import { showPlace } from "../../../support/source.js";
import { checkedProperty } from "./definition.js";
import { lifted } from "./history.js";
import { modelFailure } from "./runtime-checks/errors.js";
import type { LoadedModel } from "./model.js";

export const eachIn = (rule: AnyModel["rules"][string]): Each<State, Parameters> | undefined =>
  (rule as { each?: Each<State, Parameters> }).each;

/** Runs the model's own `source`, and reports a throw as an error of the model at its place. */
function blaming<T>(model: LoadedModel, what: string, source: unknown, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof StdformError) throw error;
    const place = model.placeOf(error) ?? model.spanOf(source);
    const where = place ? showPlace(place) : displayPath(model.file);
    throw modelFailure(error, `${where}: ${what} failed: ${messageOf(error)}`);
  }
}

function valuesOf(
  model: LoadedModel,
  owner: string,
  domain: Domain<Parameters, unknown>,
  parameters: Parameters,
): unknown[] {
  return blaming(model, `the domain of ${owner}`, domain, () => {
    const values: unknown = domain(parameters);
    if (values instanceof SetOf || isNativeSet(values) || Array.isArray(values))
      return [...setFrom([...values])];
    throw new ValueError(`it gave ${showValue(values)}, which is no set`);
  });
}

/** The instance's actions, ordered by rule and then by argument. */
export function actionsOf(model: LoadedModel, { rules, parameters }: Instance): Action[] {
  const actions = rules.flatMap((rule): Action[] => {
    const each = eachIn(model.definition.rules[rule]);
    if (!each) return [{ rule }];
    const values = valuesOf(model, `rule ${rule}`, each.domain, parameters);
    return values.map((argument) => ({ rule, argument }));
  });
  if (actions.length <= MAX_ACTIONS) return actions;
  throw new ModelError(
    `${displayPath(model.file)}: the rules have more than ${formatCount(MAX_ACTIONS)} arguments ` +
      "in all; give eachOf a smaller domain, and loop over the rest inside the rule",
  );
}

/** The instance's cases, in the order of the properties. An empty `forAll` has no case. */
export function casesOf(
  model: LoadedModel,
  { properties, parameters }: Pick<Instance, "properties" | "parameters">,
): Case[] {
  const expand = (name: string, declared: unknown, given: unknown[]): Case[] => {
    const property = checkedProperty(name, declared, model, given.length > 0);
    if ("form" in property) {
      const core = model.bare ? lifted(model.definition, name, property) : property;
      return [{ ...core, name, arguments: given }];
    }
    return valuesOf(model, `property ${name}`, property.domain, parameters).flatMap((value) => {
      const inner = blaming(model, name, property.property, () =>
        property.property(value as never),
      );
      return expand(name, inner, [...given, value]);
    });
  };
  const defined = model.definition.properties ?? {};
  return properties.flatMap((name) => expand(name, defined[name], []));
}
