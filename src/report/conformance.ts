/** The result of `conform`: its types, and its runs and coverage as JSON and as text. */
import { inspect } from "node:util";
import type { Driven } from "../conformance/drive/drive.js";
import { type Reason, REASONS, type Untaken } from "../conformance/drive/ledger.js";
import type { Planner } from "../conformance/drive/planner.js";
import { type Fault, showEdge } from "../conformance/drive/runner.js";
import type { Diverged } from "../conformance/drive/shrink.js";
import { type Edge, pathTo } from "../conformance/drive/step-graph.js";
import type { Followed } from "../conformance/drive/tracker.js";
import { type FieldDifference, showDifference } from "../conformance/observation.js";
import { changesOf, showChange } from "../graph/changes.js";
import { formatCount, plural } from "../support/control.js";
import { type JsonObject, valueToJson } from "../support/json-values.js";
import type { Counterexample, Step, StepAction } from "./result.js";
import { stateToJson, violationToJson } from "./to-json.js";

const LISTED = 100;
const SHOWN_UNTAKEN = 3;
const SHOWN_STEPS = 40;

/** In transitions, as `explore` counts them. */
export interface Coverage {
  readonly taken: number;
  /** If the graph is too large to search whole, the number found so far, which exceeds `taken`. */
  readonly of: number;
}

export interface DrivenStep extends Step {
  /** The step that the driver was asked for, if the system chose otherwise. */
  readonly asked?: StepAction;
}

export interface Divergence {
  /** All of the below, for people. */
  readonly message: string;
  readonly kind: Fault["kind"];
  readonly call: Fault["call"];
  /** The last step that the driver was asked for. Its rule is null for the initial state. */
  readonly step: StepAction;
  /** How the system differs from the last state of `trace`. Empty if a call failed. */
  readonly differences: readonly FieldDifference[];
  /** What the call threw, or an error that says how long it hung. */
  readonly cause?: unknown;
  /** The model's run, from its initial state to the step that diverges. */
  readonly trace: readonly DrivenStep[];
}

export interface UntakenTransition extends StepAction {
  readonly reason: Reason;
  /** The step that the system took when it was asked for this one. */
  readonly instead?: Step;
  readonly before: JsonObject;
  readonly after: JsonObject;
}

export interface ConformResult {
  readonly divergence: Divergence | null;
  readonly coverage: Coverage;
  /** Whether the graph was searched whole, so that `coverage.of` is exact. */
  readonly wholeGraph: boolean;
  /** The first hundred transitions that were not taken. Those that were asked for come first. */
  readonly untaken: readonly UntakenTransition[];
  /** A run of the model that breaks a safety property, at a step that the system took too. */
  readonly violation: Counterexample | null;
  readonly runs: number;
  readonly steps: number;
  /** The coverage, and why it is not full, for people. */
  readonly summary: string;
}

function actionOf({ rule, argument, choices }: Edge): StepAction {
  if (rule === null) return { rule };
  const given = argument === undefined ? {} : { argument: valueToJson(argument) };
  return { rule, ...given, choices: stateToJson(choices) };
}

export const edgeToJson = (edge: Edge): Step => ({
  ...actionOf(edge),
  state: stateToJson(edge.to.state),
});

export function showCoverage({ taken, of }: Coverage, wholeGraph: boolean, runs: number): string {
  const total = `${wholeGraph ? "" : "at least "}${plural(of, "transition")}`;
  return `${formatCount(taken)} of ${total} taken, in ${plural(runs, "run")}`;
}

const isOtherwise = ({ asked, taken }: Followed): boolean => showEdge(asked) !== showEdge(taken);

function showCause(cause: unknown): string {
  if (typeof cause === "string") return cause;
  return cause instanceof Error ? String(cause) : inspect(cause);
}

function headlineOf({ kind, call, step, cause }: Fault): string {
  const last = !step || step.asked.rule === null ? "start" : showEdge(step.asked);
  if (kind === "differs") return `The system differs from the model after ${last}:`;
  const subject = call === "stop" ? call : call === "observe" ? `observe, after ${last},` : last;
  return kind === "throws"
    ? `The driver's ${subject} threw ${showCause(cause)}`
    : `The driver's ${subject} gave ${(cause as Error).message}; callTimeout sets that limit.`;
}

