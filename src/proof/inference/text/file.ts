/** The file of inferred lemmas. Its header has a digest of the rest, to detect edits. */
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { digestOf } from "../../../compiler/analysis/digests.js";
import { UsageError } from "../../../support/errors.js";
import { writeWhole } from "../../../support/files.js";
import { displayPath } from "../../../support/paths.js";
import { importClosure } from "../../../support/imports.js";
import { isSameFile } from "../../../support/links.js";
import { type Sources } from "../../../support/source.js";
import { readText } from "../../../support/text.js";

const header = (body: string): string =>
  `// Lemmas found by stdform infer (version 1, digest ${digestOf(body)}).\n` +
  "// Edit them freely: stdform never writes over this file once it is edited or imported.\n";

function isOurs(file: string): boolean {
  try {
    const text = readText(file).replaceAll("\r\n", "\n");
    const body = text.slice(header("").length);
    return text === header(body) + body;
  } catch {
    return false;
  }
}

function isFree(file: string, model: Sources): boolean {
  if (!existsSync(file)) return true;
  return isOurs(file) && !importClosure(model.file).some((input) => isSameFile(input, file));
}

/** `out`, or the first of `model.lemmas.ts`, `model.lemmas2.ts`, … that is safe to overwrite. */
export function lemmaFileFor(model: Sources, out: string | undefined): string {
  if (out !== undefined) {
    if (!/\.[cm]?ts$/.test(out))
      throw new UsageError(`${out} must be the name of a TypeScript file (.ts)`);
    const file = path.resolve(out);
    if (isFree(file, model)) return file;
    throw new UsageError(`${displayPath(file)} is in use or was edited; give --out another file`);
  }
  const { dir, name } = path.parse(model.file);
  for (let n = 1; ; n++) {
    const file = path.join(dir, `${name}.lemmas${n > 1 ? n : ""}.ts`);
    if (isFree(file, model)) return file;
  }
}

/** Writes the lemma file. If `body` is null, deletes the file of an earlier search. */
export function storeLemmas(file: string, model: Sources, body: string | null): void {
  if (!isFree(file, model))
    throw new UsageError(`${displayPath(file)} changed during the search; run this again`);
  if (body === null) rmSync(file, { force: true });
  else writeWhole(file, header(body) + body);
}
