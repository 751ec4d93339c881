/** Maps a TLC evaluation error to its line in the model, by the call stack and the source map. */
import { tlaModule } from "../../compiler/targets/tla/module.js";
import type { Origin } from "../../compiler/targets/tla/source-map.js";
import type { State } from "../../graph/instance.js";
import { showState } from "../../runtime/show.js";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { showPlace } from "../../support/source.js";
import { causeOf } from "./error-cause.js";
import { type Job, runJob } from "./job.js";
import { CODE } from "./messages.js";
import { probeOf } from "./error-probe.js";
import type { TlcReport } from "./report.js";
import { StateReader } from "./states.js";
import { readTrace } from "./trace.js";

const SHOWN_LENGTH = 600;
/** Extra states allowed to the probe run, since the search order varies with the workers. */
const PROBE_MARGIN = 100_000;
const FRAME = /^\d+\. Line (\d+), column (\d+) to line (\d+), column (\d+) in (\w+)$/gm;
const PLACE = /line \d+, col \d+ to line \d+, col \d+ of module \w+/g;
const PREAMBLE = /^(TLC threw an unexp|This was probably|See the User Out|The exception was).*/gm;
const JAVA_CLASS = /[\w.$]+Exception: /g;
const INITIAL_STATE = "While working on the initial state:\n";

/** The frames of TLC's call stack that are in the generated module, outermost first. */
function stackOf(report: TlcReport, job: Job): Origin[] {
  const { model, text } = tlaModule(job.ir);
  const stack = report.errors.find(({ code }) => code === CODE.callStack)?.text ?? "";
  return [...stack.matchAll(FRAME)].flatMap((frame) => {
    if (frame[5] !== model.names.module) return [];
    // TLC's positions count from 1, and the end is inclusive.
    const [line, column, endLine, endColumn] = frame.slice(1, 5).map((part) => Number(part) - 1);
    const end = { line: endLine, column: endColumn + 1 };
    return model.sources.originOf(text, { line, column }, end) ?? [];
  });
}

/** TLC's error message on one line, without its positions and Java class names. */
function errorText(report: TlcReport): string {
  return report.errors[0].text
    .split(INITIAL_STATE)[0]
    .replace(PREAMBLE, "")
    .replace(JAVA_CLASS, "")
    .replace(PLACE, "")
    .replace(/^Evaluating (invariant \w+|assumption\s*) failed\./, "")
    .replace(/\s+/g, " ")
    .replace(/^[ :]+| $/g, "");
}

function stateOf(report: TlcReport, job: Job): State | null {
  const reader = new StateReader(tlaModule(job.ir).model);
  const initial = report.errors[0].text.split(INITIAL_STATE).at(1);
  try {
    if (initial !== undefined) return reader.state(initial);
    return readTrace(report.trace, reader).trace.at(-1)?.state ?? null;
  } catch (error) {
    if (error instanceof NoVerdictError) return null;
    throw error;
  }
}

function explain(report: TlcReport, job: Job, stack = stackOf(report, job)): string {
  const said = errorText(report);
  return (
    causeOf(said, stack.at(-1)?.exprs.at(0), tlaModule(job.ir).model.names) ??
    `it says, counting indices from 1: ${said.slice(0, SHOWN_LENGTH)}`
  );
}

function located(
  report: TlcReport,
  job: Job,
  state: State | null,
  labels?: ReadonlyMap<string, string>,
): NoVerdictError | null {
  const stack = stackOf(report, job);
  const innermost = stack.at(-1);
  if (!innermost) return null;
  const { owner, exprs } = innermost;
  // An invariant of an initial state is evaluated inside the frames of Init.
  const caller = stack.findLast((frame) => !frame.owner.isCalled)?.owner ?? owner;
  const label = labels?.get(caller.label) ?? caller.label;
  const what = caller === owner ? label : `${owner.label}, called by ${label}`;
  const place = showPlace(exprs.find(({ span }) => span)?.span ?? owner.span);
  const cause = explain(report, job, stack);
  const shown = state && label !== "init" ? `\n  in the state\n${showState(state)}` : "";
  return new NoVerdictError(`${place}: TLC could not evaluate ${what}: ${cause}${shown}`);
}

async function probed(
  first: TlcReport,
  job: Job,
  control: RunControl,
): Promise<NoVerdictError | null> {
  const probe = probeOf(job);
  const progress = (text: string): void => control.progress?.(`${text}; locating an error`);
  const maxStates = 2 * first.states + PROBE_MARGIN;
  try {
    const report = await runJob(probe.job, {}, { ...control, progress, maxStates });
    if (!report.couldNotEvaluate) return null;
    // TLC gives no state for an error in a constraint. The first run's state may belong to another
    // error.
    const isSame = explain(report, probe.job) === explain(first, job, stackOf(report, probe.job));
    const state = stateOf(report, probe.job) ?? (isSame ? stateOf(first, job) : null);
    return located(report, probe.job, state, probe.labels);
  } catch (error) {
    throwIfStopped(control);
    if (error instanceof NoVerdictError) return null;
    throw error;
  }
}

/** Why a run that did not pass has no verdict. Locating the error may take another TLC run. */
export async function failureOf(
  report: TlcReport,
  job: Job,
  control: RunControl,
): Promise<NoVerdictError> {
  // A module given by `--spec` has no source map, so TLC's own positions are reported.
  if (job.spec !== undefined || !report.couldNotEvaluate) return report.failure();
  const found = located(report, job, stateOf(report, job)) ?? (await probed(report, job, control));
  if (found) return found;
  const said = errorText(report);
  const cause = causeOf(said, undefined, tlaModule(job.ir).model.names);
  return cause
    ? new NoVerdictError(`TLC could not evaluate the model: ${cause}`)
    : report.failure();
}
