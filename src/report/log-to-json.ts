/** Converts what `validate` found from runtime values to report JSON. */
import type { Explanation } from "../conformance/explanation.js";
import type { Impasse, RunTail } from "../conformance/validate/types.js";
import type { StepWithChoices, Violation } from "../graph/trace.js";
import type { TransitionSystem } from "../search/plain/transition-system.js";
import { valueToJson } from "../support/json-values.js";
import { clipped } from "../support/printable.js";
import type { Counterexample, LogObstacle, Step, StepAction, UnexplainedLine } from "./result.js";
import {
  argumentToJson,
  portablePath,
  stateToJson,
  traceToJson,
  violationToJson,
} from "./to-json.js";

/** How much of a run, a line, the obstacles and the values that a loop offers a report holds. */
const MOST = { steps: 10, characters: 2_000, obstacles: 20, offered: 20 };

const withLines = (trace: readonly Step[], { lines }: Pick<RunTail, "lines">): Step[] =>
  trace.map((step, i) => ({ ...step, line: lines[i] }));

export function logViolationToJson(
  { model, instance }: TransitionSystem,
  violation: Violation,
  run: RunTail,
): Counterexample {
  const json = violationToJson(model, instance, violation);
  return {
    ...json,
    trace: withLines(json.trace, run),
    ...(run.omitted > 0 && { omitted: run.omitted }),
  };
}

const actionToJson = (step: StepWithChoices): StepAction => ({
  rule: step.rule,
  ...argumentToJson(step),
  choices: stateToJson(step.choices),
});

function obstacleToJson(obstacle: Explanation["obstacles"][number]): LogObstacle {
  const { rule, source, file, line, choices } = obstacle;
  const shared = {
    rule,
    source,
    place: { file: portablePath(file), line },
    choices: stateToJson(choices),
  };
  switch (obstacle.kind) {
    case "guard": {
      const reads = obstacle.reads.map((read) => ({ ...read, value: valueToJson(read.value) }));
      return { kind: "guard", ...shared, value: valueToJson(obstacle.value), reads };
    }
    case "choice": {
      const { name, value, offered } = obstacle;
      const shown = offered.slice(0, MOST.offered).map((one) => valueToJson(one));
      return {
        kind: "choice",
        ...shared,
        name,
        value: valueToJson(value),
        offered: shown,
        offeredCount: offered.length,
      };
    }
    case "empty":
      return { kind: "empty", ...shared };
  }
}

export function unexplainedToJson(
  { model, instance }: TransitionSystem,
  impasse: Impasse,
  { state, nearest, differences, obstacles, enabled, hints, stopped }: Explanation,
): UnexplainedLine {
  const { line, text, rule, choices, state: fields } = impasse.step;
  const step = JSON.parse(
    JSON.stringify({ rule, choices, state: fields }),
  ) as UnexplainedLine["step"];
  const written = text ?? JSON.stringify(step);
  const run = impasse.runTo(state);
  const cut = Math.max(0, run.trace.length - 1 - MOST.steps);
  return {
    line,
    text: clipped(written, MOST.characters),
    step,
    candidates: impasse.stateCount,
    state: stateToJson(state),
    trace: withLines(traceToJson(model, instance, run.trace.slice(cut)), {
      lines: run.lines.slice(cut),
    }),
    omitted: run.omitted + cut,
    nearest: nearest ? { ...actionToJson(nearest), state: stateToJson(nearest.state) } : null,
    differences,
    obstacles: obstacles.slice(0, MOST.obstacles).map(obstacleToJson),
    enabled: enabled.map(actionToJson),
    hints,
    ...(stopped && { stopped }),
  };
}
