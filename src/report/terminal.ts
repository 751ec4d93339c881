/** Renders a report for the terminal. */
import picocolors from "picocolors";
import stringWidth from "string-width";
import { formatCount } from "../support/control.js";
import { printable, printableLines } from "../support/printable.js";
import { gridTables } from "./grid.js";
import { distinctProblems, problemLines, problemTitle, remarksOf } from "./problems.js";
import { witnessesOf } from "./traces.js";
import { lemmasOf, type Report, type Status } from "./result.js";
import { type TableCell, conclusion, instanceTable, MARKS, outcome } from "./wording.js";
import { propertyTable, type TextTable, toolVersions } from "./wording.js";

type Colours = ReturnType<typeof picocolors.createColors>;

function paint(colours: Colours, { text, status }: TableCell): string {
  const { green, red, yellow, dim } = colours;
  const brushes: Record<Status, (text: string) => string> = {
    passed: green,
    failed: red,
    "no-verdict": yellow,
    "not-run": dim,
  };
  return status ? brushes[status](`${MARKS[status]} ${printable(text)}`) : printable(text);
}

export function tableLines({ head, rows }: TextTable, colour: boolean): string[] {
  if (rows.length === 0) return [];
  const colours = picocolors.createColors(colour);
  const cells = [
    head.map((title) => colours.bold(printable(title))),
    ...rows.map((row) => row.map((cell) => paint(colours, cell))),
  ];
  const widths = head.map((_, column) => Math.max(...cells.map((row) => stringWidth(row[column]))));
  const pad = (cell: string, column: number): string =>
    cell + " ".repeat(widths[column] - stringWidth(cell));
  return cells.map((row) => `  ${row.map(pad).join("   ")}`.trimEnd());
}

/** How often each rule fired. Empty for `check`, which runs several searches. */
function ruleTable({ command, checks }: Report): TextTable {
  const finished = checks.find(({ rules, status }) => rules && status === "passed");
  const counts = command === "check" ? undefined : finished?.rules;
  const width = Math.max(0, ...Object.values(counts ?? {}).map((n) => formatCount(n).length));
  return {
    head: ["rule", command === "simulate" ? "steps" : "transitions"],
    rows: Object.entries(counts ?? {}).map(([rule, count]) => [
      { text: rule },
      { text: formatCount(count).padStart(width) },
    ]),
  };
}

function fileLines({ command, checks }: Report): string[] {
  const check = checks.find(({ files }) => files);
  if (!check?.files) return [];
  if (command !== "generate") return [`  generated files: ${outcome(check)}`];
  return check.files.map(({ path, status }) => `  ${status.padEnd(9)} ${printable(path)}`);
}

function sizeLines({ command, checks }: Report): string[] {
  const check = checks.find(({ kind, status }) => kind === "crosscheck" && status === "passed");
  if (command !== "crosscheck" || !check) return [];
  const [states, transitions] = [check.states, check.transitions].map((n) => formatCount(n ?? 0));
  return [`  Both have the same ${states} states and ${transitions} labelled transitions.`];
}

export function renderTerminal(report: Report, colour: boolean): string {
  const colours = picocolors.createColors(colour);
  const { bold, dim, yellow, red, cyan } = colours;
  const style = {
    text: printable,
    title: (text: string) => bold(cyan(printable(text))),
    place: (text: string) => dim(printable(text)),
  };
  const { name, file } = report.model;
  const blocks = [
    [`${bold(printable(name))}  ${dim(printable(`${file} · ${toolVersions(report)}`))}`],
    ...distinctProblems(report).map((problem) => [
      bold((problem.check.status === "failed" ? red : yellow)(printable(problemTitle(problem)))),
      ...problemLines(problem, style),
    ]),
    ...witnessesOf(report).map((example) => [
      bold(printable(problemTitle(example))),
      ...problemLines(example, style),
    ]),
    ...lemmasOf(report).map((source) => [printableLines(source)]),
    fileLines(report),
    tableLines(ruleTable(report), colour),
    tableLines(instanceTable(report), colour),
    sizeLines(report),
    ...gridTables(report).map((table) => tableLines(table, colour)),
    tableLines(propertyTable(report), colour),
    [
      ...remarksOf(report).map(printableLines),
      ...report.warnings.map((warning) => yellow(`Warning: ${printable(warning)}.`)),
    ],
    [bold(paint(colours, conclusion(report)))],
  ];
  const filled = blocks.filter((lines) => lines.length > 0);
  return `${filled.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