function runLines(steps: readonly Followed[]): string[] {
  const lines = steps.map((step, index) => {
    const { from, to, rule } = step.taken;
    const asked = isOtherwise(step) ? `, when asked for ${showEdge(step.asked)}` : "";
    const changes = rule === null ? [] : changesOf(from.state, to.state).map(showChange);
    const title = `  ${index + 1}. ${showEdge(step.taken)}${asked}`;
    return [title, ...changes.map((change) => `       ${change}`)].join("\n");
  });
  return lines.length > SHOWN_STEPS ? [lines[0], "  …", ...lines.slice(-SHOWN_STEPS)] : lines;
}

function divergenceOf({ steps: explained, fault }: Diverged): Divergence {
  const { kind, call, step, differences, instead } = fault;
  const steps = step ? [...explained, step] : explained;
  const message = [
    headlineOf(fault),
    ...differences.map((difference) => `  ${showDifference(difference)}`),
    ...(instead
      ? [`It did as ${showEdge(instead)} would. If it may overrule a choice, set strict: false.`]
      : []),
    `The model's run, of ${plural(steps.length - 1, "step")}:`,
    ...runLines(steps),
  ].join("\n");
  return {
    message,
    kind,
    call,
    step: actionOf(steps[steps.length - 1].asked),
    differences,
    ...(kind !== "differs" && { cause: fault.cause }),
    trace: steps.map((one) => ({
      ...edgeToJson(one.taken),
      ...(isOtherwise(one) && { asked: actionOf(one.asked) }),
    })),
  };
}

function untakenToJson({ edge, reason, instead }: Untaken): UntakenTransition {
  return {
    ...actionOf(edge),
    reason,
    ...(instead && { instead: edgeToJson(instead) }),
    before: stateToJson(edge.from.state),
    after: stateToJson(edge.to.state),
  };
}

const WHY: Record<Reason, string> = {
  "ignored-choice":
    "where the system went against a choice that the driver read (strict: true makes that a divergence)",
  "chose-otherwise": "where the system chose otherwise",
  ambiguous: "where observe does not tell which state the system is in",
  diverged: "where the system diverged",
  "not-reached": "that no run reached",
};

function untakenLines(untaken: readonly Untaken[]): string[] {
  const example = ({ edge, instead }: Untaken): string => {
    const way = pathTo(edge.from).slice(1);
    const shown = [...(way.length > 8 ? ["…"] : []), ...way.slice(-8).map(({ rule }) => rule)];
    const where = way.length > 0 ? `after ${shown.join(", ")}` : "in an initial state";
    return `  ${showEdge(edge)}, ${where}${instead ? `\n    it took ${showEdge(instead)}` : ""}`;
  };
  return REASONS.flatMap((reason) => {
    const own = untaken.filter((one) => one.reason === reason);
    if (own.length === 0) return [];
    const examples = own.slice(0, SHOWN_UNTAKEN).map(example);
    return [`${formatCount(own.length)} ${WHY[reason]}, such as:`, ...examples];
  });
}

export function conformResultOf(planner: Planner, driven: Driven): ConformResult {
  const { graph, ledger } = planner;
  const { model, instance } = graph.system;
  const { runs, steps, diverged, violation } = driven;
  const coverage = planner.coverage();
  const untaken = ledger.untaken(graph);
  return {
    divergence: diverged && divergenceOf(diverged),
    coverage,
    wholeGraph: graph.isWhole,
    untaken: untaken.slice(0, LISTED).map(untakenToJson),
    violation: violation && violationToJson(model, instance, violation),
    runs,
    steps,
    summary: [
      `${showCoverage(coverage, graph.isWhole, runs)}.`,
      ...untakenLines(untaken),
      ...(violation ? [`The model and the system both violate ${violation.property}.`] : []),
    ].join("\n"),
  };
}
