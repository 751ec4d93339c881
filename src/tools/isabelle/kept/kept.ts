/**
 * Keeps one Isabelle through search, replay and audit. It is the ML process alone, which starts in
 * a fraction of the time of `isabelle build`, and holds the theories that have not changed.
 */
import path from "node:path";
import type { IsabelleOutput } from "../../../compiler/targets/isabelle/theories.js";
import { type RunControl, throwIfStopped } from "../../../support/control.js";
import { NoVerdictError } from "../../../support/errors.js";
import { writeFiles } from "../../../support/files.js";
import { isExhausted, parseErrors } from "../build-errors.js";
import { imageOf } from "../heap-image.js";
import type { BuildResult, Isabelle, Load, TheoryLoader } from "../run.js";
import { inFolder, STAGED_GENERATED } from "../stage.js";
import { librariesOf, type ProofFile, theoriesOf } from "../user-proofs.js";
import { type Launch, launchOf, storedLaunch } from "./launch.js";
import { MlProcess } from "./ml-process.js";

/** What ML says when it calls on Isabelle's Java process, as for an external prover. */
const NEEDS_JAVA = /bash_process|Protocol_Message/;

export class KeptIsabelle implements TheoryLoader {
  /** Why builds had to stand in for the process, if it did not start when it was last needed. */
  startFailure?: string;
  private current?: { readonly key: string; readonly process: MlProcess };
  private preloads = 0;

  /**
   * With `isWatching`, it also loads the user's theories. Otherwise `isabelle build` does, which
   * knows from one run to the next whether they, and all that they read, are unchanged.
   */
  constructor(private readonly isWatching = false) {}

  get isRunning(): boolean {
    return this.current?.process.isEnded === false;
  }

  /** Starts to load a model's theory in the background, if that may save a later `load` time. */
  preload(
    isabelle: Isabelle,
    output: IsabelleOutput,
    written: readonly ProofFile[],
    control: Pick<RunControl, "workers">,
  ): void {
    if (theoriesOf(written).length > 0 && !this.isWatching) return;
    const image = imageOf(isabelle, output, librariesOf(written).parent);
    const launch = storedLaunch(isabelle, image, control);
    if (!launch || "cause" in launch) return;
    if (this.current?.process.isFull) this.end();
    const process = this.processOf(launch);
    const directory = path.join(process.directory, `model${this.preloads++}`);
    writeFiles(directory, inFolder(STAGED_GENERATED, image.lacks));
    void process.load({ directory, files: [`${STAGED_GENERATED}/${output.theory}.thy`] });
  }

  async load(isabelle: Isabelle, load: Load, control: RunControl): Promise<BuildResult | null> {
    const { parent, written = [] } = load;
    if (written.length > 0 && !this.isWatching) return null;
    const launch = await launchOf(isabelle, parent, control);
    throwIfStopped(control);
    if ("cause" in launch) {
      this.startFailure = launch.cause;
      return null;
    }
    const process = this.processOf(launch);
    const stop = (): void => process.end();
    const onTheory = (name: string): void => control.progress?.(`Isabelle: theory ${name}`);
    control.signal?.addEventListener("abort", stop, { once: true });
    const answer = await process.load({ ...load, onTheory });
    control.signal?.removeEventListener("abort", stop);
    this.startFailure = process.startFailure;
    // A user's ML may change what is global, such as an option. No later load may see that.
    if (written.length > 0) process.end();
    throwIfStopped(control);
    if (answer.kind === "loaded") return { ok: true, cached: false, errors: [] };
    if (answer.kind === "untried") return null;
    if (answer.kind === "died" || isExhausted(answer.output))
      throw new NoVerdictError(`${isabelle.version} did not finish\n${answer.output}`);
    const errors = parseErrors(answer.output);
    const isUsersFault =
      !NEEDS_JAVA.test(answer.output) &&
      errors.every(({ message }) => /^At command /m.test(message)) &&
      errors.some(({ file }) => written.some((one) => file === path.join(load.directory, one)));
    return isUsersFault ? { ok: false, cached: false, errors } : null;
  }

  end(): void {
    this.current?.process.end();
  }

  private processOf(launch: Launch): MlProcess {
    const key = JSON.stringify(launch);
    if (this.current?.key !== key || this.current.process.isEnded) {
      this.end();
      this.current = { key, process: new MlProcess(launch) };
    }
    return this.current.process;
  }
}

/** Does `work` with one Isabelle, which starts when it is first needed and ends with the work. */
export async function withKeptIsabelle<T>(
  work: (kept: KeptIsabelle) => Promise<T>,
  { isWatching = false } = {},
): Promise<T> {
  const kept = new KeptIsabelle(isWatching);
  try {
    return await work(kept);
  } finally {
    kept.end();
  }
}
