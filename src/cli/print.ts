/** Writes results to standard output and errors to standard error, as text or as JSON. */
import { renderErrorAnnotations, withoutCommands } from "../report/annotations.js";
import { renderJson } from "../report/json.js";
import { type Diagnostic, ModelError, type StdformError } from "../support/errors.js";
import { printableLines } from "../support/printable.js";
import { clearProgress } from "./progress.js";

export const onGitHub = (): boolean => process.env.GITHUB_ACTIONS === "true";

export function useColour(): boolean {
  return Boolean(process.stdout.isTTY) && !process.env.NO_COLOR && process.env.TERM !== "dumb";
}

function write(stream: NodeJS.WriteStream, text: string): void {
  clearProgress();
  stream.write(onGitHub() ? withoutCommands(text) : text);
}

/** Prints a result: as JSON with `--json`, and otherwise as the text for people. */
export function print(flags: { readonly json?: boolean }, json: object, text: () => string): void {
  clearProgress();
  if (flags.json) process.stdout.write(renderJson(json));
  else write(process.stdout, text());
}

export function linesOf(lines: readonly string[]): string {
  return printableLines(`${lines.join("\n")}\n`);
}

const diagnosticsOf = (error: StdformError): readonly Diagnostic[] =>
  error instanceof ModelError ? error.diagnostics : [];

export function errorJson(error: StdformError): string {
  const { message, exitCode } = error;
  return renderJson({ ok: false, exitCode, error: { message, diagnostics: diagnosticsOf(error) } });
}

export function printError(error: StdformError, json: boolean): void {
  const prefix = diagnosticsOf(error).length > 0 ? "" : "error: ";
  write(process.stderr, linesOf([prefix + error.message]));
  if (onGitHub()) process.stderr.write(renderErrorAnnotations(error));
  if (json) process.stdout.write(errorJson(error));
}
