/** Parses the options that say where a search keeps its states. */
import type { DiskOptions } from "../search/fast/disk/folder.js";
import { UsageError } from "../support/errors.js";

export interface StorageOptions extends DiskOptions {
  /** Memory to use before going to disk, as bytes, "500M" or "2G". Default: half the machine's. */
  readonly memory?: number | string;
}

export type Storage = DiskOptions & { readonly memory?: number };

const UNITS = ["", "k", "m", "g", "t"];
/** A smaller size is most likely a number whose unit was forgotten. */
const LEAST_BYTES = 1 << 16;

function bytesOf(memory: number | string): number {
  const [, count, unit = ""] = /^(\d*\.?\d+) ?(?:([kmgt])(?:i?b)?)?$/i.exec(String(memory)) ?? [];
  const bytes = Number(count) * 1024 ** UNITS.indexOf(unit.toLowerCase());
  if (bytes >= LEAST_BYTES) return bytes;
  throw new UsageError(
    `the memory must be a size of 64K or more, such as 500M or 2G, and not "${memory}"`,
  );
}

/** Validates the storage options, and returns only those that were given. */
export function storageOf(options: StorageOptions): Storage {
  const { memory, checkpoint, resume, checkpointSeconds, fingerprints } = options;
  if (checkpointSeconds !== undefined && !(checkpointSeconds > 0))
    throw new UsageError("the time between checkpoints must be positive");
  if (checkpointSeconds !== undefined && checkpoint === undefined && resume === undefined)
    throw new UsageError("a time between checkpoints needs --checkpoint or --resume");
  return {
    ...(memory !== undefined && { memory: bytesOf(memory) }),
    ...(checkpoint !== undefined && { checkpoint, checkpointSeconds }),
    ...(resume !== undefined && { resume, checkpointSeconds }),
    ...(fingerprints && { fingerprints }),
  };
}
