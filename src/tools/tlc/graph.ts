/** Streams TLC's whole state graph, decoded while TLC writes it. */
import path from "node:path";
import { labelsFor } from "../../compiler/targets/tla/labels.js";
import type { Action } from "../../graph/action.js";
import type { GraphSink } from "../../graph/compare/difference.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import { formatCount, type RunControl, stateLimitError } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { PACKAGE_ROOT } from "../../support/paths.js";
import { withTemporaryDirectory } from "../../support/temporary.js";
import { tlaModule } from "../../compiler/targets/tla/module.js";
import { DotReader } from "./dot.js";
import { failureOf } from "./error-location.js";
import { type Job, runJob, type SpecOptions } from "./job.js";
import { readWhileWritten } from "./pipe.js";
import { StateReader } from "./states.js";

const STATES_PER_REPORT = 1000;
/** Our DOT writer. Unlike TLC's, it prints shared values once, but Java must compile it first. */
const WRITER = path.join(PACKAGE_ROOT, "templates", "tla", "GraphWriter.java");

/** Returns true once `sink` has the whole graph, or false if our writer did not start. */
function streamJob(
  job: Job,
  ownWriter: boolean,
  sink: GraphSink,
  control: RunControl,
): Promise<boolean> {
  const { model } = tlaModule(job.ir);
  const labels = job.labels?.(model.names.scope.inner());
  const dot = new DotReader(new StateReader(model), sink, new Map(labels?.actions));
  const { maxStates = Infinity, signal } = control;
  control.progress?.("TLC: starting");
  return withTemporaryDirectory(async (directory) => {
    const file = path.join(directory, "graph.dot");
    const { result: report, rest } = await readWhileWritten(
      file,
      (failed) =>
        runJob(
          job,
          ownWriter ? { through: [WRITER, file] } : { args: ["-dump", "dot,actionlabels", file] },
          {
            ...control,
            progress: undefined,
            signal: signal ? AbortSignal.any([signal, failed]) : failed,
          },
        ),
      (line) => {
        const before = dot.states;
        dot.take(line);
        if (dot.states > maxStates) throw stateLimitError(maxStates);
        if (dot.states > before && dot.states % STATES_PER_REPORT === 1)
          control.progress?.(`TLC: ${formatCount(dot.states)} states`);
      },
    );
    if (ownWriter && !report.hasBegun && dot.states === 0) return false;
    if (!report.passed) throw await failureOf(report, job, control);
    dot.take(rest);
    if (!dot.complete || dot.states !== report.states)
      throw new NoVerdictError(
        `TLC's graph was cut short: it has ${dot.states} of the ${report.states} states that TLC found`,
      );
    return true;
  });
}

interface GraphOptions extends SpecOptions {
  readonly actions?: readonly Action[];
  /** Whether the graph is large enough to try our own DOT writer first. */
  readonly isLarge?: boolean;
}

/** Gives `sink` the instance's whole graph, or throws. No property is checked. */
export async function streamTlcGraph(
  ir: ModelIR,
  instance: Instance,
  { tlc, spec, actions = [], isLarge = false }: GraphOptions,
  sink: GraphSink,
  control: RunControl = {},
): Promise<void> {
  const byNext = spec !== undefined && instance.rules.length === ir.rules.length;
  const labels: Job["labels"] = ir.rules.some(({ hasArgument }) => hasArgument)
    ? (scope) => labelsFor(tlaModule(ir).model, instance.rules, actions, { scope, byNext })
    : undefined;
  const job = { ir, instance: { ...instance, properties: [] }, tlc, spec, labels };
  if (isLarge && (await streamJob(job, true, sink, control))) return;
  await streamJob(job, false, sink, control);
}
