/** Loads TypeScript on first use, so that a run that finds all in the cache never does. */
import { createRequire } from "node:module";
import type * as Morph from "ts-morph";

let loaded: typeof Morph | undefined;

export const morph = (): typeof Morph =>
  (loaded ??= createRequire(import.meta.url)("ts-morph") as typeof Morph);

export const typeScript = (): typeof Morph.ts => morph().ts;
