/** All that the loader works out of a model's files before it runs them. */
import type { FileReading, Reading } from "../../../support/reading.js";
import { type Findings, findingsOf, NO_FINDINGS } from "./type-analysis/check-sites.js";
import type { Gaps } from "./type-analysis/model-types.js";
import { type Order, partsInUse } from "./tree-shaking/shake.js";

export interface ReadModel extends Reading, Order {
  readonly needed: ReadonlyMap<string, FileReading & Findings>;
  readonly gaps: Gaps | null;
}

export function readModel(file: string, lemmaFile?: string): ReadModel {
  const roots = [file, ...(lemmaFile ? [lemmaFile] : [])];
  const { unused, ...order } = partsInUse(roots);
  const { files, gaps } = findingsOf(roots, unused);
  const needed = new Map(
    Array.from(unused, ([name, stretches]) => [
      name,
      { unused: stretches, ...(files.get(name) ?? NO_FINDINGS) },
    ]),
  );
  return { file, ...(lemmaFile && { lemmaFile }), needed, gaps, ...order };
}
