/**
 * Decides whether an instance can be cross-checked with the process calculus of "States in Process
 * Calculi": it needs the consensus model's fields and parameters.
 */
import { TransitionSystem } from "../search/plain/transition-system.js";
import type { Instance, Parameters } from "../graph/instance.js";
import { isConstrained, type LoadedModel } from "../search/plain/load/model.js";
import type { Params } from "../model/state.js";
import { UsageError } from "../support/errors.js";

const FIELDS = ["live", "budget", "ti", "out1", "out2", "out3", "in1", "in2", "wj", "ww", "wb"];

const isNatural = (value: unknown): value is number => typeof value === "number" && value >= 0;

function consensusParameters({ n, budget, values }: Parameters): Params | null {
  if (!isNatural(n) || n === 0 || !isNatural(budget) || !Array.isArray(values)) return null;
  return values.length === n && values.every(isNatural) ? { n, budget, values } : null;
}

/** Null if the instance can be compared with the paper's calculus; otherwise why it cannot. */
export function calculusApplies(model: LoadedModel, instance: Instance): string | null {
  const { name } = model.definition;
  const other = `the calculus encodes the consensus model, and ${name}`;
  if (!consensusParameters(instance.parameters))
    return `${other} lacks its parameters: n ≥ 1, a budget and n values`;
  const { fields } = new TransitionSystem(model, instance);
  const missing = FIELDS.find((field) => !fields.includes(field));
  if (missing) return `${other} lacks its field ${missing}`;
  const extra = fields.find((field) => !FIELDS.includes(field));
  if (extra) return `${other} has a field ${extra} that no standard form has`;
  if (instance.view) return "the calculus has no view: a standard form keeps the whole history";
  if (isConstrained(model)) return `the calculus has no constraint, and ${name} has one`;
  return null;
}

/** The instance's parameters. Throws a UsageError if the calculus does not apply. */
export function requireCalculus(model: LoadedModel, instance: Instance): Params {
  const obstacle = calculusApplies(model, instance);
  if (obstacle !== null) throw new UsageError(obstacle);
  return consensusParameters(instance.parameters) as Params;
}
