/** Finds the one step that a person means by a rule, some of its choices and some of its fields. */
import { showStep } from "../graph/action.js";
import type { State } from "../graph/instance.js";
import type { StepWithChoices } from "../graph/trace.js";
import { showState } from "../runtime/show.js";
import { whyNotEnabled } from "../search/plain/obstacles.js";
import type { TransitionSystem } from "../search/plain/transition-system.js";
import { UsageError } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { unknownName } from "../support/suggest.js";
import {
  agrees,
  differencesOf,
  modelValueOf,
  type Observation,
  observationOf,
} from "./observation.js";
import { showObstacle } from "./obstacle-text.js";

export interface NamedStep {
  readonly rule: string;
  /** Some of the step's choices. */
  readonly choices?: object;
  /** Some fields of the state after the step. */
  readonly state?: object;
}

const LISTED_STEPS = 20;

/** Each `yield` of one rule, or of all. Throws a UsageError on an unknown rule. */
export function enabledSteps(
  system: TransitionSystem,
  state: State,
  rule?: string,
): StepWithChoices[] {
  if (rule === undefined) return [...system.steps(state)];
  const { rules } = system.instance;
  if (!rules.includes(rule)) throw new UsageError(unknownName("rule", String(rule), rules));
  return [...system.steps(state, system.actionsNamed({ rule }))];
}

function listed(lines: readonly string[]): string {
  const distinct = [...new Set(lines)];
  const more = distinct.length - LISTED_STEPS;
  const shown = [...distinct.slice(0, LISTED_STEPS), ...(more > 0 ? [`and ${more} more`] : [])];
  return shown.map((line) => `\n    ${line}`).join("");
}

/** A step with what it changes, which tells it from others with the same choices. */
function showEffect(before: State, step: StepWithChoices): string {
  const absent = Object.fromEntries(Object.keys(before).map((name) => [name, undefined]));
  const changes = differencesOf({ ...absent, ...step.state }, before).map(
    ({ path, model, observed }) =>
      model === null
        ? `${path} gains ${observed}`
        : observed === null
          ? `${path} loses ${model}`
          : `${path} = ${observed}`,
  );
  return `${showStep(step)}: ${changes.join(", ") || "no change"}`;
}

/** The first given choice that none of the steps has, with a suggestion. */
function unknownChoice(choices: Observation, steps: readonly StepWithChoices[]): string | null {
  const known = [...new Set(steps.flatMap((step) => Object.keys(step.choices)))];
  const name = Object.keys(choices).find(
    (one) => choices[one] !== undefined && !known.includes(one),
  );
  return name === undefined || steps.length === 0 ? null : unknownName("choice", name, known);
}

/** A line for each guard or loop that stands in the way. It names the choices that were not given. */
function showObstacles(
  system: TransitionSystem,
  state: State,
  rule: string,
  wanted: Observation,
): string {
  const { obstacles = [] } = whyNotEnabled(system, state, rule, wanted) ?? {};
  const lines = obstacles.map(({ file, line, choices, ...obstacle }) => {
    const isGiven = Object.keys(choices).every((name) => name in wanted);
    const step = isGiven ? "" : `, in ${showStep({ rule, choices })}`;
    return `${displayPath(file)}:${line}: ${showObstacle(obstacle)}${step}`;
  });
  return lines.length > 0 ? `\n  because${listed(lines)}` : "";
}

/**
 * The step from `state` that fits `named`. Several may fit if they all lead to one state. Otherwise
 * it throws a UsageError that lists the steps to choose from.
 */
export function findStep(
  system: TransitionSystem,
  state: State,
  named: NamedStep,
): StepWithChoices {
  const { rule } = named;
  const ofRule = enabledSteps(system, state, String(rule));
  const choices = Object.fromEntries(
    Object.entries(named.choices ?? {}).map(([name, value]) => [name, modelValueOf(value, name)]),
  );
  const after = observationOf(named.state ?? {}, system.fields);
  const chosen = ofRule.filter((step) => agrees(choices, step.choices));
  const fitting = chosen.filter((step) => agrees(after, step.state));
  const targets = new Set(fitting.map((step) => system.idsOf(step.state).join()));
  if (targets.size === 1) return fitting[0];

  const refuse = (problem: string, heading: string, lines: readonly string[]): never => {
    throw new UsageError(
      `${showStep({ rule, choices })} ${problem}\n  in the state\n${showState(state)}\n` +
        (lines.length > 0 ? `  ${heading}${listed(lines)}` : "  no step is enabled"),
    );
  };
  const effects = (steps: StepWithChoices[]): string[] =>
    steps.map((step) => showEffect(state, step));
  if (targets.size > 1)
    return refuse(
      `leads to ${targets.size} different states; give more choices, or fields of the next state`,
      "these steps fit",
      effects(fitting),
    );
  if (chosen.length > 0)
    return refuse("leads to no state with the given fields", "its steps are", effects(chosen));
  const misspelt = unknownChoice(choices, ofRule);
  const others = ofRule.length > 0 ? ofRule : enabledSteps(system, state);
  return refuse(
    misspelt
      ? `has an ${misspelt}`
      : `is not enabled${showObstacles(system, state, rule, choices)}`,
    ofRule.length > 0 ? `the enabled steps of ${rule} are` : "the enabled steps are",
    others.map(showStep),
  );
}
