/** Keeps TLC's checkpoints in a folder of the user's, so that a long run can be resumed. */
import { existsSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import path from "node:path";
import { restyled } from "../../compiler/targets/tla/module.js";
import {
  checkpointFolder,
  type CheckpointOptions,
  openFolder,
  requireFreshFolder,
} from "../../support/checkpoints.js";
import { formatCount, type RunControl } from "../../support/control.js";
import { UsageError } from "../../support/errors.js";
import { removeIfEmpty, removeOwnFiles, writeWhole } from "../../support/files.js";
import { closureDigest } from "../../support/imports.js";
import { displayPath } from "../../support/paths.js";
import { digestOf, type Sources } from "../../support/source.js";
import { readText } from "../../support/text.js";
import { type Job, jobFiles, type Launch, workersFor } from "./job.js";
import { CODE, countBefore } from "./messages.js";

/** Identifies a checkpoint's run. TLC itself would resume a checkpoint of another specification. */
interface Manifest {
  readonly version: 1 | typeof VERSION;
  /** A hash of the specification, the instance, TLC's version and its mode. */
  readonly digest: string;
  /** A hash of the model's files and of the modules beside a given spec. Absent in version 1. */
  readonly sources?: string;
  /** The number of workers must not change, as TLC keeps one trace file for each. */
  readonly workers: number;
}

const VERSION = 2;
const MANIFEST = "stdform-checkpoint.json";
const STATES = "states";
const DEFAULT_SECONDS = 600;

/** TLC names the folder of a run after the time at which it starts. */
const RUN_FOLDER = /^\d+(-\d\d){5}(\.\d+)?$/;
/** TLC's files in a run's folder: queue, liveness graphs, traces and fingerprints. */
const TLC_FILE =
  /^(\d+|(nodes|ptrs)_\d+|(queue|vars|dgraph_\d+)(\.chkpt|\.tmp)+|MC\w+(-\d+(\.st)?|(\.st|\.fp)|(?=\.(chkpt|tmp)))(\.chkpt|\.tmp)*)$/;
/** Stops TLC from deleting the run's folder at the end. A distributed TLC deletes it regardless. */
const NO_CLEANUP = { "tlc2.tool.ModelChecker.vetoCleanup": "true" };

const digestOfJob = (job: Job, distributed: boolean): string =>
  digestOf([jobFiles(job), job.tlc.version, distributed]);

const listing = (folder: string): string[] =>
  existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];

/** The texts of the modules in a given spec's folder that the spec mentions, directly or not. */
function modulesBeside({ spec }: Job): string[] {
  if (spec === undefined) return [];
  const folder = path.dirname(path.resolve(spec));
  const others = new Set(listing(folder).filter((name) => name !== path.basename(spec)));
  const texts = [readText(spec)];
  for (const text of texts)
    for (const [word] of text.matchAll(/\w+/g))
      if (others.delete(`${word}.tla`))
        texts.push(readFileSync(path.join(folder, `${word}.tla`), "utf8"));
  return texts.slice(1);
}

const runFolders = (folder: string): string[] =>
  listing(path.join(folder, STATES))
    .filter((name) => RUN_FOLDER.test(name))
    .map((name) => path.join(folder, STATES, name));

function isWhole(run: string): boolean {
  const files = listing(run).filter((file) => TLC_FILE.test(file));
  // TLC writes every part as a .tmp file and then renames them, the queue first both times.
  const torn = !files.includes("queue.tmp") && files.some((file) => file.endsWith(".tmp"));
  return files.includes("queue.chkpt") && !torn;
}

/** The run's folder that holds a complete checkpoint, if there is one. */
const savedStates = (folder: string): string | undefined => runFolders(folder).find(isWhole);

function removeStates(folder: string): void {
  for (const run of runFolders(folder)) {
    removeOwnFiles(run, (name) => TLC_FILE.test(name));
    removeIfEmpty(run);
  }
  removeIfEmpty(path.join(folder, STATES));
}

function storedManifest(folder: string): Partial<Manifest> | null {
  try {
    return JSON.parse(readFileSync(path.join(folder, MANIFEST), "utf8")) as Manifest | null;
  } catch {
    throw new UsageError(`${displayPath(folder)} holds no checkpoint`);
  }
}

