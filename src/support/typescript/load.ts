import { createRequire } from "node:module";
import type * as Morph from "ts-morph";

let loaded: typeof Morph | undefined;

// Required on first use: a command that loads no model should not wait for the compiler.
export const morph = (): typeof Morph =>
  (loaded ??= createRequire(import.meta.url)("ts-morph") as typeof Morph);

export const typeScript = (): typeof Morph.ts => morph().ts;
