/**
 * Loads the file of `--map`. It is an ordinary ES module, so Node runs it, with none of a model's
 * checks. Its TypeScript files are transpiled first, and "stdform" gives it this process's runtime.
 */
import { randomUUID } from "node:crypto";
import { realpathSync } from "node:fs";
import Module, { createRequire, SourceMap, type SourceMapPayload } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as runtime from "../../runtime/index.js";
import { cachedPass } from "../../search/plain/load/cached.js";
import { spanAt } from "../../search/plain/load/syntax.js";
import { messageOf, StdformError, UsageError } from "../../support/errors.js";
import { closureOf } from "../../support/imports.js";
import { displayPath, PACKAGE_ROOT } from "../../support/paths.js";
import { readSource, showPlace } from "../../support/source.js";
import { ts } from "../../support/typescript/load.js";
import type { LoggedStep } from "./steps.js";

/** Turns one line of a log into a step, a list of steps or nothing. */
export type LineMap = (
  line: string,
) => LoggedStep | readonly LoggedStep[] | null | undefined | void;

export interface LoadedMap {
  readonly name: string;
  readonly convert: LineMap;
  /** The innermost place in the map's files that an error passed through, or else `name`. */
  placeOf(error: unknown): string;
}

const RUNTIME_KEY = "stdform.runtime";

const template = (name: string): string => path.join(PACKAGE_ROOT, "templates", "log", name);

function transpiled(file: string, text: string): { code: string; map: SourceMapPayload } {
  const { outputText, sourceMapText, diagnostics } = ts.transpileModule(text, {
    fileName: "<module>.ts",
    reportDiagnostics: true,
    compilerOptions: {
      module: ts.ModuleKind.ESNext,
      target: ts.ScriptTarget.ES2023,
      sourceMap: true,
    },
  });
  for (const { file: parsed, start = 0, messageText } of diagnostics ?? []) {
    const message = ts.flattenDiagnosticMessageText(messageText, " ");
    if (parsed) throw new UsageError(`${showPlace(spanAt(file, parsed, start))}: ${message}`);
  }
  return { code: outputText, map: JSON.parse(sourceMapText as string) as SourceMapPayload };
}

/** The URL of a module that exports this process's runtime. */
function runtimeModule(): string {
  Reflect.set(globalThis, Symbol.for(RUNTIME_KEY), runtime);
  const code = `export const { ${Object.keys(runtime).join()} } = globalThis[Symbol.for("${RUNTIME_KEY}")];`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

const urlOf = (file: string): string => pathToFileURL(file).href;

function realFile(given: string): string {
  try {
    readSource(given);
    return realpathSync(given);
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}

/** Each call loads the files afresh, so a map's state does not pass from one log to the next. */
export async function loadMap(given: string): Promise<LoadedMap> {
  const file = realFile(path.resolve(given));
  const name = displayPath(file);
  if (!/\.[cm]?[jt]s$/.test(file))
    throw new UsageError(`${name} is not a map: give a TypeScript or JavaScript file`);
  const query = `?map=${randomUUID()}`;
  const modules = new Map(
    Array.from(closureOf([file]), ([one, { text, imports }]) => [
      urlOf(one),
      {
        imports: new Map(imports.map((to) => [to.specifier, urlOf(to.file)])),
        ...(one.endsWith("ts") && cachedPass(["map", text], one, () => transpiled(one, text))),
      },
    ]),
  );
  const frame = new RegExp(`(file:\\S+)\\${query}:(\\d+):(\\d+)`);
  function placeOf(error: unknown): string {
    const [, url, line, column] = frame.exec(String((error as Error | null)?.stack)) ?? [];
    if (!url) return name;
    const payload = modules.get(url)?.map;
    const entry = payload && new SourceMap(payload).findEntry(Number(line) - 1, Number(column) - 1);
    const isMapped = entry && "originalLine" in entry;
    const at = isMapped ? [entry.originalLine + 1, entry.originalColumn + 1] : [line, column];
    return [displayPath(fileURLToPath(url)), ...at].join(":");
  }
  Module.register(urlOf(template("hooks.mjs")), {
    data: { query, modules, runtime: runtimeModule() },
  });
  const load = createRequire(import.meta.url)(template("import.cjs")) as (
    url: string,
  ) => Promise<{ default?: unknown }>;
  const { default: convert } = await load(urlOf(file) + query).catch((error: unknown) => {
    if (error instanceof StdformError) throw error;
    const message = messageOf(error).replaceAll(query, "");
    throw new UsageError(`${placeOf(error)}: the map cannot be loaded: ${message}`);
  });
  if (typeof convert !== "function")
    throw new UsageError(`${name} must export a function by default, from a line to its steps`);
  return { name, convert: convert as LineMap, placeOf };
}
