/** The casts and reads of a model that its run must check. Only these need TypeScript's checker. */
import { readdirSync } from "node:fs";
import path from "node:path";
import type { ts as TypeScript } from "ts-morph";
import { readCached, writeCached } from "../../../support/cache.js";
import { ModelError } from "../../../support/errors.js";
import { displayPath, PACKAGE_ROOT } from "../../../support/paths.js";
import { closureKey, resolveImport } from "../../../support/imports.js";
import { readSource } from "../../../support/source.js";
import { briefly } from "../../../support/typescript/briefly.js";
import { MissingReads } from "../../../support/typescript/missing-reads.js";
import { eachNode, someNode } from "../../../support/typescript/mutations.js";
import { type Unused, usedText } from "../../../support/typescript/parts-in-use.js";
import { claimFinder, mayClaim } from "./find-claims.js";
import { type Gaps, gapsOf, mayHaveGaps, type Read, readAt } from "./find-gaps.js";
import type { Claim } from "./shapes.js";
import { morph, typeScript } from "../../../support/typescript/load.js";

/** One file's claims, by `placeKey`. */
export type Claims = Readonly<Record<string, Claim>>;

export const placeKey = ({ kind, pos, end }: TypeScript.Node): string => `${kind}:${pos}:${end}`;

/** What the types say of one file, by `placeKey`. */
export interface Findings {
  readonly claims: Claims;
  readonly reads: Readonly<Record<string, Read>>;
}

export const NO_FINDINGS: Findings = { claims: {}, reads: {} };

interface Found {
  readonly files: ReadonlyMap<string, Findings>;
  readonly gaps: Gaps | null;
}

const RUNTIME = path.join(PACKAGE_ROOT, "src", "runtime");

function resolve(importer: string, specifier: string): string | null {
  return specifier === "stdform"
    ? path.join(RUNTIME, "index.ts")
    : resolveImport(importer, specifier);
}

/** TypeScript leaves a file out whose extension is in capitals. */
const nameOf = (file: string): string => file.replace(/\.\w+$/, (ending) => ending.toLowerCase());

/** The first of the `sources` is the model's own file. */
function foundIn(sources: ReadonlyMap<string, string>): { all: Findings[]; gaps: Gaps | null } {
  const ts = typeScript();
  const needsTypes = (text: string): boolean => {
    const source = ts.createSourceFile("model.ts", text, ts.ScriptTarget.ES2023, true);
    return someNode(source, mayClaim) || mayHaveGaps(source);
  };
  if (![...sources.values()].some(needsTypes)) return { all: [], gaps: null };
  const project = new (morph().Project)({
    useInMemoryFileSystem: true,
    compilerOptions: {
      target: ts.ScriptTarget.ES2023,
      lib: ["lib.es2023.d.ts"],
      module: ts.ModuleKind.Preserve,
      moduleDetection: ts.ModuleDetectionKind.Force,
      strict: true,
      types: [],
    },
    resolutionHost: () => ({
      resolveModuleNames: (names, importer) =>
        names.map((name) => {
          const resolvedFileName = resolve(importer, name)?.replaceAll(path.sep, "/");
          return resolvedFileName ? { resolvedFileName } : undefined;
        }),
    }),
  });
  const runtime = readdirSync(RUNTIME).map((name) => path.join(RUNTIME, name));
  for (const [file, text] of new Map([
    ...runtime.map((one) => [one, readSource(one)] as const),
    ...sources,
  ]))
    project.createSourceFile(nameOf(file), text, { scriptKind: ts.ScriptKind.TS });
  const checker = project.getProgram().compilerObject.getTypeChecker();
  const files = [...sources.keys()].map(
    (file) => project.getSourceFileOrThrow(nameOf(file)).compilerNode,
  );
  const claimAt = claimFinder(checker, files);
  const missing = new MissingReads(checker);
  const all = files.map((file) => {
    const claims: Record<string, Claim> = {};
    const reads: Record<string, Read> = {};
    eachNode(file, (node) => {
      const [claim, read] = [claimAt(node), readAt(node, missing)];
      if (claim) claims[placeKey(node)] = claim;
      if (read) reads[placeKey(node)] = read;
    });
    return { claims, reads };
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
      new Map(files.map((file) => [file, usedText(file, unused)]));
    if (!found) writeCached(key, (found = briefly(() => foundIn(texts()))));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(entry)} is nested too deeply; name some of its parts`);
  }
  return { files: new Map(found.all.map((findings, i) => [files[i], findings])), gaps: found.gaps };
}
