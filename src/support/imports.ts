/** Module resolution for a model (relative paths, a tsconfig's `paths`), and import closures. */
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type * as Tsconfig from "get-tsconfig";
import { messageOf, ModelError, unlessThrows } from "./errors.js";
import { displayPath } from "./paths.js";
import { digestOf, readSource, type Sources } from "./source.js";

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

/** The TypeScript file for a path that ends in .js, in .ts or in no extension. */
function sourceAt(target: string): string | null {
  const candidates = /\.[cm]?[jt]s$/.test(target)
    ? [target.replace(/js$/, "ts")]
    : [`${target}.ts`, path.join(target, "index.ts")];
  return candidates.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile()) ?? null;
}

const tsconfigs = (): typeof Tsconfig =>
  createRequire(import.meta.url)("get-tsconfig") as typeof Tsconfig;

/** The candidate paths for an import, by `paths` in the importer's nearest tsconfig.json. */
function mappedPaths(importer: string, specifier: string): string[] {
  const { createPathsMatcher, getTsconfig } = tsconfigs();
  try {
    const config = getTsconfig(path.dirname(importer));
    return (config && createPathsMatcher(config)?.(specifier)) ?? [];
  } catch (error) {
    throw new ModelError(
      `${displayPath(importer)} imports ${JSON.stringify(specifier)}, but its tsconfig.json cannot be read: ${messageOf(error)}`,
    );
  }
}

/** The TypeScript file of the model's project that an import names, or null. */
export function resolveImport(importer: string, specifier: string): string | null {
  if (specifier === "stdform" || specifier.startsWith("node:")) return null;
  const targets = isRelative(specifier)
    ? [path.resolve(path.dirname(importer), specifier)]
    : mappedPaths(importer, specifier);
  return targets.map((target) => sourceAt(path.resolve(target))).find(Boolean) ?? null;
}

/** The nearest tsconfig.json above a file, and those that it extends. */
export function tsconfigFiles(file: string): string[] {
  // get-tsconfig exposes these files only in the keys of its cache.
  const cache = new Map<string, unknown>();
  unlessThrows(() => tsconfigs().getTsconfig(path.dirname(file), undefined, cache));
  return [...cache.keys()].flatMap((key) => /^readFileSync:(.*):utf8$/s.exec(key)?.[1] ?? []);
}

/** Finds imports without parsing. The lookahead keeps a match in a comment from hiding the next. */
const IMPORT =
  /\b(?:from|import|require)(?=(?:[\s(]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\n)*(?:"([^"\n]*)"|'([^'\n]*)'))/g;

interface Module {
  readonly text: string;
  readonly imports: readonly { readonly specifier: string; readonly file: string }[];
}

function moduleAt(importer: string): Module {
  const text = unlessThrows(() => readSource(importer)) ?? "";
  const imports = [...text.matchAll(IMPORT)].flatMap(([, double, single]) => {
    const specifier = double ?? single;
    const file = unlessThrows(() => resolveImport(importer, specifier));
    return file ? [{ specifier, file }] : [];
  });
  return { text, imports };
}

/** Over-approximates the files that the roots import. It also works on text that does not parse. */
export function closureOf(roots: readonly string[]): Map<string, Module> {
  const modules = new Map(roots.map((file) => [file, moduleAt(file)]));
  for (const { imports } of modules.values())
    for (const { file } of imports) if (!modules.has(file)) modules.set(file, moduleAt(file));
  return modules;
}

/** `file` and every file that it may import. */
export const importClosure = (file: string): string[] => [...closureOf([file]).keys()];

/** Whether the roots import only `files`, and by relative paths, so that no tsconfig matters. */
export function importsOnly(roots: readonly string[], files: readonly string[]): boolean {
  return [...closureOf(roots).values()].every(({ imports }) =>
    imports.every(({ specifier, file }) => isRelative(specifier) && files.includes(file)),
  );
}

/**
 * A cache key for the roots: the name and text of each file that they may import, and what each
 * import resolves to, which is all that a tsconfig decides.
 */
export function closureKey(
  roots: readonly string[],
  nameOf = (file: string): string => file,
): string[] {
  const modules = closureOf(roots);
  const files = [...modules.keys()];
  return [...modules].flatMap(([file, { text, imports }]) => [
    nameOf(file),
    text,
    imports.map((one) => files.indexOf(one.file)).join(),
  ]);
}

export const rootsOf = ({ file, lemmaFile }: Sources): string[] =>
  lemmaFile ? [file, lemmaFile] : [file];

/** For a checkpoint: a hash of `closureKey` that stays the same when the project is moved. */
export const closureDigest = (model: Sources): string =>
  digestOf(closureKey(rootsOf(model), () => ""));
