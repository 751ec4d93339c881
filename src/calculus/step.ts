/** Follows a path through the model and the calculus in lockstep, and shows each step in both. */
import type { Instance } from "../graph/instance.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { changesOf } from "../graph/changes.js";
import { yieldToEventLoop, type RunControl } from "../support/control.js";
import { UsageError } from "../support/errors.js";
import { valueToJson, type JsonObject } from "../support/json-values.js";
import { unknownName } from "../support/suggest.js";
import { START } from "./consensus/rule-names.js";
import { showEnvironment, showNetwork } from "./print.js";
import { type PairedStep, type PairedState, Lockstep } from "./stepping/lockstep.js";
import type { CalculusSide, Offered, ShownStep, ShownSteps, ShownTerm } from "./stepping/json.js";
import { stepLines } from "./stepping/text.js";
import { type Configuration, partsOf } from "./syntax.js";
import {
  axiomsOf,
  locationOf,
  showChannelAction,
  showDerivation,
  type Transition,
} from "./transitions.js";

const PATH_ITEM = /^([^:\s]+)(?::([1-9]\d*))?$/;

function parseItem(item: string): { rule: string; place: number } {
  const [, rule, place = "1"] = PATH_ITEM.exec(item) ?? [];
  if (rule !== undefined) return { rule, place: Number(place) };
  throw new UsageError(
    `${JSON.stringify(item)} is not a step of a path; write a rule, as in SR1, ` +
      "or a rule and which of its steps, as in SR4:2",
  );
}

function termOf(configuration: Configuration): ShownTerm {
  const { network } = configuration;
  return {
    environment: showEnvironment(configuration),
    processes: partsOf(network.kind === "res" ? network.body : network).map((p) => showNetwork(p)),
    hidden: network.kind === "res" ? [...network.names] : [],
  };
}

function calculusSide({ system }: Lockstep, from: PairedState, step: Transition): CalculusSide {
  const { forms } = system;
  const folded = (configuration: Configuration): ShownTerm => {
    const state = forms.stateOf(configuration);
    return termOf(state ? forms.termFor(state) : configuration);
  };
  return {
    before: folded(from.configuration),
    action: showChannelAction(step.action),
    derivation: showDerivation(step.derivation),
    axioms: axiomsOf(step.derivation).map(({ rule, subject }) => ({
      rule,
      subject: typeof subject === "object" ? showNetwork(subject) : `location ${subject}`,
    })),
    evaluation: forms.evaluator.evaluateInOrder(step.result, () => 0).rules,
    after: folded(step.result),
  };
}

function offered({ name, inModel, step }: PairedStep): Offered {
  const location = step && locationOf(step.derivation);
  return { name, inModel, inCalculus: step !== null, location };
}

function shownStep(lockstep: Lockstep, from: PairedState, choice: PairedStep): ShownStep {
  const { name, rule, state, inModel, step } = choice;
  const changes = from.state && changesOf(from.state, state);
  return {
    name,
    calculus: step && calculusSide(lockstep, from, step),
    model: inModel ? { rule: from.state && rule, changes: changes ?? [] } : null,
    state: valueToJson(state) as JsonObject,
  };
}

function pick(
  lockstep: Lockstep,
  choices: PairedStep[],
  item: string,
  taken: ShownStep[],
): PairedStep {
  const { rule, place } = parseItem(item);
  const choice = choices.filter((other) => other.rule === rule).at(place - 1);
  if (choice) return choice;
  const known = [START, ...Object.keys(lockstep.model.definition.rules)];
  if (![...known, ...choices.map((other) => other.rule)].includes(rule))
    throw new UsageError(unknownName("rule", rule, known));
  const where = taken.length === 0 ? "at the start" : `after ${taken.map((s) => s.name).join()}`;
  const others = choices.map(({ name }) => name).join(", ");
  throw new UsageError(
    `there is no step ${item} ${where}; ${others ? `choose from ${others}` : "the run has ended"}`,
  );
}

/**
 * An item of `path` is a rule, or "RULE:k" for the k-th step by it. A first item "TI:k" picks the
 * initial state. The walk ends early at a step that only one side can take.
 */
export async function showSteps(
  model: LoadedModel,
  instance: Instance,
  path: readonly string[],
  control: RunControl = {},
): Promise<{ data: ShownSteps; lines: string[] }> {
  const lockstep = new Lockstep(model, instance);
  const items = path.map(parseItem)[0]?.rule === START ? path : [START, ...path];
  const steps: ShownStep[] = [];
  let position: PairedState | null = lockstep.start;
  for (const item of items) {
    if (!position) break;
    await yieldToEventLoop(control);
    const choice = pick(lockstep, lockstep.choices(position), item, steps);
    steps.push(shownStep(lockstep, position, choice));
    const { state, step, inModel } = choice;
    position = step && inModel ? { state, configuration: step.result } : null;
  }
  const data: ShownSteps = {
    format: "stdform-steps",
    version: 1,
    ok: position !== null,
    instance: instance.label,
    steps,
    next: position ? lockstep.choices(position).map(offered) : [],
  };
  return { data, lines: stepLines(data) };
}
