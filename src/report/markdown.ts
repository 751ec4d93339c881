/** Renders a report as Markdown, as for a job summary on GitHub. */
import { printable } from "../support/printable.js";
import { gridTables } from "./grid.js";
import { distinctProblems, problemLines, problemTitle, remarksOf } from "./problems.js";
import { witnessesOf } from "./traces.js";
import { lemmasOf, type Report } from "./result.js";
import { type TableCell, conclusion, instanceTable, MARKS, propertyTable } from "./wording.js";
import { type TextTable, toolVersions } from "./wording.js";

/** GitHub drops a summary of over a megabyte. */
const MAX_LINES = 400;
const MAX_LINE_LENGTH = 500;

/** Escapes Markdown, and what GitHub would take for a link, a mention, an emoji or a formula. */
function escaped(text: string): string {
  return printable(text).replace(/[\\`*_{}[\]()<>#+!|~&$@:]|^[-=]|(?<=^\d+|www)\./g, "\\$&");
}

const cellText = ({ text, status }: TableCell): string =>
  status ? `${MARKS[status]} ${escaped(text)}` : escaped(text);

function table({ head, rows }: TextTable): string {
  if (rows.length === 0) return "";
  const lines = [head.map(escaped), head.map(() => "---"), ...rows.map((row) => row.map(cellText))];
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function fenced(lines: readonly string[]): string {
  if (lines.length === 0) return "";
  const cut = lines.length - MAX_LINES;
  const body = (cut > 0 ? [`(${cut} earlier lines left out)`, ...lines.slice(cut)] : lines)
    .map((line) => (line.length > MAX_LINE_LENGTH ? `${line.slice(0, MAX_LINE_LENGTH)} …` : line))
    .map(printable)
    .join("\n");
  const longest = (body.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}text\n${body}\n${fence}`;
}

export function renderMarkdown(report: Report): string {
  const blocks = [
    `## ${escaped(report.model.name)}`,
    `**${cellText(conclusion(report))}**`,
    table(instanceTable(report)),
    ...gridTables(report).map(table),
    table(propertyTable(report)),
    ...[...distinctProblems(report), ...witnessesOf(report)].flatMap((problem) => [
      `### ${escaped(problemTitle(problem))}`,
      fenced(problemLines(problem)),
    ]),
    ...lemmasOf(report).map((source) => fenced(source.split("\n"))),
    ...remarksOf(report).map((remark) => escaped(remark.replace(/\s*\n\s*/g, " "))),
    ...report.warnings.map((warning) => `Warning: ${escaped(warning)}.`),
    escaped(toolVersions(report)),
  ];
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}
