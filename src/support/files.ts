/** Writes files atomically, and removes only those that stdform made. */
import { EventEmitter } from "node:events";
import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync } from "node:fs";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { messageOf, unlessThrows, UsageError } from "./errors.js";
import { destinationOf } from "./links.js";
import { displayPath } from "./paths.js";

export interface TextFile {
  /** Relative to the folder that it is written into, with "/" between its parts. */
  readonly path: string;
  readonly text: string;
}

export type AnyFile = TextFile | { readonly path: string; readonly text: Buffer };

/** Announces each file that stdform has written, so that a watch can tell it from a save. */
export const ownWrites = new EventEmitter<{ write: [file: string] }>();

/** Writes all files under temporary names before renaming any, so a failure keeps the old ones. */
export function writeFiles(directory: string, files: Iterable<AnyFile>): void {
  const staged: { draft: string; target: string }[] = [];
  let target = directory;
  try {
    for (const file of files) {
      target = path.resolve(directory, file.path);
      const existing = statSync(target, { throwIfNoEntry: false });
      if (existing?.isDirectory()) throw new Error("it is a folder");
      // A pipe, a device or a link is written through, never replaced.
      if (existing && !existing.isFile()) {
        writeFileSync(target, file.text);
        continue;
      }
      target = destinationOf(target);
      mkdirSync(path.dirname(target), { recursive: true });
      const draft = path.join(path.dirname(target), `.${path.basename(target)}.${process.pid}`);
      staged.push({ draft, target });
      writeFileSync(draft, file.text);
    }
    for (const file of staged) {
      renameSync(file.draft, (target = file.target));
      ownWrites.emit("write", target);
    }
  } catch (error) {
    for (const { draft } of staged) rmSync(draft, { force: true });
    throw new UsageError(`cannot write ${displayPath(target)}: ${messageOf(error)}`);
  }
}

/** Writes one file whole or not at all. */
export function writeWhole(file: string, text: string): void {
  writeFiles(process.cwd(), [{ path: file, text }]);
}

/** Removes the plain files that have one of our names from a folder, and nothing else. */
export function removeOwnFiles(directory: string, isOurs: (name: string) => boolean): void {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return;
  for (const entry of readdirSync(directory, { withFileTypes: true }))
    if (entry.isFile() && isOurs(entry.name)) rmSync(path.join(directory, entry.name));
}

/** Does nothing if the folder is missing, is a link, or is not empty. */
export function removeIfEmpty(directory: string): void {
  unlessThrows(() => rmdirSync(directory));
}
