/**
 * Prepares a report's runs for display, showing each step by what it changes: counterexamples, runs
 * cut off by the constraint, and witnesses of reachability (`sometimes`).
 */
import { showApplied, showStep } from "../graph/action.js";
import { type ValueChange, changesOf, showChange, wholeState } from "../graph/changes.js";
import { type CoreProperty, fairnessOf } from "../properties/core.js";
import { shapeOf } from "../properties/lowering.js";
import type { ChartEvent } from "../runtime/index.js";
import { plural } from "../support/control.js";
import { type Json, type JsonObject, valueFromJson } from "../support/json-values.js";
import { briefState } from "./brief.js";
import type { Check, Counterexample, CutRun, Place, Report, Step, Witness } from "./result.js";

export interface StepView {
  /** The rule with its choices, or "initial state". */
  readonly title: string;
  /** The title without choices, for narrow layouts. */
  readonly label: string;
  readonly place: Place | null;
  /** The whole state in the first step, and afterwards only what changed. */
  readonly changes: readonly ValueChange[];
  readonly state: JsonObject;
  readonly events: readonly ChartEvent[];
}

export interface Problem {
  readonly check: Check;
  /** The property that it is about, if it is about one. */
  readonly property?: string;
  /** The property whose rank is wrong, if that is the problem. */
  readonly rankOf?: string;
  /** One line that names the rule, where a rule is to blame. */
  readonly headline: string;
  readonly place: Place | null;
  /** Shown before the runs. */
  readonly lead?: readonly string[];
  readonly runs: readonly (readonly StepView[])[];
  /** Whether text shows only the last steps of a run, each in two lines. A page shows them all. */
  readonly isBrief?: boolean;
  /** Shown after the runs. */
  readonly notes: readonly string[];
}

export type ProblemText = Omit<Problem, "check">;

const fieldsOf = (state: JsonObject): Record<string, unknown> =>
  valueFromJson(state) as Record<string, unknown>;

/** The changes from `before` to `state`, or all of `state` if there is no `before`. */
const changesTo = (state: JsonObject, before?: JsonObject | null): ValueChange[] =>
  before ? changesOf(fieldsOf(before), fieldsOf(state)) : wholeState(fieldsOf(state));

export const applied = (name: string, values: readonly Json[] = []): string =>
  showApplied(
    name,
    values.map((value) => valueFromJson(value)),
  );

/** A step's label, such as "Enter(2)"; null for an initial state. */
export const stepLabel = ({ rule, argument }: Pick<Step, "rule" | "argument">): string | null =>
  rule === null ? null : applied(rule, argument === undefined ? [] : [argument]);

/** A step's title, such as `Enter(p: 2, ticket: 5)`, or its label if it has no choices. */
export function titleOf(step: Pick<Step, "rule" | "argument" | "choices">): string {
  const { rule, argument } = step;
  if (rule === null) return "initial state";
  // Convert each value separately, since interning the record could reorder its keys.
  const choices = Object.entries(step.choices ?? {}).map(
    ([name, value]) => [name, valueFromJson(value)] as const,
  );
  return showStep({
    rule,
    argument: valueFromJson(argument),
    choices: Object.fromEntries(choices),
  });
}

export function rulePlace(report: Report, rule: string | null): Place | null {
  return report.model.rules.find(({ name }) => name === rule)?.place ?? null;
}

function lineText({ rule, line }: Step): string {
  if (rule === null || line === undefined) return "";
  return line === null ? ", hidden" : `, line ${line}`;
}

/** `omitted` steps lead to the start of `trace`. */
export function viewTrace(report: Report, trace: readonly Step[], omitted = 0): StepView[] {
  const views = trace.map((step, index) => ({
    title: titleOf(step) + lineText(step),
    label: stepLabel(step) ?? "initial state",
    place: rulePlace(report, step.rule),
    changes: changesTo(step.state, trace[index - 1]?.state),
    state: step.state,
    events: step.events ?? [],
  }));
  if (omitted === 0) return views;
  const title = `the state after ${plural(omitted, "step")}`;
  return views.with(0, { ...views[0], title, label: title, place: null, events: [] });
}

