/** Parses and type-checks a model's files, and refuses those with errors or that hide errors. */
import path from "node:path";
import { ts } from "ts-morph";
import { ModelError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import type { LoadedCode } from "../../../support/loaded-code.js";
import { readSource } from "../../../support/source.js";
import { parsed, programOf, resolveModule, RUNTIME } from "../../../support/typescript/program.js";
import { MAX_SYNTAX_DEPTH } from "./limits.js";
import { Refusals } from "./refusals.js";
import { spanIn } from "./syntax.js";

export interface ModelProgram {
  readonly checker: ts.TypeChecker;
  /** Each file after those that it imports, so the model's own file is the last. */
  readonly files: readonly ts.SourceFile[];
  /** The files' top-level statements, except unneeded ones in helper files. */
  readonly statements: readonly ts.Statement[];
  /** The runtime's operations that are compiled like the model's own. */
  readonly derived: ts.SourceFile;
  /** A file that the model does not import, whose lemmas are added to the model's own. */
  readonly lemmaFile?: ts.SourceFile;
  readonly needed: LoadedCode["needed"];
  readonly keepsInsertionOrder?: boolean;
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
      if (!specifier || !ts.isStringLiteral(specifier)) continue;
      if (!isUsed(source, specifier.end - 1, needed)) continue;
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
  const lemmas = lemmaFile ? files.at(-2) : undefined;
  return { program, needed, checker, files, statements, derived, lemmaFile: lemmas };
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

/** Whether `node` is in the model's own files, rather than TypeScript's library or the runtime. */
export const isInModel = (node: ts.Node): boolean =>
  !node.getSourceFile().isDeclarationFile && !isRuntimeFile(node.getSourceFile());

const SILENCER =
  /^\/[/*][\s/*]*@ts-(ignore|expect-error|nocheck)|\n[\s/*]*@ts-(ignore|expect-error)/;

/** The translation trusts the types, so nothing may switch their checking off. */
function checkComments(source: ts.SourceFile, node: ts.Node, refusals: Refusals): void {
  const { text } = source;
  const comments = [
    ...(ts.getLeadingCommentRanges(text, node.pos) ?? []),
    ...(ts.getTrailingCommentRanges(text, node.pos) ?? []),
  ];
  for (const { pos, end } of comments)
    if (SILENCER.test(text.slice(pos, end)))
      refusals.add(
        spanIn(source, pos, end),
        "unchecked",
        "this comment hides type errors, and the translation relies on the types",
        "Remove the comment and correct the error.",
      );
}

/** Checks the depth of nesting, and for comments that switch off type checking. */
function checkFile(source: ts.SourceFile, used: readonly ts.Statement[], refusals: Refusals): void {
  const maySilence = source.text.includes("@ts-");
  const visit = (node: ts.Node, depth: number): void => {
    if (depth > MAX_SYNTAX_DEPTH)
      refusals.stop(
        spanIn(source, node.end - 1, node.end),
        "limit",
        `this is nested more than ${MAX_SYNTAX_DEPTH} levels deep`,
        "Move some of it into functions of its own.",
      );
    if (maySilence) checkComments(source, node, refusals);
    ts.forEachChild(node, (child) => visit(child, depth + 1));
  };
  for (const statement of used) if (statement.parent === source) visit(statement, 1);
  // A comment at the top can switch off the checks of the whole file.
  if (source.text.includes("@ts-nocheck")) checkComments(source, source, refusals);
  if (used.includes(source.statements[source.statements.length - 1]))
    visit(source.endOfFileToken, 1);
}
