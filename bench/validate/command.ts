/** Runs `stdform validate` in a process of its own. */
import path from "node:path";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { measure, type Measurement } from "../measure.js";

/** It must exit with `exitCode`. With `input`, that file is piped to it. */
export function validateCommand(
  args: readonly string[],
  exitCode: number,
  input?: string,
): Promise<Measurement> {
  return measure({
    file: process.execPath,
    args: [path.join("bin", "stdform.js"), "validate", ...args],
    cwd: PACKAGE_ROOT,
    exitCode,
    input,
    read: () => ({ states: 0 }),
  });
}
