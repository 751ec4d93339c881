/**
 * Keeps one Isabelle through search, replay and audit. It is the ML process alone, which starts in
 * a fraction of the time of `isabelle build`, and holds the theories that have not changed.
 */
import { readFileSync } from "node:fs";
import path from "node:path";
import type { IsabelleOutput } from "../../../compiler/targets/isabelle/theories.js";
import { type RunControl, throwIfStopped } from "../../../support/control.js";
import { NoVerdictError } from "../../../support/errors.js";
import { type TextFile, writeFiles } from "../../../support/files.js";
import { isExhausted, parseErrors } from "../build-errors.js";
import { imageOf } from "../heap-image.js";
import type { BuildResult, Isabelle, Load, TheoryLoader } from "../run.js";
import { inFolder, STAGED_GENERATED } from "../stage.js";
import { librariesOf, type ProofFile, theoriesOf } from "../user-proofs.js";
import { type Launch, launchOf, storedLaunch } from "./launch.js";
import { anchored, LASTING, layersOf } from "./layers.js";
import { MlProcess } from "./ml-process.js";

/** What ML says when it calls on Isabelle's Java process, as for an external prover. */
const NEEDS_JAVA = /bash_process|Protocol_Message/;

const textAt = (directory: string, file: string): string =>
  readFileSync(path.join(directory, file), "utf8");

/** Has the process keep the model's lasting layers. Gives the theories rewritten to import them. */
function inLayers(
  process: MlProcess,
  directory: string,
  { model, grid }: Partial<Load["layered"]> = {},
): TextFile[] {
  const layers = model && layersOf(textAt(directory, model));
  if (!layers) return [];
  process.keep(LASTING, layers.lasting);
  return [
    { path: model, text: layers.rest },
    ...(grid ? [{ path: grid, text: anchored(textAt(directory, grid), layers) }] : []),
  ];
}

/** Puts the files back after `work`, since a build may need them next. */
async function withReplaced<T>(
  directory: string,
  files: readonly TextFile[],
  work: () => Promise<T>,
): Promise<T> {
  const originals = files.map((file) => ({ ...file, text: textAt(directory, file.path) }));
  writeFiles(directory, files);
  try {
    return await work();
  } finally {
    writeFiles(directory, originals);
  }
}

export class KeptIsabelle implements TheoryLoader {
  /** Why builds had to stand in for the process, if it did not start when it was last needed. */
  startFailure?: string;
  private current?: {
    readonly key: string;
    readonly isabelle: Isabelle;
    readonly process: MlProcess;
  };
  private preloads = 0;

  /**
   * With `isWatching`, it also loads the user's theories. Otherwise `isabelle build` does, which
   * knows from one run to the next whether they, and all that they read, are unchanged.
   */
  constructor(private readonly isWatching = false) {}

  /** The Isabelle that is running, which a later run of a watch need not look for again. */
  get running(): Isabelle | undefined {
    return this.current?.process.isEnded === false ? this.current.isabelle : undefined;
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
    const process = this.processOf(isabelle, launch);
    const directory = path.join(process.directory, `model${this.preloads++}`);
    writeFiles(directory, inFolder(STAGED_GENERATED, image.lacks));
    const model = `${STAGED_GENERATED}/${output.theory}.thy`;
    writeFiles(directory, inLayers(process, directory, { model }));
    void process.load({ directory, files: [model] });
  }

  async load(isabelle: Isabelle, load: Load, control: RunControl): Promise<BuildResult | null> {
    const { parent, directory, written = [] } = load;
    if (written.length > 0 && !this.isWatching) return null;
    const launch = await launchOf(isabelle, parent, control);
    throwIfStopped(control);
    if ("cause" in launch) {
      this.startFailure = launch.cause;
      return null;
    }
    const process = this.processOf(isabelle, launch);
    const stop = (): void => process.end();
    const onTheory = (name: string): void => control.progress?.(`Isabelle: theory ${name}`);
    control.signal?.addEventListener("abort", stop, { once: true });
    // A user's theory may give the prover further laws, which the anchor would lack.
    const layered = written.length > 0 ? { model: load.layered?.model } : load.layered;
    const answer = await withReplaced(directory, inLayers(process, directory, layered), () =>
      process.load({ ...load, onTheory }),
    );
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

  /** A loader that does `work` during each load. If that throws, it ends the load and throws too. */
  alongside(work: () => Promise<unknown>): TheoryLoader {
    return {
      load: async (...args) => {
        const [loaded, worked] = [this.load(...args), work()];
        await Promise.allSettled([loaded, worked.catch(() => this.end())]);
        await worked;
        return loaded;
      },
    };
  }

  end(): void {
    this.current?.process.end();
  }

  private processOf(isabelle: Isabelle, launch: Launch): MlProcess {
    const key = JSON.stringify(launch);
    if (this.current?.key !== key || this.current.process.isEnded) {
      this.end();
      this.current = { key, isabelle, process: new MlProcess(launch) };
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
