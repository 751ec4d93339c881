/** Loads TypeScript on first use, so that a run served wholly from the cache never loads it. */
import { createRequire } from "node:module";
import type * as Morph from "ts-morph";

export type { ts as TypeScript } from "ts-morph";

let loaded: typeof Morph | undefined;

export const morph = (): typeof Morph =>
  (loaded ??= createRequire(import.meta.url)("ts-morph") as typeof Morph);

/** TypeScript's API. Reading a member loads it, so no module may do that at its top level. */
export const ts = new Proxy({} as typeof Morph.ts, {
  get: (_, name: keyof typeof Morph.ts) => morph().ts[name],
});
