/** Runs Isabelle's tools, and distinguishes a failed theory from a build that did not finish. */
import { execa } from "execa";
import { createInterface } from "node:readline";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { watched } from "../../support/watchdog.js";
import { type IsabelleError, isExhausted, parseErrors } from "./build-errors.js";
import { INSTALL } from "./release.js";

export interface Isabelle {
  /** The absolute path of the `isabelle` executable. */
  readonly tool: string;
  /** As `isabelle version` gives it, such as "Isabelle2024". */
  readonly version: string;
  /** The process that a command keeps, to load theories faster than `buildSession` does. */
  readonly kept?: TheoryLoader;
}

/** A heap image, and the folder of its session unless that is one of Isabelle's own. */
export interface Parent {
  readonly session: string;
  readonly directory?: string;
}

export interface Load {
  readonly parent: Parent;
  /** The folder that holds all that the theories read. */
  readonly directory: string;
  /** Theories' paths in that folder, each after those that it imports by name from elsewhere. */
  readonly files: readonly string[];
  /** Those of `files` that the user wrote. */
  readonly written?: readonly string[];
  /** Those of `files` that have to run even if they were loaded before, for what they write. */
  readonly again?: readonly string[];
  /** The paths of the model's theory and of its grid, if `parent` is the prover's image. */
  readonly layered?: { readonly model: string; readonly grid: string };
}

export interface TheoryLoader {
  /** Null means that `buildSession` has to decide. */
  load(isabelle: Isabelle, load: Load, control: RunControl): Promise<BuildResult | null>;
}

export interface ToolRun {
  readonly exitCode: number;
  /** Standard output and standard error together. */
  readonly output: string;
}

export interface BuildResult {
  readonly ok: boolean;
  /** Whether Isabelle found the session up to date, and ran nothing. */
  readonly cached: boolean;
  /** Not empty unless `ok`. */
  readonly errors: readonly IsabelleError[];
}

const GRACE_MS = 10_000;

export function lastLines(output: string, count = 15): string {
  return output.trimEnd().split("\n").slice(-count).join("\n");
}

/** How a tool ended, on one line: its exit code, and its first error or else its last line. */
export function endingOf({ exitCode, output }: ToolRun): string {
  const said = /^\*\*\* +(\S.*)/m.exec(output)?.[1] ?? lastLines(output, 1).trim();
  return `exit code ${exitCode}${said && `: ${said}`}`;
}

/** `text` as a string of Isabelle's outer syntax or of ML, whatever characters it has. */
export function isabelleString(text: string): string {
  const escape = (c: string): string => `\\${String(c.charCodeAt(0)).padStart(3, "0")}`;
  return `"${text.replace(/["\\]|[^ -\uffff]/g, escape)}"`;
}

/** Runs `isabelle ARGS` to completion. Throws if it cannot start, is killed or is aborted. */
export async function runIsabelle(
  { tool }: Pick<Isabelle, "tool">,
  args: readonly string[],
  options: { readonly cwd?: string; readonly onLine?: (line: string) => void },
  control: RunControl,
): Promise<ToolRun> {
  throwIfStopped(control);
  // Isabelle's scripts leave Java in a child process, so signals go to a whole process group.
  const child = watched(
    () =>
      execa(tool, args, {
        cwd: options.cwd,
        stdin: "ignore",
        all: true,
        buffer: false,
        reject: false,
        detached: true,
      }),
    { signal: "INT", group: true },
  );
  const signalGroup = (signal: NodeJS.Signals): void => {
    try {
      if (child.pid !== undefined) process.kill(-child.pid, signal);
    } catch {
      child.kill(signal);
    }
  };
  // On SIGINT Isabelle ends its ML process, which is in a group of its own.
  const interrupt = (): void => signalGroup("SIGINT");
  let deadline: NodeJS.Timeout | undefined;
  const stop = (): void => {
    interrupt();
    deadline = setTimeout(() => signalGroup("SIGKILL"), GRACE_MS);
  };
  control.signal?.addEventListener("abort", stop, { once: true });
  process.once("exit", interrupt);
  try {
    const lines: string[] = [];
    for await (const line of createInterface({ input: child.all, crlfDelay: Infinity })) {
      lines.push(line);
      options.onLine?.(line);
    }
    const { exitCode, signal, originalMessage } = await child;
    throwIfStopped(control);
    if (exitCode === undefined)
      throw new NoVerdictError(
        signal ? `Isabelle was killed by ${signal}` : `cannot run ${tool}: ${originalMessage}`,
      );
    return { exitCode, output: lines.join("\n") };
  } finally {
    clearTimeout(deadline);
    control.signal?.removeEventListener("abort", stop);
    process.off("exit", interrupt);
  }
}

function progressOf(line: string): string | null {
  const theory = /^\S+: theory (?:\S+\.)?(\w+)/.exec(line)?.[1];
  if (theory) return `Isabelle: theory ${theory}`;
  const image = /^Building (\S+)/.exec(line)?.[1];
  return image ? `Isabelle: building the ${image} image` : null;
}

export interface SessionPlace {
  readonly directory: string;
  readonly session: string;
  /** The folders of sessions that it depends on, beyond Isabelle's own. */
  readonly others?: readonly string[];
  /** Whether to keep its heap image, so that other sessions can have it as their parent. */
  readonly asImage?: boolean;
}

export const folderOptions = (others: readonly string[] = []): string[] =>
  [".", ...others].flatMap((folder) => ["-d", folder]);

/**
 * Runs `isabelle build` on a session of `directory`/ROOT. Isabelle stores its results under the
 * session's name, so builds that may run at the same time need different names.
 */
export async function buildSession(
  isabelle: Isabelle,
  { directory, session, others = [], asImage = false }: SessionPlace,
  control: RunControl,
): Promise<BuildResult> {
  const options = ["process_output_tail=0"];
  if (control.workers !== undefined) options.push(`threads=${control.workers}`);
  const onLine = (line: string): void => {
    const message = progressOf(line);
    if (message) control.progress?.(message);
  };
  control.progress?.("Isabelle: starting");
  const { exitCode, output } = await runIsabelle(
    isabelle,
    [
      "build",
      "-v",
      ...(asImage ? ["-b"] : []),
      ...options.flatMap((option) => ["-o", option]),
      ...folderOptions(others),
      session,
    ],
    { cwd: directory, onLine },
    control,
  );
  if (exitCode === 0)
    return { ok: true, cached: !/^(Running|Building) /m.test(output), errors: [] };
  const errors = parseErrors(output);
  if (exitCode > 2 || isExhausted(output) || !errors.some((error) => error.file)) {
    const advice = isExhausted(output) ? "" : `; if stdform doctor fails too, ${INSTALL}`;
    throw new NoVerdictError(
      `${isabelle.version} did not finish (exit code ${exitCode})${advice}\n${lastLines(output)}`,
    );
  }
  return { ok: false, cached: false, errors };
}
