/** Caches the loader's passes on disk, so that a later run need not start TypeScript. */
import { readCached, writeCached } from "../../../support/cache.js";
import { ModelError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";

/** The cached result of `pass`. A stack overflow is reported as too deep a nesting in `file`. */
export function cachedPass<T>(key: readonly string[], file: string, pass: () => T): T {
  let result = readCached(key) as T | undefined;
  try {
    if (!result) writeCached(key, (result = pass()));
    return result;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(file)} is nested too deeply; name some of its parts`);
  }
}