/** The stored manifest, if it is of the same run as `fresh`. */
function readManifest(folder: string, fresh: Manifest, hasModules: boolean): Manifest {
  const shown = displayPath(folder);
  const refuse = (cause: string): never => {
    throw new UsageError(`the checkpoint in ${shown} ${cause}`);
  };
  const stored = storedManifest(folder);
  const { version, digest, sources, workers } = stored ?? {};
  if ((version !== VERSION && version !== 1) || !Number.isInteger(workers))
    refuse("has a format that this stdform cannot read");
  if (digest !== fresh.digest)
    refuse("is of another model, instance, set of properties, TLC or mode");
  // Without other modules, the digest has all the text that TLC reads.
  if (version === 1 && hasModules)
    refuse(
      "has format 1, which does not record the modules beside the spec; " +
        "finish it with the stdform that made it, or start again in another folder",
    );
  if (version === VERSION && sources !== fresh.sources)
    refuse("is of another model: one of its files, or a module beside the spec, has changed");
  return stored as Manifest;
}

/** `job` or its unsimplified variant, whichever the checkpoint in `folder` was made from. */
export function savedJob(folder: string, job: Job, distributed: boolean): Job | undefined {
  const digest = storedManifest(path.resolve(folder))?.digest;
  const unsimplified = { ...job, ir: restyled(job.ir, "unsimplified") };
  return [job, unsimplified].find((one) => digestOfJob(one, distributed) === digest);
}

function start(folder: string, manifest: Manifest): string[] {
  removeStates(folder);
  writeWhole(path.join(folder, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
  return ["-metadir", path.join(folder, STATES)];
}

/**
 * Truncates the trace files to the checkpoint. A distributed TLC treats every state in them as
 * seen, but a later state is not in the saved queue, so its successors would never be searched.
 */
function forgetLaterStates(saved: string): void {
  for (const mark of listing(saved).filter((file) => file.endsWith(".st.chkpt"))) {
    const length = Number(readFileSync(path.join(saved, mark)).readBigInt64BE());
    const traces = path.join(saved, path.basename(mark, ".chkpt"));
    if (!existsSync(traces) || statSync(traces).size < length)
      throw new UsageError(`${displayPath(traces)} is shorter than its checkpoint says`);
    truncateSync(traces, length);
  }
}

function recover(folder: string, distributed: boolean): string[] {
  const saved = savedStates(folder);
  if (!saved)
    throw new UsageError(`the run in ${displayPath(folder)} ended without a whole checkpoint`);
  if (!distributed) return ["-recover", saved];
  const foreign = listing(saved).find((name) => !TLC_FILE.test(name));
  if (foreign !== undefined)
    throw new UsageError(
      `a distributed TLC ends by deleting ${displayPath(saved)}; move ${foreign} out of it first`,
    );
  forgetLaterStates(saved);
  return ["-recover", saved];
}

/** Calls `run` with the TLC arguments for any checkpointing that `options` asks for. */
export async function withCheckpoints<T>(
  job: Job,
  options: CheckpointOptions & { readonly distributed?: unknown; readonly model?: Sources },
  control: RunControl,
  run: (launch: Launch, control: RunControl) => Promise<T>,
): Promise<T> {
  const { resume, checkpointSeconds = DEFAULT_SECONDS } = options;
  const folder = checkpointFolder(options);
  if (folder === undefined) return run({}, control);
  // TLC holds the interval in milliseconds, in 32 bits.
  if (!(checkpointSeconds > 0 && checkpointSeconds * 1000 < 2 ** 31))
    throw new UsageError("the time between checkpoints must be positive, and under 24 days");
  const distributed = Boolean(options.distributed);
  const digest = digestOfJob(job, distributed);
  const modules = modulesBeside(job);
  const fresh: Manifest = {
    version: VERSION,
    digest,
    sources: digestOf([options.model && closureDigest(options.model), modules]),
    workers: workersFor({ ...job, safetyOnly: distributed }, control),
  };
  const { manifest, unlock } = openFolder(folder, () => {
    if (resume !== undefined) return readManifest(folder, fresh, modules.length > 0);
    requireFreshFolder(folder, MANIFEST, () => savedStates(folder) !== undefined);
    return fresh;
  });
  try {
    const launch: Launch = {
      args: resume === undefined ? start(folder, manifest) : recover(folder, distributed),
      properties: { ...NO_CLEANUP, "tlc2.TLCGlobals.chkpt": Math.ceil(checkpointSeconds * 1000) },
      onMessage: ({ code, text }) => {
        if (code === CODE.checkpointSaved) control.progress?.("TLC: checkpoint saved");
        const states = code === CODE.recovered ? countBefore("states examined", text) : null;
        if (states !== null) control.progress?.(`TLC: resumed with ${formatCount(states)} states`);
      },
    };
    const result = await run(launch, { ...control, workers: manifest.workers });
    removeStates(folder);
    removeOwnFiles(folder, (name) => name === MANIFEST);
    return result;
  } finally {
    unlock();
  }
}
