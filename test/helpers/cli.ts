import path from "node:path";
import { execa } from "execa";
import { PACKAGE_ROOT } from "../../src/support/paths.js";

export const BIN = path.join(PACKAGE_ROOT, "bin", "stdform.js");

/** Runs the built command line, away from whatever CI service runs the tests. */
export function stdform(args: string[], options: { env?: object; cwd?: string } = {}) {
  return execa(process.execPath, [BIN, ...args], {
    cwd: options.cwd ?? PACKAGE_ROOT,
    reject: false,
    env: { GITHUB_ACTIONS: "", GITHUB_STEP_SUMMARY: "", ...options.env },
  });
}

/** The exit code and the one JSON object of a run with --json. */
export async function stdformJson(args: string[], options = {}) {
  const { exitCode, stdout } = await stdform([...args, "--json"], options);
  return { exitCode, json: JSON.parse(stdout) };
}