function mappingNotes({ model, before, after }: NonNullable<Counterexample["mapped"]>): string[] {
  return [
    `As ${model} sees it, ${before ? "the last step" : "this state"} is:`,
    ...changesTo(after, before).map((change) => `  ${showChange(change)}`),
    before ? `No rule of ${model} takes that step.` : `That is no initial state of ${model}.`,
  ];
}

function neglectNote({
  model,
  rules,
  argument,
  strong,
}: NonNullable<Counterexample["neglected"]>): string {
  const action = rules.map((rule) => stepLabel({ rule, argument })).join(" or ");
  const enabled = strong ? "is enabled again and again" : "stays enabled";
  return `As ${model} sees it, ${action} ${enabled} from then on, and is never taken.`;
}

export function violationProblem(report: Report, violation: Counterexample): ProblemText {
  const { property, trace, loop, mapped, omitted = 0 } = violation;
  const { kind, place = null } = report.verdicts.find(({ name }) => name === property) ?? {};
  const subject = applied(property, violation.arguments);
  const last = trace.at(-1);
  if (!last) {
    const notes = ["No reachable state satisfies it, so the model does less than it is meant to."];
    return { property, headline: `${subject} is never reached`, place, runs: [], notes };
  }
  const where = last.rule === null ? "in an initial state" : `after ${stepLabel(last)}`;
  const stuck = !loop && kind !== undefined && shapeOf(kind)?.form === "progress";
  const notes = stuck ? ["The run is stuck here."] : mapped ? mappingNotes(mapped) : [];
  if (loop?.rule) notes.push(`Then ${titleOf(loop)} leads back to state ${loop.to + 1}, for ever.`);
  else if (loop) notes.push("Then nothing happens, for ever: no fair rule must fire.");
  if (violation.neglected) notes.push(neglectNote(violation.neglected));
  const isOfLog = last.line !== undefined;
  if (isOfLog) notes.push("The last state:", ...briefState(last.state));
  const how = loop
    ? `by an endless run ${loop.rule ? `through ${stepLabel(loop)}` : where}`
    : where;
  return {
    property,
    headline: `${subject} is violated ${how}${lineText(last)} (${plural(omitted + trace.length, "state")})`,
    place: rulePlace(report, loop?.rule ?? last.rule) ?? place,
    runs: [viewTrace(report, trace, omitted)],
    isBrief: isOfLog,
    notes,
  };
}

/** The first witness of each `sometimes`, as a `Problem` so that it is displayed the same way. */
export function witnessesOf(report: Report): Problem[] {
  const all = report.checks.flatMap((check) =>
    (check.witnesses ?? []).map((run): [Check, Witness] => [check, run]),
  );
  return all
    .filter(([, run], i) => all.findIndex(([, other]) => other.property === run.property) === i)
    .map(([check, { property, trace, arguments: values }]) => ({
      check,
      property,
      place: null,
      runs: [viewTrace(report, trace)],
      notes: [],
      headline: `${applied(property, values)} is reached (${plural(trace.length, "state")})`,
    }));
}

function whyUndecided(shape: CoreProperty | null): string {
  switch (shape?.form) {
    case "progress":
      return "Whatever follows may go on for ever.";
    case "temporal":
      return "The run still owes the goal, and may never meet it.";
    case "invariant":
    case "step":
    case "refinement":
    case "reachability":
    case undefined:
      return "Nothing within the constraint settles the property, and what follows might.";
  }
}

export function cutProblem(report: Report, { property, trace }: CutRun): ProblemText {
  const { kind, place = null } = report.verdicts.find(({ name }) => name === property) ?? {};
  const shape = kind ? shapeOf(kind) : null;
  const weaker =
    "If some runs meet the goal within the constraint, withinConstraint: true beside fair " +
    "claims it only of the runs that stay there.";
  const where = stepLabel(trace[trace.length - 1]) ?? "its initial state";
  return {
    property,
    headline: `no verdict on ${property}: the constraint cuts a run at ${where} (${plural(trace.length, "state")})`,
    place,
    runs: [viewTrace(report, trace)],
    notes: [
      `With state ${trace.length} the run leaves the constraint. ${whyUndecided(shape)}`,
      "Widen the constraint, bound the model in its rules, or prove the property.",
      ...(!shape || fairnessOf(shape) ? [weaker] : []),
    ],
  };
}
