/** Keeps TLC's checkpoints in a folder of the user's, so that a long run can be resumed. */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import path from "node:path";
import { formatCount, type RunControl } from "../../support/control.js";
import { UsageError } from "../../support/errors.js";
import { writeWhole } from "../../support/files.js";
import { displayPath } from "../../support/paths.js";
import { type Job, jobFiles, type Launch, workersFor } from "./job.js";
import { CODE, countBefore } from "./messages.js";

export interface CheckpointOptions {
  /** A new or empty folder in which to keep checkpoints. A verdict removes them. */
  readonly checkpoint?: string;
  /** The folder of an earlier run, to go on from its last checkpoint and keep further ones. */
  readonly resume?: string;
  /** The time between checkpoints; by default ten minutes. */
  readonly checkpointSeconds?: number;
}

/** TLC resumes whatever it is given, and would then answer for a search that nobody ran. */
interface Manifest {
  readonly version: typeof VERSION;
  /** Of the specification, the instance, TLC's version and its mode. */
  readonly digest: string;
  /** TLC keeps a file of traces for each. */
  readonly workers: number;
}

const VERSION = 1;
const MANIFEST = "stdform-checkpoint.json";
const STATES = "states";
const DEFAULT_SECONDS = 600;

function digestOf(job: Job, distributed: boolean): string {
  const identity = JSON.stringify([jobFiles(job), job.tlc.version, distributed]);
  return createHash("sha256").update(identity).digest("hex");
}

const listing = (folder: string): string[] =>
  existsSync(folder) && statSync(folder).isDirectory() ? readdirSync(folder) : [];

/** TLC's own folder, if a whole checkpoint is in it. */
function savedStates(folder: string): string | null {
  const [run] = listing(path.join(folder, STATES));
  if (run === undefined) return null;
  const files = listing(path.join(folder, STATES, run));
  // TLC writes every part as a .tmp file and then renames them, the queue first both times.
  const torn = !files.includes("queue.tmp") && files.some((file) => file.endsWith(".tmp"));
  return files.includes("queue.chkpt") && !torn ? path.join(folder, STATES, run) : null;
}

function readManifest(folder: string, digest: string): Manifest {
  const shown = displayPath(folder);
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(readFileSync(path.join(folder, MANIFEST), "utf8")) as Manifest | null;
  } catch {
    throw new UsageError(`${shown} holds no checkpoint`);
  }
  if (manifest?.version !== VERSION || !Number.isInteger(manifest.workers))
    throw new UsageError(`the checkpoint in ${shown} has a format that this stdform cannot read`);
  if (manifest.digest !== digest)
    throw new UsageError(
      `the checkpoint in ${shown} is of another model, instance, set of properties, TLC or mode`,
    );
  return manifest as Manifest;
}

function start(folder: string, manifest: Manifest): string[] {
  const shown = displayPath(folder);
  const isOurs = listing(folder).includes(MANIFEST);
  if (isOurs && savedStates(folder))
    throw new UsageError(`${shown} already holds a checkpoint; resume it, or remove the folder`);
  if (!isOurs && listing(folder).length > 0)
    throw new UsageError(`${shown} is not empty; checkpoints need a folder of their own`);
  writeWhole(path.join(folder, MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
  rmSync(path.join(folder, STATES), { recursive: true, force: true });
  return ["-metadir", path.join(folder, STATES)];
}

/**
 * A distributed TLC takes every state in its file of traces as seen, even one found after the
 * checkpoint. Such a state is not in the saved queue, so its successors would never be searched.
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
  if (distributed) forgetLaterStates(saved);
  return ["-recover", saved];
}

/** Gives `run` what it must pass to TLC for the checkpoints that `options` asks for, if any. */
export async function withCheckpoints<T>(
  job: Job,
  options: CheckpointOptions & { readonly distributed?: unknown },
  control: RunControl,
  run: (launch: Launch, control: RunControl) => Promise<T>,
): Promise<T> {
  const { checkpoint, resume, checkpointSeconds = DEFAULT_SECONDS } = options;
  const named = resume ?? checkpoint;
  if (named === undefined) return run({}, control);
  const folder = path.resolve(named);
  if (checkpoint !== undefined && path.resolve(checkpoint) !== folder)
    throw new UsageError("a resumed run keeps its checkpoints in the folder that it resumes");
  // TLC holds the interval in milliseconds, in 32 bits.
  if (!(checkpointSeconds > 0 && checkpointSeconds * 1000 < 2 ** 31))
    throw new UsageError("the time between checkpoints must be positive, and under 24 days");
  const distributed = Boolean(options.distributed);
  const digest = digestOf(job, distributed);
  const saved: Job = { ...job, safetyOnly: distributed };
  const manifest: Manifest =
    resume === undefined
      ? { version: VERSION, digest, workers: workersFor(saved, control) }
      : readManifest(folder, digest);
  const launch: Launch = {
    args: resume === undefined ? start(folder, manifest) : recover(folder, distributed),
    properties: { "tlc2.TLCGlobals.chkpt": Math.ceil(checkpointSeconds * 1000) },
    onMessage: ({ code, text }) => {
      if (code === CODE.checkpointSaved) control.progress?.("TLC: checkpoint saved");
      const states = code === CODE.recovered ? countBefore("states examined", text) : null;
      if (states !== null) control.progress?.(`TLC: resumed with ${formatCount(states)} states`);
    },
  };
  const result = await run(launch, { ...control, workers: manifest.workers });
  for (const name of [STATES, MANIFEST])
    rmSync(path.join(folder, name), { recursive: true, force: true });
  return result;
}
