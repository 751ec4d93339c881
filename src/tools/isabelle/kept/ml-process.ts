/** Isabelle's raw ML process, which loads theories on request: see templates/prove/loader.ML. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";
import { type TextFile, writeFiles } from "../../../support/files.js";
import { PACKAGE_ROOT } from "../../../support/paths.js";
import { temporaryDirectory } from "../../../support/temporary.js";
import { watched } from "../../../support/watchdog.js";
import { endingOf, isabelleString, type Load } from "../run.js";
import { type ProofFile, readProofFolder } from "../user-proofs.js";
import type { Launch } from "./launch.js";

interface Request extends Pick<Load, "directory" | "files" | "again" | "written"> {
  readonly onTheory?: (name: string) => void;
}

export type Answer =
  | { readonly kind: "loaded" }
  /** The errors, as `isabelle build` prints them. */
  | { readonly kind: "failed"; readonly output: string }
  /** The process ended while it was at work on this request. */
  | { readonly kind: "died"; readonly output: string }
  /** The process did not start, or ended at an earlier request. */
  | { readonly kind: "untried" };

interface Pending extends Request {
  readonly answer: (answer: Answer) => void;
}

const LOADER = path.join(PACKAGE_ROOT, "templates", "prove", "loader.ML");
const SESSION = "Stdform_Kept";
/** Loaded theories are never freed, so a process is replaced after this many sessions. */
const MOST_SESSIONS = 12;
const TAIL_LINES = 15;

/** Poly/ML reads only ASCII in a string, so other characters are given as their bytes. */
function mlString(text: string): string {
  const bytes = isabelleString(Buffer.from(text).toString("latin1"));
  return bytes.replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0)}`);
}

const mlList = (items: readonly string[]): string => `[${items.map(mlString).join(", ")}]`;

export class MlProcess {
  isEnded = false;
  /** Why the process did not start, if it did not. */
  startFailure?: string;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly mark = randomUUID();
  private readonly pending: Pending[] = [];
  private readonly errors: string[] = [];
  private readonly tail: string[] = [];
  /** The files of the last session. */
  private readonly sources = new Map<string, Buffer>();
  private sessions = 1;
  private isReady = false;
  private readonly temporary = temporaryDirectory();

  constructor({ tool, command, environment }: Launch) {
    const { directory } = this.temporary;
    const variables = { ...environment, ISABELLE_TMP: directory, POLYSTATSDIR: directory };
    const args = [
      ...["env", ...Object.entries(variables).map((entry) => entry.join("="))],
      ...[...command, "--use", LOADER],
    ];
    this.child = watched(() => spawn(tool, args, { cwd: directory, detached: true }), {
      signal: "KILL",
      group: true,
    });
    const { stdin, stdout, stderr } = this.child;
    stdin.on("error", () => {});
    for (const input of [stdout, stderr])
      createInterface({ input, crlfDelay: Infinity }).on("line", (line) => this.read(line));
    this.child.on("error", ({ message }) => this.died(message));
    this.child.on("close", (exitCode, signal) =>
      this.died(exitCode === null ? `${signal}` : endingOf({ exitCode, output: this.output })),
    );
    stdin.write(`Stdform_Loader.start ${mlString(this.mark)};\n`);
  }

  /** A folder that lasts as long as the process. */
  get directory(): string {
    return this.temporary.directory;
  }

  get isFull(): boolean {
    return this.sessions >= MOST_SESSIONS;
  }

  /** Requests are sent at once, and are answered in order. */
  load(request: Request): Promise<Answer> {
    if (this.isEnded) return Promise.resolve({ kind: "untried" });
    return this.send(this.sessionFor(request), request);
  }

  /**
   * Loads theories that any later session may import by their full names. A name must always stand
   * for the same text. If one fails, the process ends, and later requests stay untried.
   */
  keep(session: string, theories: readonly TextFile[]): void {
    const { directory } = this;
    const fresh = theories.filter((one) => !existsSync(path.join(directory, one.path)));
    if (this.isEnded || fresh.length === 0) return;
    writeFiles(directory, fresh);
    void this.send(session, { directory, files: fresh.map((one) => one.path) });
  }

  private send(session: string, request: Request): Promise<Answer> {
    const files = request.files.map((file) =>
      path.join(request.directory, file.replace(/\.thy$/, "")),
    );
    this.child.stdin.write(
      `Stdform_Loader.load ${mlString(this.mark)} ${mlString(session)} ${mlList(files)};\n`,
    );
    return new Promise((answer) => this.pending.push({ ...request, answer }));
  }

  /** Kills the process, which has nothing to save. */
  end(): void {
    if (this.isEnded) return;
    this.isEnded = true;
    const { pid, exitCode, signalCode } = this.child;
    try {
      if (pid !== undefined && exitCode === null && signalCode === null)
        process.kill(-pid, "SIGKILL");
    } catch {
      this.child.kill("SIGKILL");
    }
    for (const { answer } of this.pending.splice(0)) answer({ kind: "untried" });
    this.temporary.remove();
  }

  /**
   * Isabelle loads a theory once in a session. So a request joins the last session only if they
   * agree on each file that both have, and else starts one in which nothing is loaded. A user's
   * theory may import anything, so it also needs each file of that session to be still there.
   */
  private sessionFor({ directory, again = [], written = [] }: Request): string {
    const files = readProofFolder(directory).filter((file) => file.path !== "ROOT");
    const isOutdated = ({ path: file, bytes }: ProofFile): boolean =>
      this.sources.has(file) && (again.includes(file) || !this.sources.get(file)?.equals(bytes));
    const isGone = (file: string): boolean => !files.some((one) => one.path === file);
    if (files.some(isOutdated) || (written.length > 0 && [...this.sources.keys()].some(isGone))) {
      this.sessions++;
      this.sources.clear();
    }
    for (const file of files) this.sources.set(file.path, file.bytes);
    return `${SESSION}${this.sessions}`;
  }

  private read(line: string): void {
    if (!line.startsWith(this.mark)) {
      const theory = /^Loading theory "(?:[^"]*\.)?(\w+)"/.exec(line)?.[1];
      if (theory) this.pending[0]?.onTheory?.(theory);
      // Of the proofs that fail in the background, the answer names only one. Each is printed.
      if (line.startsWith("*** ")) this.errors.push(line);
      if (line !== "" && this.tail.push(line) > TAIL_LINES) this.tail.shift();
      return;
    }
    const text = line.slice(this.mark.length);
    if (text === "ready") this.isReady = true;
    else if (text === "loaded") this.pending.shift()?.answer({ kind: "loaded" });
    else if (text === "failed") {
      const output = this.errors.join("\n").replace(RegExp(`${SESSION}\\d+\\.`, "g"), "");
      this.pending.shift()?.answer({ kind: "failed", output });
      // Isabelle keeps a theory whose proof failed, and would take it as loaded next time.
      this.end();
    } else this.errors.push(text);
    if (text === "ready" || text === "loaded") this.errors.length = 0;
  }

  private get output(): string {
    return this.tail.join("\n");
  }

  private died(ending: string): void {
    if (this.isReady) this.pending.shift()?.answer({ kind: "died", output: this.output });
    else if (!this.isEnded) this.startFailure = `its ML process ended with ${ending}`;
    this.end();
  }
}
