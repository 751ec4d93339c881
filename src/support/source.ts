/** The one place that reads a model's files, so that every part of stdform sees the same text. */
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { ModelError } from "./errors.js";
import { displayPath } from "./paths.js";
import { decodeText } from "./text.js";

/** A place in a model's source. Lines and columns count from 1. */
export interface Span {
  /** An absolute path, so it must never be written into a generated file as it is. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
}

/** The files of a model, as they were when it was loaded. */
export interface Sources {
  /** An absolute path, like those in `files`. */
  readonly file: string;
  /** A file that exports more `lemmas`, which count as if the model listed them last. */
  readonly lemmaFile?: string;
  /** Every file that was run, `file` first. */
  readonly files: readonly string[];
  /** SHA-256 of the text of those files. */
  readonly hash: string;
}

const MAX_SOURCE_BYTES = 4 << 20;

let unsaved: { readonly file: string; readonly text: string } | null = null;

/** Runs `work`, which must be synchronous, as if `file` held the text that an editor has for it. */
export function withUnsaved<T>(file: string, text: string, work: () => T): T {
  unsaved = { file, text };
  try {
    return work();
  } finally {
    unsaved = null;
  }
}

function readBytes(file: string): Buffer {
  const edited = file === unsaved?.file ? Buffer.from(unsaved.text) : null;
  try {
    if ((edited?.length ?? statSync(file).size) <= MAX_SOURCE_BYTES)
      return edited ?? readFileSync(file);
    if (statSync(file).size <= MAX_SOURCE_BYTES) return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const causes: Record<string, string> = { ENOENT: "no such file", EISDIR: "it is a folder" };
    throw new ModelError(`cannot read ${displayPath(file)}: ${causes[code ?? ""] ?? message}`);
  }
  throw new ModelError(`${displayPath(file)} is larger than ${MAX_SOURCE_BYTES >> 20} MB`);
}

/** A file's text, with "\n" line ends. */
export function readSource(file: string): string {
  const bytes = readBytes(file);
  let text: string;
  try {
    text = decodeText(bytes, { fatal: true });
  } catch {
    const line = splitLines(decodeText(bytes)).findIndex((one) => one.includes("\ufffd")) + 1;
    throw new ModelError(
      `${displayPath(file)}:${line}: this is not valid UTF-8 or UTF-16; save the file as UTF-8`,
    );
  }
  if (text.includes("\0"))
    throw new ModelError(
      `${displayPath(file)} is not UTF-8, or UTF-16 with a byte-order mark; save it as UTF-8`,
    );
  return text.replace(/\r\n?/g, "\n");
}

/** Splits where TypeScript counts a new line. */
export function splitLines(text: string): string[] {
  return text.split(/\r\n|[\n\r\u2028\u2029]/);
}

/** SHA-256 of a value's JSON, in hexadecimal. Stored files hold such digests. */
export const digestOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex");

export function showPlace({ file, line, column }: Span): string {
  return `${displayPath(file)}:${line}:${column}`;
}
