/** Reads a model's files into a TypeScript program, and reports what TypeScript finds wrong. */
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { Project, ts } from "ts-morph";
import { ModelError } from "../../../support/errors.js";
import { displayPath, PACKAGE_ROOT } from "../../../support/paths.js";
import { resolveImport } from "../../../support/imports.js";
import { readSource } from "../../../support/source.js";
import { type Unused, unusedParts } from "../../../support/typescript/parts-in-use.js";
import { checkFile } from "./file-checks.js";
import { Refusals } from "./refusals.js";
import { spanIn } from "./syntax.js";

const RUNTIME = path.join(PACKAGE_ROOT, "src", "runtime");
const GLOBALS = path.join(RUNTIME, "globals.d.ts");

/** Fixed, since the translation relies on strict typing whatever the user's tsconfig says. */
const OPTIONS: ts.CompilerOptions = {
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
  // Such as .TS, which the loader takes.
  allowNonTsExtensions: true,
};

export interface ModelProgram {
  readonly checker: ts.TypeChecker;
  /** Each file after those that it imports, so the model's own file is the last. */
  readonly files: readonly ts.SourceFile[];
  /** Their statements, but for those of a helper file that the model has no use for. */
  readonly statements: readonly ts.Statement[];
  /** The runtime's operations that are compiled like the model's own. */
  readonly derived: ts.SourceFile;
  /** One of them that the model does not import, and whose lemmas are added to its own. */
  readonly lemmaFile?: ts.SourceFile;
}

export function isRuntimeFile(source: ts.SourceFile): boolean {
  return path.dirname(path.normalize(source.fileName)) === RUNTIME;
}

/** The runtime's file of operations that are compiled as if the model had written them. */
export const isDerivedFile = (source: ts.SourceFile): boolean =>
  path.normalize(source.fileName) === path.join(RUNTIME, "derived.ts");

function resolveModule(importer: string, specifier: string): string | null {
  if (specifier === "stdform") return path.join(RUNTIME, "index.ts");
  return resolveImport(importer, specifier);
}

function isUsed(source: ts.SourceFile, position: number, unused: Unused): boolean {
  const stretches = unused.get(path.normalize(source.fileName)) ?? [];
  return !stretches.some(([start, end]) => start <= position && position < end);
}

function emptyProject(): Project {
  const project: Project = new Project({
    useInMemoryFileSystem: true,
    compilerOptions: OPTIONS,
    resolutionHost: () => ({
      resolveModuleNames: (names, importer) =>
        names.map((name) => {
          const resolvedFileName = resolveModule(importer, name)?.replaceAll(path.sep, "/");
          return resolvedFileName && project.getSourceFile(resolvedFileName)
            ? { resolvedFileName }
            : undefined;
        }),
    }),
  });
  for (const name of readdirSync(RUNTIME)) {
    const file = path.join(RUNTIME, name);
    if (name.endsWith(".ts")) project.createSourceFile(file, readFileSync(file, "utf8"));
  }
  // So that a stray console.log is refused as such, and is allowed in what is only run.
  project.createSourceFile(
    GLOBALS,
    "declare const console: Record<string, Function>; declare function structuredClone<T>(value: T): T;",
  );
  return project;
}

/** Reading TypeScript's library takes longer than reading a model, so a project is used again while it lasts. */
let spare: { readonly project: WeakRef<Project>; readonly files: readonly string[] } | undefined;

function spareProject(): Project {
  const project = spare?.project.deref();
  for (const file of spare?.files ?? []) project?.getSourceFile(file)?.forget();
  spare = undefined;
  return project ?? emptyProject();
}

function parse(project: Project, file: string): ts.SourceFile {
  try {
    return project.createSourceFile(file, readSource(file), { scriptKind: ts.ScriptKind.TS })
      .compilerNode;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(file)} is nested too deeply to read; name its parts`);
  }
}

function addFiles(
  project: Project,
  entry: string,
  unused: Unused,
  refusals: Refusals,
): ts.SourceFile[] {
  const files: ts.SourceFile[] = [];
  const add = (file: string): void => {
    if (project.getSourceFile(file) || !unused.has(file)) return;
    const source = parse(project, file);
    for (const statement of source.statements) {
      if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) continue;
      const specifier = statement.moduleSpecifier;
      if (
        !specifier ||
        !ts.isStringLiteral(specifier) ||
        !isUsed(source, specifier.end - 1, unused)
      )
        continue;
      const target = resolveModule(file, specifier.text);
      if (target) add(target);
      else
        refusals.add(
          specifier,
          "import",
          `cannot import ${specifier.getText()}`,
          'Import only "stdform" and .ts files of your project, by a relative path or through "paths" in tsconfig.json.',
        );
    }
    // A type can also name a file, as in import("./types.js").State.
    for (const { fileName } of ts.preProcessFile(source.text).importedFiles) {
      const target = resolveModule(file, fileName);
      if (target) add(target);
    }
    files.push(source);
  };
  add(entry);
  return files;
}

function open(
  entry: string,
  refusals: Refusals,
  lemmaFile?: string,
): ModelProgram & { program: ts.Program; unused: Unused } {
  const project = spareProject();
  const unused = unusedParts([entry, ...(lemmaFile ? [lemmaFile] : [])]);
  const parsed = addFiles(project, entry, unused, refusals);
  if (lemmaFile) parsed.splice(-1, 0, ...addFiles(project, lemmaFile, unused, refusals));
  const program = project.getProgram().compilerObject;
  spare = { project: new WeakRef(project), files: parsed.map(({ fileName }) => fileName) };
  const files = parsed.map((source) => program.getSourceFile(source.fileName) ?? source);
  const statements = files.flatMap((file) =>
    file.statements.filter(({ end }) => isUsed(file, end - 1, unused)),
  );
  const checker = program.getTypeChecker();
  const derived = program.getSourceFiles().find(isDerivedFile) as ts.SourceFile;
  return {
    program,
    unused,
    checker,
    files,
    statements,
    derived,
    lemmaFile: lemmaFile ? files.at(-2) : undefined,
  };
}

/** The model's files, whatever is wrong with them. */
export function uncheckedProgram(entry: string): ModelProgram {
  return open(entry, new Refusals());
}

export function readProgram(entry: string, refusals: Refusals, lemmaFile?: string): ModelProgram {
  const { program, unused, ...opened } = open(entry, refusals, lemmaFile);
  const { files, statements } = opened;
  const report = (found: ts.Diagnostic, code: "syntax" | "type-error"): void => {
    const { file = files[files.length - 1], start = 0, length = 0 } = found;
    if (code === "type-error" && !isUsed(file, start, unused)) return;
    const [message, ...reasons] = ts
      .flattenDiagnosticMessageText(found.messageText, "\n")
      .split("\n");
    const reason = reasons.at(-1)?.trim().concat(" ") ?? "";
    const hint = `${reason}Correct this as TypeScript asks in strict mode (TS${found.code}).`;
    refusals.add(spanIn(file, start, start + length), code, message.replace(/\.$/, ""), hint);
  };
  for (const file of files)
    for (const found of program.getSyntacticDiagnostics(file)) report(found, "syntax");
  refusals.throwIfAny();
  for (const file of files) checkFile(file, statements, refusals);
  for (const file of files)
    for (const found of program.getSemanticDiagnostics(file)) report(found, "type-error");
  return opened;
}
