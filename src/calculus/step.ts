/** Follows a path through the model and the calculus together, and shows each step in both. */
import type { Instance } from "../graph/instance.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { changesOf } from "../graph/changes.js";
import { yieldToEventLoop, type RunControl } from "../support/control.js";
import { UsageError } from "../support/errors.js";
import { valueToJson, type JsonObject } from "../support/json-values.js";
import { unknownName } from "../support/suggest.js";
import { START } from "./consensus/rule-names.js";
import { showEnvironment, showNetwork } from "./print.js";
import { type Choice, type Position, Stepper } from "./stepping/choices.js";
import { STEPS_FORMAT, STEPS_VERSION } from "./stepping/shown.js";
import type { CalculusSide, Offered, ShownStep, ShownSteps, Term } from "./stepping/shown.js";
import { stepLines } from "./stepping/text.js";
import { type Configuration, partsOf } from "./syntax.js";
import { axiomsOf, locationOf, showAction, showDerivation, type Step } from "./transitions.js";

export type { ShownSteps } from "./stepping/shown.js";

const PATH_ITEM = /^([^:\s]+)(?::([1-9]\d*))?$/;

function parseItem(item: string): { rule: string; place: number } {
  const [, rule, place = "1"] = PATH_ITEM.exec(item) ?? [];
  if (rule !== undefined) return { rule, place: Number(place) };
  throw new UsageError(
    `${JSON.stringify(item)} is not a step of a path; write a rule, as in SR1, ` +
      "or a rule and which of its steps, as in SR4:2",
  );
}

function termOf(configuration: Configuration): Term {
  const { network } = configuration;
  return {
    environment: showEnvironment(configuration),
    processes: partsOf(network.kind === "res" ? network.body : network).map((p) => showNetwork(p)),
    hidden: network.kind === "res" ? [...network.names] : [],
  };
}

function calculusSide({ system }: Stepper, from: Position, step: Step): CalculusSide {
  const { forms } = system;
  const folded = (configuration: Configuration): Term => {
    const state = forms.stateOf(configuration);
    return termOf(state ? forms.termFor(state) : configuration);
  };
  return {
    before: folded(from.configuration),
    action: showAction(step.action),
    derivation: showDerivation(step.derivation),
    axioms: axiomsOf(step.derivation).map(({ rule, subject }) => ({
      rule,
      subject: typeof subject === "object" ? showNetwork(subject) : `location ${subject}`,
    })),
    evaluation: forms.evaluator.evaluateInOrder(step.result, () => 0).rules,
    after: folded(step.result),
  };
}

function offered({ name, inModel, step }: Choice): Offered {
  const location = step && locationOf(step.derivation);
  return { name, inModel, inCalculus: step !== null, location };
}

function shownStep(stepper: Stepper, from: Position, choice: Choice): ShownStep {
  const { name, rule, state, inModel, step } = choice;
  const changes = from.state && changesOf(from.state, state);
  return {
    name,
    calculus: step && calculusSide(stepper, from, step),
    model: inModel ? { rule: from.state && rule, changes: changes ?? [] } : null,
    state: valueToJson(state) as JsonObject,
  };
}

function pick(stepper: Stepper, choices: Choice[], item: string, taken: ShownStep[]): Choice {
  const { rule, place } = parseItem(item);
  const choice = choices.filter((other) => other.rule === rule).at(place - 1);
  if (choice) return choice;
  const known = [START, ...Object.keys(stepper.model.definition.rules)];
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
  const stepper = new Stepper(model, instance);
  const items = path.map(parseItem)[0]?.rule === START ? path : [START, ...path];
  const steps: ShownStep[] = [];
  let position: Position | null = stepper.start;
  for (const item of items) {
    if (!position) break;
    await yieldToEventLoop(control);
    const choice = pick(stepper, stepper.choices(position), item, steps);
    steps.push(shownStep(stepper, position, choice));
    const { state, step, inModel } = choice;
    position = step && inModel ? { state, configuration: step.result } : null;
  }
  const data: ShownSteps = {
    format: STEPS_FORMAT,
    version: STEPS_VERSION,
    ok: position !== null,
    instance: instance.label,
    steps,
    next: position ? stepper.choices(position).map(offered) : [],
  };
  return { data, lines: stepLines(data) };
}
