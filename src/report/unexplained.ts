/** Describes the line of a log that no run explains, for all output formats. */
import { isDeepStrictEqual } from "node:util";
import { type FieldDifference, showDifference } from "../conformance/observation.js";
import { showObstacle } from "../conformance/obstacle-text.js";
import { formatCount } from "../support/control.js";
import { unlessThrows } from "../support/errors.js";
import { type Json, valueFromJson } from "../support/json-values.js";
import { clipped } from "../support/printable.js";
import { briefState } from "./brief.js";
import type { Check, LogObstacle, Report, UnexplainedLine } from "./result.js";
import { type ProblemText, rulePlace, titleOf, viewTrace } from "./traces.js";
import { placeText } from "./wording.js";

const SHOWN_CAUSES = 6;
const SHOWN_ENABLED = 3;

/** The first few, indented. */
function listed(lines: readonly string[], most = SHOWN_CAUSES): string[] {
  const more = lines.length > most ? ["and more"] : [];
  return [...lines.slice(0, most), ...more].map((line) => `  ${line}`);
}

/** It names the rule and the choices only where the log does not. */
function obstacleLine(obstacle: LogObstacle, { step }: UnexplainedLine): string {
  const { rule, choices, place } = obstacle;
  const isKnown = step.rule && Object.keys(choices).every((name) => name in (step.choices ?? {}));
  const cause = showObstacle(obstacle, (json) => valueFromJson(json as Json));
  return `${placeText(place)}: ${cause}${isKnown ? "" : `, in ${clipped(titleOf({ rule, choices }))}`}`;
}

/** Cuts both values short, unless that would hide how they differ. */
function brief(difference: FieldDifference): FieldDifference {
  const [model, observed] = [difference.model, difference.observed].map(
    (one) => one && clipped(one),
  );
  return model === observed ? difference : { ...difference, model, observed };
}

function causeLines(found: UnexplainedLine): string[] {
  const { step, nearest, differences, obstacles, enabled, hints, stopped } = found;
  const advice = hints.slice(0, SHOWN_CAUSES).map((hint) => `Note: ${hint}.`);
  if (stopped && !nearest && obstacles.length === 0) return [`The cause was not found: ${stopped}`];
  if (nearest)
    return [
      `The nearest step is ${clipped(titleOf(nearest))}, but its state differs:`,
      ...listed(differences.map((difference) => showDifference(brief(difference), "the log"))),
      ...advice,
    ];
  const hasChoices = Object.keys(step.choices ?? {}).length > 0;
  const subject = step.rule
    ? `${clipped(titleOf({ ...step, rule: step.rule }))} is not enabled`
    : `No rule is enabled${hasChoices ? " with these choices" : ""}`;
  return [
    subject + (obstacles.length > 0 ? ":" : "."),
    ...listed(obstacles.map((obstacle) => obstacleLine(obstacle, found))),
    ...advice,
    ...(enabled.length > 0 ? ["Among the steps that are enabled:"] : []),
    ...listed([...new Set(enabled.map((one) => clipped(titleOf(one))))], SHOWN_ENABLED),
  ];
}

function stateLines({ line, candidates, state }: UnexplainedLine): string[] {
  const several =
    candidates > 1
      ? [
          `${formatCount(candidates)} states explain the log before line ${line}; this run leads to the nearest.`,
        ]
      : [];
  return [...several, `The state before line ${line}:`, ...briefState(state)];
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
        `Line ${line}: ${clipped(text.replaceAll("\t", " "))}`,
        ...(isMapped ? [`Its step: ${clipped(json)}`] : []),
        ...causeLines(found),
        "",
        ...(trace.length > 1 ? ["The run before it:"] : []),
      ],
      runs: [viewTrace(report, trace, omitted)],
      isBrief: true,
      notes: stateLines(found),
    },
  ];
}
