/** What `stdform step` prints on the terminal. */
import { showChange } from "../../graph/changes.js";
import type { CalculusSide, Offered, ShownStep, ShownSteps, ShownTerm } from "./json.js";

const MARGIN = 14;

function labelled(label: string, lines: readonly string[]): string[] {
  return lines.map((line, i) => `  ${i === 0 ? label : ""}`.padEnd(MARGIN) + line);
}

/** Prints one process per line, and marks those that `other` lacks. */
function termLines(
  { environment, processes, hidden }: ShownTerm,
  other: ShownTerm,
  mark: string,
): string[] {
  return [
    `${environment} (`,
    ...processes.map(
      (process, i) =>
        `${other.processes.includes(process) ? " " : mark} ${i === 0 ? " " : "|"} ${process}`,
    ),
    `) \\ {${hidden.join(", ")}}`,
  ];
}

function calculusLines(side: CalculusSide): string[] {
  const { before, after, action, derivation, axioms, evaluation } = side;
  return [
    ...labelled("before", termLines(before, after, "−")),
    ...labelled("derivation", [
      `${action} by ${derivation}`,
      ...axioms.map(({ rule, subject }) => `${rule}: ${subject}`),
    ]),
    ...labelled("evaluation", evaluation.length > 0 ? [evaluation.join(", ")] : []),
    ...labelled("after", termLines(after, before, "+")),
  ];
}

function modelLines(model: ShownStep["model"]): string[] {
  if (!model) return ["no rule takes this step"];
  return [model.rule ?? "an initial state", ...model.changes.map(showChange)];
}

function offerLine({ name, inModel, inCalculus, location }: Offered): string {
  const note = !inModel ? ", only in the calculus" : "";
  return `  ${name.padEnd(8)} ${inCalculus ? `at ${location}${note}` : "only in the model"}`;
}

export function stepLines({ ok, steps, next }: ShownSteps): string[] {
  const shown = steps.flatMap(({ name, calculus, model }, i) => [
    `Step ${i}: ${name}`,
    ...(calculus ? calculusLines(calculus) : labelled("calculus", ["no such step"])),
    ...labelled("model", modelLines(model)),
    "",
  ]);
  if (!ok) return [...shown, "Only one side takes this step, so the path ends here."];
  if (next.length === 0) return [...shown, "Neither side has a further step."];
  return [...shown, "Next steps:", ...next.map(offerLine)];
}
