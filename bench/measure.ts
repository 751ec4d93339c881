/** Runs one program to its end under GNU time. */
import { createReadStream, readFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { MissingToolError, NoVerdictError } from "../src/support/errors.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";

export interface Measurement {
  readonly wall: number;
  /** User and system seconds, of the program and all that it started. */
  readonly cpu: number;
  readonly megabytes: number;
  readonly states: number;
}

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env?: Record<string, string>;
  /** How it must exit; by default with 0. */
  readonly exitCode?: number;
  /** A file to pipe to it. */
  readonly input?: string;
  /** Reads the count of states, and the program's own peak if it has children, from its output. */
  readonly read: (stdout: string, stderr: string) => { states: number; kilobytes?: number };
}

async function findGnuTime(): Promise<string> {
  for (const name of ["time", "gtime"])
    if (!(await execa(name, ["-f", "%M", "true"], { reject: false })).failed) return name;
  throw new MissingToolError("the benchmark needs GNU time; install the package time or gnu-time");
}

let gnuTime: string | undefined;

export async function measure(command: Command): Promise<Measurement> {
  const { file, args, cwd, env, read, input } = command;
  const time = (gnuTime ??= await findGnuTime());
  return withTemporaryDirectory(async (directory) => {
    const figures = path.join(directory, "figures");
    const timed = ["-o", figures, "-f", "%e %U %S %M", file, ...args];
    const options = { cwd, env, input: input && createReadStream(input), reject: false };
    const { exitCode, stdout, stderr } = await execa(time, timed, options);
    if (exitCode !== (command.exitCode ?? 0))
      throw new NoVerdictError(`${file} failed:\n${`${stdout}\n${stderr}`.trim().slice(-2000)}`);
    // After a failure, a line about the exit code comes first.
    const last = readFileSync(figures, "utf8").trim().split("\n").at(-1) ?? "";
    const [wall, user, system, peak] = last.split(" ").map(Number);
    const { states, kilobytes = peak } = read(stdout, stderr);
    return { wall, cpu: user + system, megabytes: kilobytes / 1024, states };
  });
}
