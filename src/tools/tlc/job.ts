/** One run of TLC on one instance, in a folder of its own. */
import { availableParallelism } from "node:os";
import path from "node:path";
import { refinedModels } from "../../compiler/analysis/properties.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { RunControl } from "../../support/control.js";
import { messageOf, UsageError } from "../../support/errors.js";
import { type TextFile, writeFiles } from "../../support/files.js";
import { displayPath } from "../../support/paths.js";
import { withTemporaryDirectory } from "../../support/temporary.js";
import { readText } from "../../support/text.js";
import { instanceFiles, type InstanceOptions } from "../../compiler/targets/tla/instance.js";
import { refinedModules, tlaModule } from "../../compiler/targets/tla/module.js";
import { needsOneWorker } from "./known-bugs.js";
import type { Tlc } from "./find.js";
import { runJava } from "./java.js";
import { type Message, messageReader } from "./messages.js";
import { TlcReport } from "./report.js";

export interface SpecOptions {
  readonly tlc: Tlc;
  /** A .tla file to use in place of a freshly generated module. */
  readonly spec?: string;
}

export interface Job
  extends
    SpecOptions,
    Pick<
      InstanceOptions,
      | "labels"
      | "sought"
      | "overrides"
      | "safetyOnly"
      | "locateSelfLoop"
      | "invariantsAsConstraints"
    > {
  readonly ir: ModelIR;
  readonly instance: Instance;
}

/** How to start TLC, where that differs from an ordinary run. */
export interface Launch {
  readonly distributed?: boolean;
  /** A Java source file that runs TLC, and its own arguments. */
  readonly through?: readonly [string, ...string[]];
  readonly args?: readonly string[];
  readonly properties?: Readonly<Record<string, string | number>>;
  readonly onMessage?: (message: Message) => void;
}

const PROGRESS_SECONDS = 2;
/**
 * A local TLC reports its state count only once a minute. A state limit up to this value is
 * enforced by a constraint in the spec; a higher limit is checked at each report.
 */
const MAX_LIMIT_IN_SPEC = 1_000_000;

/** TLC finds a module by its name, which need not be that of the user's file. */
function givenModule(file: string): { name: string; text: string } {
  let text: string;
  try {
    text = readText(file);
  } catch (error) {
    throw new UsageError(`cannot read ${displayPath(path.resolve(file))}: ${messageOf(error)}`);
  }
  const name = /-{4,}\s*MODULE\s+(\w+)/.exec(text)?.[1];
  if (!name) throw new UsageError(`${displayPath(path.resolve(file))} is not a TLA+ module`);
  return { name, text };
}

/** The job's files. The last is the module that TLC is started on, after its .cfg file. */
export function jobFiles({ ir, instance, spec, ...rest }: Job, maxStates?: number): TextFile[] {
  const { model, text } = tlaModule(ir);
  for (const one of spec === undefined ? [ir, ...refinedModels(ir)] : []) {
    const { tooLarge } = tlaModule(one).model;
    if (tooLarge) throw tooLarge;
  }
  const module = spec === undefined ? { name: model.names.module, text } : givenModule(spec);
  const options = { ...rest, name: `MC${module.name}`, extending: module.name, maxStates };
  const files = instanceFiles(model, instance, options).toReversed();
  return [{ path: `${module.name}.tla`, text: module.text }, ...refinedModules(ir), ...files];
}

export const workerCount = (control: RunControl): number =>
  control.workers ?? availableParallelism();

export const workersFor = (job: Job, control: RunControl): number =>
  needsOneWorker(job) ? 1 : workerCount(control);

export function runJob(job: Job, launch: Launch, control: RunControl): Promise<TlcReport> {
  return withTemporaryDirectory(async (directory) => {
    const { maxStates = Infinity } = control;
    // A distributed TLC has no TLCGet, but reports its count often.
    const inSpec = !launch.distributed && maxStates <= MAX_LIMIT_IN_SPEC;
    const files = jobFiles(job, inSpec ? maxStates : undefined);
    writeFiles(directory, files);
    const report = new TlcReport(control);
    const local = ["-workers", String(workersFor(job, control)), "-lncheck", "final"];
    const [main, ...own] = launch.through ?? [
      launch.distributed ? "tlc2.tool.distributed.TLCServer" : "tlc2.TLC",
    ];
    control.progress?.("TLC: starting");
    report.exitCode = await runJava(
      {
        tlc: job.tlc,
        directory,
        main,
        // A fixed fingerprint function makes runs repeatable, and checkpoints need it.
        args: [
          ...own,
          ...["-tool", "-deadlock", "-fp", "0", ...(launch.distributed ? [] : local)],
          ...(launch.args ?? []),
          files[files.length - 1].path,
        ],
        properties: {
          // Only versions after 2.19 support this property.
          "tlc2.TLC.progressInterval": PROGRESS_SECONDS,
          "tlc2.tool.distributed.TLCServer.report": PROGRESS_SECONDS * 1000,
          "tlc2.TLCGlobals.chkpt": 0,
          ...(job.spec ? { "TLA-Library": path.dirname(path.resolve(job.spec)) } : {}),
          ...launch.properties,
        },
        onLine: messageReader((message) => {
          report.take(message);
          launch.onMessage?.(message);
        }),
      },
      control,
    );
    return report;
  });
}
