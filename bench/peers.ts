/** Two-phase commit in the fastest other checkers. The time that they take to compile it is left out. */
import { cpSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { MissingToolError, NoVerdictError } from "../src/support/errors.js";
import { cacheDirectory } from "../src/support/paths.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { measure } from "./measure.js";
import { inBench, type Runner } from "./runners.js";

/** Everything off that Spin's manual says costs time. Its table is made large enough at the start. */
const SPIN_BUILD = ["-O2", "-DSAFETY", "-DNOREDUCE", "-DNOBOUNDCHECK", "-DNOFAIR", "-DMEMLIM=8000"];
const SPIN_RUN = ["-E", "-w25"];

export async function build(
  file: string,
  args: readonly string[],
  cwd: string,
  env = {},
): Promise<void> {
  const { failed, code, stderr } = await execa(file, args, { cwd, env, reject: false });
  if (code === "ENOENT") throw new MissingToolError(`this case of the benchmark needs ${file}`);
  if (failed) throw new NoVerdictError(`${file} failed:\n${stderr.slice(-2000)}`);
}

export const spin =
  (managers: number): Runner =>
  () =>
    withTemporaryDirectory(async (cwd) => {
      cpSync(inBench("peers/two-phase.pml"), path.join(cwd, "two-phase.pml"));
      await build("spin", [`-DN=${managers}`, "-a", "two-phase.pml"], cwd);
      await build("cc", [...SPIN_BUILD, "-o", "pan", "pan.c"], cwd);
      const read = (stdout: string): { states: number } => ({
        states: Number(/errors: 0\s+(\d+) states, stored/.exec(stdout)?.[1]),
      });
      return measure({ file: "./pan", args: SPIN_RUN, cwd, read });
    });

export const stateright =
  (managers: number, order: "bfs" | "dfs"): Runner =>
  async ({ workers }) => {
    // Kept between runs of the benchmark, since the crate takes minutes to build.
    const cwd = path.join(cacheDirectory(), "bench", "stateright");
    cpSync(inBench("peers/stateright"), cwd, { recursive: true, preserveTimestamps: true });
    await build("cargo", ["build", "--release"], cwd, { MANAGERS: String(managers) });
    return measure({
      file: path.join("target", "release", "two-phase"),
      args: [String(workers), order],
      cwd,
      read: (stdout) => ({ states: parseInt(stdout, 10) }),
    });
  };
