/** The casts and reads of a model that its run must check. Only these need TypeScript's checker. */
import path from "node:path";
import type { ts as TypeScript } from "ts-morph";
import { readCached, writeCached } from "../../../../support/cache.js";
import { ModelError } from "../../../../support/errors.js";
import { displayPath } from "../../../../support/paths.js";
import { closureKey } from "../../../../support/imports.js";
import type { Read } from "../../../../support/reading.js";
import { MissingReads } from "./lookups.js";
import { eachNode, placeKey, someNode } from "../../../../support/typescript/nodes.js";
import { type Unused, usedText } from "../tree-shaking/shake.js";
import { parsed, programOf } from "../../../../support/typescript/program.js";
import { claimFinder, mayClaim } from "./casts.js";
import { fieldFinder, mayBeUntyped, type Wanted } from "./untyped-reads.js";
import { type Gaps, gapsOf, mayHaveGaps, readAt } from "./model-types.js";
import type { Claim } from "../runtime-checks/shapes.js";

type Named = TypeScript.VariableDeclaration;

/** One file's claims, by `placeKey`. */
export type Claims = Readonly<Record<string, Claim>>;

/** What the types say of one file, by `placeKey`. */
export interface Findings {
  readonly claims: Claims;
  readonly reads: Readonly<Record<string, Read>>;
  readonly fields: Readonly<Record<string, Wanted>>;
}

export const NO_FINDINGS: Findings = { claims: {}, reads: {}, fields: {} };

interface Found {
  readonly files: ReadonlyMap<string, Findings>;
  readonly gaps: Gaps | null;
}

/** The first of the `sources` is the model's own file. */
function foundIn(sources: ReadonlyMap<string, string>): { all: Findings[]; gaps: Gaps | null } {
  const files = Array.from(sources, ([file, text]) => parsed(file, text));
  if (!files.some((file) => someNode(file, mayClaim) || mayHaveGaps(file) || mayBeUntyped(file)))
    return { all: [], gaps: null };
  const checker = programOf(files).getTypeChecker();
  const claimAt = claimFinder(checker, files);
  const wantedAt = fieldFinder(checker, files);
  const missing = new MissingReads(checker);
  const all = files.map((file) => {
    const claims: Record<string, Claim> = {};
    const reads: Record<string, Read> = {};
    const fields: Record<string, Wanted> = {};
    eachNode(file, (node) => {
      const wanted = wantedAt(node);
      if (wanted) fields[placeKey(node)] = wanted;
      const [claim, read] = [claimAt(node), readAt(node, missing)];
      if (claim) claims[placeKey(node)] = claim;
      if (read) reads[placeKey(node)] = read;
      if (missing.isHolder(node)) reads[placeKey((node as Named).name)] = "holder";
    });
    return { claims, reads, fields };
  });
  return { all, gaps: gapsOf(files[0], checker) };
}

/** For the files of `unused`, of which `roots[0]` has the model. */
export function findingsOf(roots: readonly string[], unused: Unused): Found {
  const [entry] = roots;
  const files = [...unused.keys()];
  const key = [
    "findings",
    path.basename(entry),
    ...closureKey(roots, (file) => path.relative(entry, file)),
  ];
  let found = readCached(key) as ReturnType<typeof foundIn> | undefined;
  try {
    const texts = (): Map<string, string> =>
      new Map(files.map((file) => [file, usedText(file, unused.get(file))]));
    if (!found) writeCached(key, (found = foundIn(texts())));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(entry)} is nested too deeply; name some of its parts`);
  }
  return { files: new Map(found.all.map((findings, i) => [files[i], findings])), gaps: found.gaps };
}
