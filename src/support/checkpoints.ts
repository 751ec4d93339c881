/** Chooses, checks and locks a user's checkpoint folder, for the fast engine and for TLC. */
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { messageOf, UsageError } from "./errors.js";
import { LOCK_FILES, lockFolder } from "./folder-lock.js";
import { displayPath } from "./paths.js";

export interface CheckpointOptions {
  /** A new or empty folder in which to keep checkpoints. A verdict removes them. */
  readonly checkpoint?: string;
  /** The folder of an earlier run, to resume from its last checkpoint and to save further ones. */
  readonly resume?: string;
  /** The time between checkpoints; by default 30 s for `explore`, and ten minutes for TLC. */
  readonly checkpointSeconds?: number;
}

/** The absolute path of the folder that the options name, if any. */
export function checkpointFolder({ checkpoint, resume }: CheckpointOptions): string | undefined {
  const [fresh, resumed] = [checkpoint, resume].map((one) =>
    one === undefined ? one : path.resolve(one),
  );
  if (fresh && resumed && fresh !== resumed)
    throw new UsageError("a resumed run keeps its checkpoints in the folder that it resumes");
  return resumed ?? fresh;
}

/** Creates the folder. An existing one must be empty, or from a run that saved no checkpoint. */
export function requireFreshFolder(
  folder: string,
  manifest: string,
  hasCheckpoint: () => boolean,
): void {
  const shown = displayPath(folder);
  const exists = existsSync(folder);
  if (exists && !statSync(folder).isDirectory())
    throw new UsageError(`${shown} is a file; checkpoints need a folder of their own`);
  const names = exists ? readdirSync(folder) : [];
  if (names.includes(manifest) && hasCheckpoint())
    throw new UsageError(`${shown} already holds a checkpoint; resume it, or remove the folder`);
  const leftovers = [...LOCK_FILES, draftOf(manifest)];
  if (!names.includes(manifest) && names.some((name) => !leftovers.includes(name)))
    throw new UsageError(`${shown} is not empty; checkpoints need a folder of their own`);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new UsageError(`cannot make ${shown}: ${messageOf(error)}`);
  }
}

/** The name under which a manifest is written before it replaces the last. */
export const draftOf = (manifest: string): string => `${manifest}.new`;

/**
 * Locks a folder that `open` accepts. `open` runs twice: first so that no lock is put into a folder
 * that is not ours, and again once no other process can change it.
 */
export function openFolder<T>(folder: string, open: () => T): { manifest: T; unlock: () => void } {
  open();
  const unlock = lockFolder(folder);
  try {
    return { manifest: open(), unlock };
  } catch (error) {
    unlock();
    throw error;
  }
}
