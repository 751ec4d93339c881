/** Puts some files into a TypeScript program, with the standard library and stdform's runtime. */
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { resolveImport } from "../imports.js";
import { PACKAGE_ROOT } from "../paths.js";
import { morph, ts, type TypeScript } from "./load.js";

export const RUNTIME = path.join(PACKAGE_ROOT, "src", "runtime");
/** Where ts-morph has TypeScript's library. */
const LIBRARY = "/node_modules/typescript/lib";

/** Declared so that uncompiled code may use them, and the compiler recognises them by name. */
const GLOBALS =
  "declare const console: Record<string, Function>; declare function structuredClone<T>(value: T): T;";

const nameOf = (file: string): string => file.replaceAll(path.sep, "/");

export function resolveModule(importer: string, specifier: string): string | null {
  return specifier === "stdform"
    ? path.join(RUNTIME, "index.ts")
    : resolveImport(importer, specifier);
}

/** Parses a file, but skips its JSDoc, which is most of the standard library's text. */
export function parsed(file: string, text: string): TypeScript.SourceFile {
  const { ES2023: languageVersion } = ts.ScriptTarget;
  const manner = { languageVersion, jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors };
  return ts.createSourceFile(
    nameOf(file),
    text,
    manner,
    !file.startsWith(LIBRARY),
    ts.ScriptKind.TS,
  );
}

/** The files that every program has. */
class Standard {
  readonly runtime = readdirSync(RUNTIME)
    .filter((name) => name.endsWith(".ts"))
    .map((name) => path.join(RUNTIME, name))
    .map((file) => parsed(file, readFileSync(file, "utf8")))
    .concat(parsed(path.join(RUNTIME, "globals.d.ts"), GLOBALS));
  private readonly texts = new (morph().Project)({
    useInMemoryFileSystem: true,
  }).getModuleResolutionHost();
  private readonly libraries = new Map<string, TypeScript.SourceFile>();

  library(file: string): TypeScript.SourceFile | undefined {
    const text = file.startsWith(LIBRARY) && !this.libraries.has(file) && this.texts.readFile(file);
    if (text) this.libraries.set(file, parsed(file, text));
    return this.libraries.get(file);
  }
}

/** The standard files are slow to parse, so they are reused until they are garbage-collected. */
let spare: WeakRef<Standard> | undefined;

/** The options are fixed: translation needs strict typing, whatever the user's tsconfig says. */
export function programOf(sources: readonly TypeScript.SourceFile[]): TypeScript.Program {
  const standard = spare?.deref() ?? new Standard();
  spare = new WeakRef(standard);
  const files = new Map([...standard.runtime, ...sources].map((one) => [one.fileName, one]));
  const options: TypeScript.CompilerOptions = {
    target: ts.ScriptTarget.ES2023,
    lib: ["lib.es2023.d.ts"],
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    strict: true,
    types: [],
    noEmit: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    // For extensions such as .TS, which the loader accepts.
    allowNonTsExtensions: true,
  };
  return ts.createProgram([...files.keys()], options, {
    ...hostOf((file) => files.get(file) ?? standard.library(file)),
    getDefaultLibLocation: () => LIBRARY,
    resolveModuleNames: (names, importer) =>
      names.map((name) => {
        const resolvedFileName = nameOf(resolveModule(importer, name) ?? "");
        return files.has(resolvedFileName) ? { resolvedFileName } : undefined;
      }),
  });
}

/** A compiler host that has only the files that `getSourceFile` gives. */
export const hostOf = (
  getSourceFile: (file: string) => TypeScript.SourceFile | undefined,
): TypeScript.CompilerHost => ({
  getSourceFile,
  getDefaultLibFileName: () => "",
  writeFile: () => {},
  getCurrentDirectory: () => "/",
  getCanonicalFileName: (name) => name,
  useCaseSensitiveFileNames: () => true,
  getNewLine: () => "\n",
  fileExists: () => false,
  readFile: () => undefined,
});
