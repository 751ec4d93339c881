/** Writes the generated files, or checks that those on disk are up to date. */
import { readdirSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import type { Check, GeneratedFile } from "../report/result.js";
import { declaredInstances, resolveInstance } from "../search/plain/load/instances.js";
import { UsageError } from "../support/errors.js";
import { type TextFile, writeFiles } from "../support/files.js";
import { importClosure } from "../support/imports.js";
import { isSameFile } from "../support/links.js";
import { displayPath } from "../support/paths.js";
import { readText } from "../support/text.js";
import { requireChoice, type RunOptions } from "./options.js";
import { type Session } from "./session.js";

const TARGETS = ["tla", "isabelle", "types"] as const;

export interface GenerateOptions extends RunOptions {
  /** The folder to write to; by default, generated/ beside the model. */
  readonly out?: string;
  /** The one target to generate; by default TLA+ and Isabelle, and the types if their file exists. */
  readonly target?: (typeof TARGETS)[number];
  /** Write nothing, and fail if a file is not what would be written. */
  readonly check?: boolean;
}

/** Every generated file has this mark. A file without it is the user's and is not overwritten. */
const OUR_MARK = /(Generated|Written) by stdform/;

/** The file's text, or null. Line ends are normalised, as a Windows checkout may change them. */
function existingText(file: string): string | null {
  try {
    return readText(file).replaceAll("\r\n", "\n");
  } catch {
    return null;
  }
}

/** The file of types, if it is asked for or was written before. */
async function typeFiles(
  { model }: Session,
  { target }: GenerateOptions,
  directory: string,
): Promise<TextFile[]> {
  const file = path.join(directory, `${path.parse(model.file).name}.types.ts`);
  if (target ? target !== "types" : !OUR_MARK.test(existingText(file) ?? "")) return [];
  const { generateTypes } = await import("../library/types/generate.js");
  return [generateTypes(model, file)];
}

async function compiledFiles(session: Session, options: GenerateOptions): Promise<TextFile[]> {
  const { model } = session;
  const { target, parameters, rules } = options;
  if (target === "types") return [];
  const instances = declaredInstances(model, parameters || rules ? {} : options);
  if (parameters || rules) instances.push(resolveInstance(model, options));
  for (const instance of instances) await session.ir(instance);
  const ir = await session.ir();
  const files: TextFile[] = [];
  if (target !== "isabelle") {
    const { generateTla } = await import("../compiler/targets/tla/generate.js");
    files.push(...generateTla(ir, [...new Map(instances.map((i) => [i.label, i])).values()]));
  }
  if (target !== "tla") {
    const { compileIsabelle } = await import("../compiler/targets/isabelle/generate.js");
    const { editionOf } = await import("./edition.js");
    files.push(...compileIsabelle(ir, editionOf(session.input.project)).files);
  }
  return files;
}

/** Generated files of instances that the model no longer lists. Other models' files are ignored. */
function leftovers(directory: string, fresh: readonly TextFile[]): string[] {
  const module = fresh.find((file) => file.path.endsWith(".tla"))?.path.replace(/\.tla$/, "");
  if (!module || !statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = readdirSync(directory);
  const isOurs = (name: string, sign = /$/): boolean => {
    const text = existingText(path.join(directory, name)) ?? "";
    return OUR_MARK.test(text) && sign.test(text);
  };
  const extending = new RegExp(`^EXTENDS (.*, )?${module}(,|$)`, "m");
  return names
    .filter((name) => name.startsWith(`MC${module}`) && name.endsWith(".tla"))
    .filter((name) => !fresh.some((file) => file.path === name) && isOurs(name, extending))
    .flatMap((name) => [name, name.replace(/tla$/, "cfg")].filter((one) => isOurs(one)));
}

function synchronise(
  directory: string,
  fresh: TextFile[],
  checkOnly: boolean,
  inputs: readonly string[],
): GeneratedFile[] {
  const shown = (name: string): string => displayPath(path.join(directory, name));
  const old = fresh.map((file) => existingText(path.join(directory, file.path)));
  const extra = leftovers(directory, fresh);
  if (!checkOnly) {
    const isInput = (name: string): boolean =>
      inputs.some((input) => isSameFile(input, path.join(directory, name)));
    const foreign = fresh.find(
      (file, i) => old[i] && (!OUR_MARK.test(old[i]) || isInput(file.path)),
    );
    if (foreign)
      throw new UsageError(`${shown(foreign.path)} was not written by stdform; move it away first`);
    writeFiles(
      directory,
      fresh.filter((file, i) => file.text !== old[i]),
    );
    for (const name of extra) rmSync(path.join(directory, name));
  }
  const statusOf = (text: string, before: string | null): GeneratedFile["status"] => {
    if (text === before) return "unchanged";
    return !checkOnly ? "written" : before === null ? "missing" : "stale";
  };
  const extraStatus = checkOnly ? "leftover" : "removed";
  return [
    ...fresh.map((file, i) => ({ path: shown(file.path), status: statusOf(file.text, old[i]) })),
    ...extra.map((name): GeneratedFile => ({ path: shown(name), status: extraStatus })),
  ];
}

export function generateFiles(session: Session, options: GenerateOptions): Promise<Check> {
  const { generated, writable } = session.input.project;
  if (options.target !== undefined) requireChoice("target", options.target, TARGETS);
  if (options.out === undefined && !writable && !options.check)
    throw new UsageError("this model is part of the installed package; give --out DIR");
  const directory = path.resolve(options.out ?? generated);
  return session.attempt({ kind: "generate", tool: "stdform", instance: null }, async () => ({
    files: synchronise(
      directory,
      [
        ...(await compiledFiles(session, options)),
        ...(await typeFiles(session, options, directory)),
      ],
      options.check ?? false,
      importClosure(session.model.file),
    ),
  }));
}
