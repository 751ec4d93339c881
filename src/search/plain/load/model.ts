/** Runs a model's files as they stand: no build step, and no use of the IR. */
import path from "node:path";
import { compileFunction } from "node:vm";
import type { AnyModel } from "../../../graph/instance.js";
import * as runtime from "../../../runtime/index.js";
import { messageOf, ModelError, StdformError } from "../../../support/errors.js";
import { isRelative, resolveImport } from "../../../support/imports.js";
import { displayPath } from "../../../support/paths.js";
import { hashOfSources, showPlace, type Sources, type Span } from "../../../support/source.js";
import { NO_FINDINGS } from "./claims.js";
import { checkedDefinition } from "./definition.js";
import { isHandOver } from "./direct.js";
import { failure } from "./failure.js";
import { globalsFor } from "./globals.js";
import { KeyOrder } from "./key-order.js";
import { Lasting } from "./lasting.js";
import { type ReadModel, readModel } from "./reading.js";
import { freeze, type Records, STRICT, strictOperationsOf } from "./strict-operations.js";
import { originalPlace, originalSpan, type Script, transpile } from "./transpile.js";

export interface LoadedModel extends Sources, ReadModel, Records {
  readonly definition: AnyModel;
  /** Where one of the model's functions is written. */
  spanOf(fn: unknown): Span | null;
  /** The innermost place in the model that an error passed through. */
  placeOf(error: unknown): Span | null;
}

type Exports = Record<string, unknown>;

function placeIn(scripts: readonly Script[], error: unknown): Span | null {
  const stack = (error as { stack?: unknown } | null)?.stack;
  for (const frame of typeof stack === "string" ? stack.split("\n") : []) {
    const [, where, line, column] = /^\s+at (.*):(\d+):(\d+)\)?$/.exec(frame) ?? [];
    const script = scripts.find(({ file }) => where?.endsWith(file));
    if (script) return originalPlace(script, Number(line), Number(column));
    if (where && isHandOver(where)) break;
  }
  return null;
}

function importedFile({ file, source }: Script, specifier: string): string {
  const target = resolveImport(file, specifier);
  if (target) return target;
  const line = source.split("\n").findIndex((text) => text.includes(specifier)) + 1;
  const cause = isRelative(specifier)
    ? "there is no such TypeScript file"
    : 'a model imports only "stdform" and the files of its own project';
  throw new ModelError(
    `${displayPath(file)}:${line}: cannot import ${JSON.stringify(specifier)}: ${cause}`,
  );
}

export function loadModel(modelFile: string, lemmaFile?: string): LoadedModel {
  const file = path.resolve(modelFile);
  if (!/\.[cm]?ts$/i.test(file))
    throw new ModelError(`${displayPath(file)} is not a model: give a TypeScript file (.ts)`);
  const reading = readModel(file, lemmaFile);
  const scripts: Script[] = [];
  const records = { lasting: new Lasting(), keyOrder: new KeyOrder() };
  const modules = new Map<string, Exports>();

  function run(target: string): Exports {
    const known = modules.get(target);
    if (known) return known;
    const script = transpile(target, reading.needed.get(target) ?? { unused: [], ...NO_FINDINGS });
    const exports: Exports = {};
    scripts.push(script);
    modules.set(target, exports);
    const require = (specifier: string): object =>
      specifier === "stdform"
        ? { __esModule: true, ...runtime }
        : run(importedFile(script, specifier));
    const body = compileFunction(script.code, ["exports", "require", STRICT], {
      filename: target,
      contextExtensions: globalsFor(script.code),
    });
    const tables: unknown[] = [];
    body(exports, require, strictOperationsOf(script.findings, tables, records));
    tables.forEach(freeze);
    return exports;
  }

  let exported: unknown;
  try {
    exported = run(file).default;
    if (lemmaFile) {
      const own = exported as AnyModel;
      exported = { ...own, lemmas: { ...own.lemmas, ...(run(lemmaFile).lemmas as object) } };
    }
    const isOwnClass = (type: unknown): boolean =>
      typeof type === "function" && scripts.some(({ code }) => code.includes(String(type)));
    records.lasting.seal(modules.values(), isOwnClass);
  } catch (error) {
    if (error instanceof StdformError) throw error;
    const place = placeIn(scripts, error);
    const where = place ? showPlace(place) : displayPath(file);
    throw failure(error, `${where}: the model threw as it was loaded: ${messageOf(error)}`);
  }
  return {
    ...reading,
    ...records,
    definition: checkedDefinition(exported, file),
    files: scripts.map((script) => script.file),
    hash: hashOfSources(scripts.map(({ source }) => source)),
    spanOf(fn) {
      if (typeof fn !== "function") return null;
      const text = String((fn as { each?: { rule: unknown } }).each?.rule ?? fn);
      return scripts.map((script) => originalSpan(script, text)).find(Boolean) ?? null;
    },
    placeOf: (error) => placeIn(scripts, error),
  };
}
