/** Parses and type-checks a model's files, and reports TypeScript's diagnostics as refusals. */
import path from "node:path";
import { ts } from "ts-morph";
import { ModelError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import type { LoadedCode } from "../../../support/loaded-code.js";
import { readSource } from "../../../support/source.js";
import { parsed, programOf, resolveModule, RUNTIME } from "../../../support/typescript/program.js";
import { checkFile } from "./file-checks.js";
import { Refusals } from "./refusals.js";
import { spanIn } from "./syntax.js";

export interface ModelProgram {
  readonly checker: ts.TypeChecker;
  /** Each file after those that it imports, so the model's own file is the last. */
  readonly files: readonly ts.SourceFile[];
  /** Their top-level statements, except those of helper files that the model does not need. */
  readonly statements: readonly ts.Statement[];
  /** The runtime's operations that are compiled like the model's own. */
  readonly derived: ts.SourceFile;
  /** A file that the model does not import, whose lemmas are added to the model's own. */
  readonly lemmaFile?: ts.SourceFile;
  readonly needed: LoadedCode["needed"];
}

export function isRuntimeFile(source: ts.SourceFile): boolean {
  return path.dirname(path.normalize(source.fileName)) === RUNTIME;
}

/** The runtime's file of operations that are compiled as if the model had written them. */
export const isDerivedFile = (source: ts.SourceFile): boolean =>
  path.normalize(source.fileName) === path.join(RUNTIME, "derived.ts");

function isUsed(source: ts.SourceFile, position: number, needed: LoadedCode["needed"]): boolean {
  const stretches = needed.get(path.normalize(source.fileName))?.unused ?? [];
  return !stretches.some(([start, end]) => start <= position && position < end);
}

function parse(file: string): ts.SourceFile {
  try {
    return parsed(file, readSource(file));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new ModelError(`${displayPath(file)} is nested too deeply to read; name its parts`);
  }
}

/** Reads `entry` and its imports into `read`. Returns the new files, imported ones first. */
function addFiles(
  read: Map<string, ts.SourceFile>,
  entry: string,
  needed: LoadedCode["needed"],
  refusals: Refusals,
): ts.SourceFile[] {
  const files: ts.SourceFile[] = [];
  const add = (file: string): void => {
    if (read.has(file) || path.dirname(file) === RUNTIME || !needed.has(file)) return;
    const source = parse(file);
    read.set(file, source);
    for (const statement of source.statements) {
      if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) continue;
      const specifier = statement.moduleSpecifier;
      if (
        !specifier ||
        !ts.isStringLiteral(specifier) ||
        !isUsed(source, specifier.end - 1, needed)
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
  { file: entry, lemmaFile, needed }: LoadedCode,
  refusals: Refusals,
): ModelProgram & { program: ts.Program } {
  const read = new Map<string, ts.SourceFile>();
  const files = addFiles(read, entry, needed, refusals);
  if (lemmaFile) files.splice(-1, 0, ...addFiles(read, lemmaFile, needed, refusals));
  const program = programOf([...read.values()]);
  const statements = files.flatMap((file) =>
    file.statements.filter(({ end }) => isUsed(file, end - 1, needed)),
  );
  const checker = program.getTypeChecker();
  const derived = program.getSourceFiles().find(isDerivedFile) as ts.SourceFile;
  return {
    program,
    needed,
    checker,
    files,
    statements,
    derived,
    lemmaFile: lemmaFile ? files.at(-2) : undefined,
  };
}

/** The program without any checks, for the lint and the declarations. */
export function uncheckedProgram({ file, needed }: LoadedCode): ModelProgram {
  return open({ file, needed }, new Refusals());
}

export function readProgram(loaded: LoadedCode, refusals: Refusals): ModelProgram {
  const { program, ...opened } = open(loaded, refusals);
  const { files, statements, needed } = opened;
  const report = (found: ts.Diagnostic, code: "syntax" | "type-error"): void => {
    const { file = files[files.length - 1], start = 0, length = 0 } = found;
    if (code === "type-error" && !isUsed(file, start, needed)) return;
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

/** Whether the model's own files hold `node`, and not TypeScript's library or the runtime. */
export const isInModel = (node: ts.Node): boolean =>
  !node.getSourceFile().isDeclarationFile && !isRuntimeFile(node.getSourceFile());
