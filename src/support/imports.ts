/** Which file an import names: by its relative path, or through `paths` in the project's tsconfig. */
import { statSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type * as Tsconfig from "get-tsconfig";
import { messageOf, ModelError } from "./errors.js";
import { displayPath } from "./paths.js";
import { readSource } from "./source.js";

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);

/** In any of the usual spellings. */
function sourceAt(target: string): string | null {
  const candidates = /\.[cm]?[jt]s$/.test(target)
    ? [target.replace(/js$/, "ts")]
    : [`${target}.ts`, path.join(target, "index.ts")];
  return candidates.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile()) ?? null;
}

/** By the nearest tsconfig.json above the importer. */
function mappedPaths(importer: string, specifier: string): string[] {
  const { createPathsMatcher, getTsconfig } = createRequire(import.meta.url)(
    "get-tsconfig",
  ) as typeof Tsconfig;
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

function orNull<T>(work: () => T): T | null {
  try {
    return work();
  } catch {
    return null;
  }
}

/** The text of `file`, and of each file that it seems to import. It works on text that does not parse, too. */
function closureTexts(file: string): Map<string, string> {
  const textOf = (one: string): string => orNull(() => readSource(one)) ?? "";
  const texts = new Map([[file, textOf(file)]]);
  for (const [importer, text] of texts)
    for (const [, specifier] of text.matchAll(
      /\b(?:from|import)(?:[\s(]|\/\*.*?\*\/|\/\/.*\n)*["']([^"'\n]*)["']/g,
    )) {
      const imported = orNull(() => resolveImport(importer, specifier));
      if (imported && !texts.has(imported)) texts.set(imported, textOf(imported));
    }
  return texts;
}

/** `file` and the files that it seems to import. */
export const importClosure = (file: string): string[] => [...closureTexts(file).keys()];

/** For a cache: the name and the text of each file that the roots may import. */
export function closureKey(
  roots: readonly string[],
  nameOf = (file: string): string => file,
): string[] {
  return roots
    .flatMap((root) => [...closureTexts(root)])
    .flatMap(([file, text]) => [nameOf(file), text]);
}
