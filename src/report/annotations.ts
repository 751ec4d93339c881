/** Renders problems as GitHub Actions annotations, which show a message at a line of the source. */
import { randomUUID } from "node:crypto";
import path from "node:path";
import { ModelError, type StdformError } from "../support/errors.js";
import { printableLines } from "../support/printable.js";
import { distinctProblems, problemLines, problemTitle } from "./problems.js";
import type { Place, Report } from "./result.js";

const percent = (c: string): string =>
  `%${c.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
const data = (text: string): string => printableLines(text).replace(/[%\n]/g, percent);
const property = (text: string): string => data(text).replace(/[:,]/g, percent);

function command(level: string, title: string, place: Place | null, message: string): string {
  const root = process.env.GITHUB_WORKSPACE ?? ".";
  const file = place && path.relative(root, place.file).split(path.sep).join("/");
  const where = place && file ? `file=${property(file)},line=${place.line},` : "";
  return `::${level} ${where}title=${property(title)}::${data(message)}\n`;
}

export function renderAnnotations(report: Report): string {
  return [
    ...distinctProblems(report).map((problem) => {
      const lines = [problem.headline, ...problemLines(problem)];
      return command("error", problemTitle(problem), problem.place, lines.join("\n"));
    }),
    ...report.warnings.map((warning) => command("warning", "stdform", null, warning)),
  ].join("");
}

export function renderErrorAnnotations(error: StdformError): string {
  const diagnostics = error instanceof ModelError ? error.diagnostics : [];
  if (diagnostics.length === 0) return command("error", "stdform", null, error.message);
  return diagnostics.map((d) => command("error", d.code, d, `${d.message}\n${d.hint}`)).join("");
}

/** Stops the GitHub Actions runner from reading anything in `text` as a workflow command. */
export function withoutCommands(text: string): string {
  const token = randomUUID();
  return `::stop-commands::${token}\n${text}::${token}::\n`;
}
