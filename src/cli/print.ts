import { renderErrorAnnotations, withoutCommands } from "../report/annotations.js";
import { renderJson } from "../report/json.js";
import { ModelError, type StdformError } from "../support/errors.js";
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

export function printError(error: StdformError, json: boolean): void {
  const { message, exitCode } = error;
  const diagnostics = error instanceof ModelError ? error.diagnostics : [];
  write(process.stderr, linesOf([diagnostics.length > 0 ? message : `error: ${message}`]));
  if (onGitHub()) process.stderr.write(renderErrorAnnotations(error));
  if (json)
    process.stdout.write(renderJson({ ok: false, exitCode, error: { message, diagnostics } }));
}
