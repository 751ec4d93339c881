/** Runs a main class of TLC's jar in a Java process, which never outlives the call. */
import { createInterface } from "node:readline";
import { execa } from "execa";
import { type RunControl, throwIfStopped } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { writeFiles } from "../../support/files.js";
import { watched } from "../../support/watchdog.js";
import type { Tlc } from "./find.js";

export interface JavaRun {
  readonly tlc: Tlc;
  readonly main: string;
  readonly args: readonly string[];
  /** A temporary folder; Java's own temporary files go there too. */
  readonly directory: string;
  readonly properties?: Readonly<Record<string, string | number>>;
  /** If this throws, the process is killed and the error is rethrown. */
  readonly onLine: (line: string) => void;
}

export const JVM_OPTIONS: readonly string[] = [
  "-XX:+UseParallelGC",
  // TLC may otherwise hang, with one thread dead.
  "-XX:+ExitOnOutOfMemoryError",
  "-XX:-UsePerfData",
  // TLC evaluates recursion, and long conjunctions, on Java's stack.
  "-Xss128m",
  "-Dfile.encoding=UTF-8",
  "-Duser.language=en",
  "-Duser.country=US",
];

/** TLC sends usage statistics unless this file is in `user.home`, so we set a temporary home. */
const NO_STATISTICS = { path: ".tlaplus/esc.txt", text: "NO_STATISTICS\n" };

/** Gives the exit code. Throws if the process is killed, or `control` stops it. */
export async function runJava(run: JavaRun, control: RunControl): Promise<number> {
  throwIfStopped(control);
  const { tlc, directory } = run;
  writeFiles(directory, [NO_STATISTICS]);
  const folders = { "java.io.tmpdir": directory, "user.home": directory };
  const properties = Object.entries({ ...folders, ...run.properties });
  const options = [...JVM_OPTIONS, ...properties.map(([name, value]) => `-D${name}=${value}`)];
  const child = watched(
    () =>
      execa(tlc.java, [...options, "-cp", tlc.jar, run.main, ...run.args], {
        cwd: directory,
        stdin: "ignore",
        buffer: false,
        reject: false,
        cancelSignal: control.signal,
        killSignal: "SIGKILL",
      }),
    { signal: "KILL" },
  );
  const complaints: string[] = [];
  createInterface({ input: child.stderr }).on("line", (line) => complaints.push(line));
  try {
    for await (const line of createInterface({ input: child.stdout, crlfDelay: Infinity }))
      run.onLine(line);
  } catch (error) {
    child.kill();
    await child;
    throw error;
  }
  const { exitCode, signal, originalMessage } = await child;
  throwIfStopped(control);
  if (exitCode === undefined)
    throw new NoVerdictError(
      signal ? `TLC was killed by ${signal}` : `cannot run ${tlc.java}: ${originalMessage}`,
    );
  complaints.forEach(run.onLine);
  return exitCode;
}
