/** Builds and formats the errors that point at a line of a model. */
import { type Diagnostic, ModelError } from "./errors.js";
import { displayPath } from "./paths.js";
import { readSource, type Span, splitLines } from "./source.js";

export function diagnosticAt(span: Span, code: string, message: string, hint: string): Diagnostic {
  const { file, line, column } = span;
  const sourceLine = splitLines(readSource(file))[line - 1] ?? "";
  return { file, line, column, sourceLine, code, message, hint };
}

function formatDiagnostic(d: Diagnostic): string {
  const indent = d.sourceLine.slice(0, d.column - 1).replace(/[^\t]/g, " ");
  return [
    `${displayPath(d.file)}:${d.line}:${d.column}: ${d.message} [${d.code}]`,
    `    ${d.sourceLine}`,
    `    ${indent}^`,
    `  ${d.hint}`,
  ].join("\n");
}

/** One error that reports all of `diagnostics`. */
export function refusal(diagnostics: readonly Diagnostic[]): ModelError {
  return new ModelError(diagnostics.map(formatDiagnostic).join("\n\n"), diagnostics);
}
