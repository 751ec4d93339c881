/** Replaces the traces that `stdform traces` wrote to a folder, and touches no other file there. */
import { lstatSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { messageOf, unlessThrows, UsageError } from "../support/errors.js";
import { removeOwnFiles, type TextFile, writeFiles } from "../support/files.js";
import type { JsonObject } from "../support/json-values.js";
import { displayPath } from "../support/paths.js";

const NAME = /^trace-\d+\.itf\.json$/;

/** The key of `#meta` under which a trace has its own file's name. A copy is thus the user's. */
const WRITTEN_AS = "writtenAs";

function isOurs(folder: string, name: string): boolean {
  const file = path.join(folder, name);
  if (!NAME.test(name) || !lstatSync(file).isFile()) return false;
  const itf = unlessThrows(
    () => JSON.parse(readFileSync(file, "utf8")) as { "#meta"?: JsonObject } | null,
  );
  return itf?.["#meta"]?.stdform !== undefined && itf["#meta"][WRITTEN_AS] === name;
}

/** The names in the folder, or none if it does not exist yet. Throws if it cannot take traces. */
export function namesInFolder(folder: string): string[] {
  try {
    const found = statSync(folder, { throwIfNoEntry: false });
    if (found && !found.isDirectory()) throw new Error("it is not a folder");
    return found ? readdirSync(folder) : [];
  } catch (error) {
    throw new UsageError(`cannot write traces to ${displayPath(folder)}: ${messageOf(error)}`);
  }
}

/** Writes the trace of each run, and gives the files' names. They sort in the order of the runs. */
export function writeTraces<Run>(
  folder: string,
  runs: readonly Run[],
  itfOf: (run: Run) => JsonObject,
): string[] {
  const digits = Math.max(4, String(runs.length).length);
  const names = runs.map((_, i) => `trace-${String(i + 1).padStart(digits, "0")}.itf.json`);
  const wanted = new Set(names);
  const present = namesInFolder(folder);
  const ours = new Set(present.filter((name) => isOurs(folder, name)));
  const foreign = present.find((name) => wanted.has(name) && !ours.has(name));
  if (foreign !== undefined)
    throw new UsageError(
      `${displayPath(path.join(folder, foreign))} was not written by stdform traces; ` +
        "move it, or choose another folder",
    );
  // One text at a time, as all of them may not fit in memory.
  function* files(): Generator<TextFile> {
    for (const [index, name] of names.entries()) {
      const itf = itfOf(runs[index]);
      const meta = { ...(itf["#meta"] as JsonObject), [WRITTEN_AS]: name };
      yield { path: name, text: `${JSON.stringify({ ...itf, "#meta": meta })}\n` };
    }
  }
  writeFiles(folder, files());
  removeOwnFiles(folder, (name) => ours.has(name) && !wanted.has(name));
  return names;
}
