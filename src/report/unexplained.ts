/** Describes the line of a log that no run explains, for all output formats. */
import { isDeepStrictEqual } from "node:util";
import { showDifference } from "../conformance/observation.js";
import { showChange, wholeState } from "../graph/changes.js";
import { showValue } from "../runtime/show.js";
import { formatCount } from "../support/control.js";
import { unlessThrows } from "../support/errors.js";
import { type Json, valueFromJson } from "../support/json-values.js";
import type { Check, LogObstacle, Report, UnexplainedLine } from "./result.js";
import { fieldsOf, type ProblemText, rulePlace, titleOf, viewTrace } from "./traces.js";
import { placeText } from "./wording.js";

const SHOWN_CAUSES = 10;
const SHOWN_LENGTH = 200;

const clipped = (text: string): string =>
  text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text;

const shown = (json: Json): string => clipped(showValue(valueFromJson(json)));

/** The first few, indented. */
function listed(lines: readonly string[]): string[] {
  const more = lines.length > SHOWN_CAUSES ? ["and more"] : [];
  return [...lines.slice(0, SHOWN_CAUSES), ...more].map((line) => `  ${line}`);
}

function causeOf(obstacle: LogObstacle): string {
  const source = `\`${clipped(obstacle.source)}\``;
  switch (obstacle.kind) {
    case "guard": {
      const reads = obstacle.reads.map((read) => `${read.source} = ${shown(read.value)}`);
      return `${source} is ${shown(obstacle.value)}${reads.length > 0 ? `, where ${reads.join(", ")}` : ""}`;
    }
    case "choice": {
      const { name, value, offered, offeredCount } = obstacle;
      const others = [...offered.map(shown), ...(offeredCount > offered.length ? ["…"] : [])];
      const rest = offered.length > 0 ? `only ${others.join(", ")}` : "as it is empty";
      return `${source} does not offer ${name} = ${shown(value)}, ${rest}`;
    }
    case "empty":
      return `${source} is empty`;
  }
}

/** It names the rule and the choices only where the log does not. */
function obstacleLine(obstacle: LogObstacle, { step }: UnexplainedLine): string {
  const { rule, choices, place } = obstacle;
  const isKnown = step.rule && Object.keys(choices).every((name) => name in (step.choices ?? {}));
  return `${placeText(place)}: ${causeOf(obstacle)}${isKnown ? "" : `, in ${titleOf({ rule, choices })}`}`;
}

function causeLines(found: UnexplainedLine): string[] {
  const { step, nearest, differences, obstacles, enabled, hints, stopped } = found;
  const advice = hints.slice(0, SHOWN_CAUSES).map((hint) => `Note: ${hint}.`);
  if (stopped && !nearest && obstacles.length === 0) return [`The cause was not found: ${stopped}`];
  if (nearest)
    return [
      `The nearest step is ${titleOf(nearest)}, but its state differs:`,
      ...listed(differences.map((difference) => showDifference(difference, "the log"))),
      ...advice,
    ];
  const hasChoices = Object.keys(step.choices ?? {}).length > 0;
  const subject = step.rule
    ? `${titleOf({ ...step, rule: step.rule })} is not enabled`
    : `No rule is enabled${hasChoices ? " with these choices" : ""}`;
  return [
    subject + (obstacles.length > 0 ? ":" : "."),
    ...listed(obstacles.map((obstacle) => obstacleLine(obstacle, found))),
    ...advice,
    ...(enabled.length > 0 ? ["Among the steps that are enabled:"] : []),
    ...listed([...new Set(enabled.map(titleOf))]),
  ];
}

function stateLines({ line, candidates, state, trace }: UnexplainedLine): string[] {
  const several =
    candidates > 1
      ? [
          `${formatCount(candidates)} states explain the log before line ${line}; this run leads to the nearest.`,
        ]
      : [];
  if (trace.length === 1) return several;
  const fields = wholeState(fieldsOf(state)).map((field) => `  ${showChange(field)}`);
  return [...several, `The state before line ${line}:`, ...fields];
}

export function unexplainedProblems(
  report: Report,
  { unexplained: found, log }: Check,
): ProblemText[] {
  if (!found) return [];
  const { line, text, step, trace, omitted, obstacles, nearest } = found;
  const json = JSON.stringify(step);
  const isMapped =
    !isDeepStrictEqual(
      unlessThrows(() => JSON.parse(text)),
      step,
    ) && !text.endsWith("…");
  return [
    {
      headline: `no run explains line ${line} of ${log?.file ?? "the log"}`,
      place: obstacles.at(0)?.place ?? rulePlace(report, nearest?.rule ?? step.rule ?? null),
      lead: [
        `Line ${line}: ${text}`,
        ...(isMapped ? [`Its step: ${clipped(json)}`] : []),
        ...causeLines(found),
        "",
        "The run before it:",
      ],
      runs: [viewTrace(report, trace, omitted)],
      notes: stateLines(found),
    },
  ];
}
