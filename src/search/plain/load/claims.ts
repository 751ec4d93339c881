/** The casts of a model that its run must check. Only these need TypeScript's checker. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import path from "node:path";
import type { ts as TypeScript } from "ts-morph";
import { readCached, writeCached } from "../../../support/cache.js";
import { ModelError } from "../../../support/errors.js";
import { displayPath, PACKAGE_ROOT } from "../../../support/paths.js";
import { importClosure, readSource, resolveImport } from "../../../support/source.js";
import { claimFinder, mayClaim, someNode } from "./find-claims.js";
import type { Claim } from "./shapes.js";
import { morph, typeScript } from "./typescript.js";

/** One file's claims, by `placeKey`. */
export type Claims = Readonly<Record<string, Claim>>;

export const placeKey = ({ kind, pos, end }: TypeScript.Node): string => `${kind}:${pos}:${end}`;

/** For each file that was read, by its path from the model's folder. */
type Found = readonly (readonly [file: string, digest: string, claims: Claims])[];

const RUNTIME_INDEX = path.join(PACKAGE_ROOT, "src", "runtime", "index.ts");

const digestOf = (text: string): string => createHash("sha256").update(text).digest("hex");

function resolve(importer: string, specifier: string): string | null {
  if (specifier === "stdform") return RUNTIME_INDEX;
  return specifier.startsWith(".") ? resolveImport(importer, specifier) : null;
}

/** The text of `entry` and of every file that it imports in any way, types included. */
function sourcesFrom(entry: string): Map<string, string> {
  const sources = new Map([[entry, readSource(entry)]]);
  for (const [file, text] of sources)
    for (const { fileName } of typeScript().preProcessFile(text).importedFiles) {
      const target = fileName !== "stdform" ? resolve(file, fileName) : null;
      if (target && !sources.has(target)) sources.set(target, readSource(target));
    }
  return sources;
}

function claimsIn(sources: ReadonlyMap<string, string>): Claims[] {
  const ts = typeScript();
  const hasCast = (text: string): boolean =>
    someNode(ts.createSourceFile("model.ts", text, ts.ScriptTarget.ES2023, true), mayClaim);
  if (![...sources.values()].some(hasCast)) return [];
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
  for (const [file, text] of new Map([...sourcesFrom(RUNTIME_INDEX), ...sources]))
    project.createSourceFile(file, text, { scriptKind: ts.ScriptKind.TS });
  const checker = project.getProgram().compilerObject.getTypeChecker();
  const files = [...sources.keys()].map((file) => project.getSourceFileOrThrow(file).compilerNode);
  const claimAt = claimFinder(checker, files);
  return files.map((file) => {
    const claims: Record<string, Claim> = {};
    const visit = (node: TypeScript.Node): void => {
      const claim = claimAt(node);
      if (claim) claims[placeKey(node)] = claim;
      node.forEachChild(visit);
    };
    visit(file);
    return claims;
  });
}

function find(entry: string): Found {
  const sources = sourcesFrom(entry);
  try {
    const claims = claimsIn(sources);
    return [...sources].map(([file, text], i) => [
      path.relative(path.dirname(entry), file),
      digestOf(text),
      claims[i] ?? {},
    ]);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(entry)} is nested too deeply; name some of its parts`);
  }
}

/** The claims in each of the files of the model in `entry`. */
export function claimsOf(entry: string): Map<string, Claims> {
  const absolute = (file: string): string => path.resolve(entry, "..", file);
  const key = [
    "claims",
    path.basename(entry),
    ...importClosure(entry).flatMap((file) => [path.relative(entry, file), readSource(file)]),
  ];
  const isCurrent = ([file, digest]: Found[number]): boolean =>
    existsSync(absolute(file)) && digestOf(readSource(absolute(file))) === digest;
  let found = readCached(key) as Found | undefined;
  // The key can miss a file, such as one whose import has a comment in it.
  if (!found?.every(isCurrent)) writeCached(key, (found = find(entry)));
  return new Map(found.map(([file, , claims]) => [absolute(file), claims]));
}
