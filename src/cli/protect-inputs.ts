/** Keeps an output file from overwriting anything that a command reads. */
import { existsSync } from "node:fs";
import path from "node:path";
import { importClosure, tsconfigFiles } from "../support/imports.js";
import { destinationOf, isSameFile } from "../support/links.js";
import { displayPath, isInside } from "../support/paths.js";

/** The options that name an input. */
export interface InputFlags {
  readonly spec?: string;
  readonly tlcJar?: string;
  readonly isabelle?: string;
  readonly checkpoint?: string;
  readonly resume?: string;
  readonly logFile?: string;
  readonly map?: string;
}

/** Names of source files: models, TLA+ modules, proofs and jars. No report may have such a name. */
const SOURCE = /\.([cm]?ts|tla|cfg|thy|ml|jar)$|^ROOTS?$/i;

function inputsOf(model: string, { spec, tlcJar, isabelle, logFile, map }: InputFlags): string[] {
  const sources = [model, ...(map ? [path.resolve(map)] : [])].flatMap(importClosure);
  const { TLA2TOOLS_JAR, ISABELLE_TOOL } = process.env;
  const named = [spec, tlcJar, isabelle, logFile, TLA2TOOLS_JAR, ISABELLE_TOOL].flatMap(
    (one) => one ?? [],
  );
  return [...sources, ...sources.flatMap(tsconfigFiles), ...named];
}

function isOfCheckpoint(folder: string, destination: string): boolean {
  const real = destinationOf(folder);
  return (
    destination === real ||
    isInside(destinationOf(path.join(folder, "states")), destination) ||
    (path.dirname(destination) === real &&
      /^stdform-(search|checkpoint)\./.test(path.basename(destination)))
  );
}

/** Why a report must not be written to `file`, or null if it may be. */
export function overwrittenBy(file: string, model: string, flags: InputFlags): string | null {
  const destination = destinationOf(file);
  if (SOURCE.test(path.basename(file))) return "that names a source file, not a report";
  if (SOURCE.test(path.basename(destination)))
    return `that is a link to the source file ${displayPath(destination)}`;
  const input = existsSync(file) && inputsOf(model, flags).find((one) => isSameFile(one, file));
  if (input) return `that is ${displayPath(path.resolve(input))}, which this command reads`;
  const folder = flags.resume ?? flags.checkpoint;
  return folder !== undefined && isOfCheckpoint(folder, destination)
    ? "the checkpoint is kept there"
    : null;
}
