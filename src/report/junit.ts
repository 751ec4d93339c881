/** Renders a report as JUnit XML. */
import { sumBy } from "es-toolkit";
import { EXIT } from "../support/errors.js";
import { printable, printableLines } from "../support/printable.js";
import { renderTemplate } from "../support/templates.js";
import { cellName } from "./grid.js";
import { openCellLine } from "./open-cells.js";
import { distinctProblems, problemLines, problemsOf } from "./problems.js";
import type { Problem } from "./traces.js";
import type { Check, PropertyResult, Report } from "./result.js";
import { timings } from "./timing.js";
import { checkTitle, outcome, verdictStatus, verdictText } from "./wording.js";

interface TestCase {
  readonly name: string;
  /** The XML element that marks the case as not passed, or null if it passed. */
  readonly mark: "failure" | "error" | "skipped" | null;
  readonly message: string;
  readonly body: string;
  /** Only a check has a time: its properties and cells are decided together. */
  readonly milliseconds?: number;
}

const MARK = {
  passed: null,
  failed: "failure",
  "no-verdict": "error",
  "not-run": "skipped",
} as const;

function testCase(
  name: string,
  mark: TestCase["mark"],
  summary: string,
  problems: readonly Problem[],
): TestCase {
  const lines = problems.flatMap((problem) => [problem.headline, ...problemLines(problem)]);
  return {
    name: printable(name),
    mark,
    message: printable(problems[0]?.headline ?? summary),
    body: printableLines(lines.join("\n")),
  };
}

function checkCases(report: Report): TestCase[] {
  const cases = report.checks.map((check, index) => {
    const summary = check.reason ?? outcome(check);
    return {
      ...testCase(checkTitle(check), MARK[check.status], summary, problemsOf(report, [check])),
      milliseconds: timings.get(report)?.milliseconds[index],
    };
  });
  // CI shows a file with nothing but skipped cases as a pass.
  const looksPassed = report.exitCode === EXIT.noVerdict && cases.every((c) => c.mark !== "error");
  return looksPassed ? [...cases, testCase("verdict", "error", "no check ran", [])] : cases;
}

function propertyCase(report: Report, property: PropertyResult): TestCase {
  const { name } = property;
  const shown = distinctProblems(report).filter((problem) => problem.property === name);
  return testCase(name, MARK[verdictStatus(property)], verdictText(property), shown);
}

const CELL_MARK = { broken: "failure", unfinished: "error", "none-found": null } as const;

function cellCases(report: Report, check: Check): TestCase[] {
  return (check.kind === "induction" ? (check.cells ?? []) : []).map((cell) => {
    const summary = cell.reason ?? `none found for ${cell.instances.join("; ")}`;
    const shown = problemsOf(report, [{ ...check, status: "failed", cells: [cell] }]);
    return testCase(cellName(cell), CELL_MARK[cell.status], summary, shown);
  });
}

function openCellCases({ openCells = [] }: Check): TestCase[] {
  return openCells.map((cell) => ({
    ...testCase(cell.name, "error", openCellLine(cell), []),
    body: printableLines(`${openCellLine(cell)}\n${cell.next}`),
  }));
}

function throwingCases({ neverThrows: theorem }: Check): TestCase[] {
  if (!theorem) return [];
  const mark = ({ proved: null, checked: null, failed: "failure", unproved: "error" } as const)[
    theorem.status
  ];
  return [testCase(`${theorem.name} (built in)`, mark, theorem.detail ?? theorem.status, [])];
}

const seconds = (milliseconds = 0): string => (milliseconds / 1000).toFixed(3);

function totals(cases: readonly TestCase[]): Record<string, number | string> {
  const count = (mark: TestCase["mark"]): number => cases.filter((c) => c.mark === mark).length;
  return {
    tests: cases.length,
    failures: count("failure"),
    errors: count("error"),
    skipped: count("skipped"),
    time: seconds(sumBy(cases, ({ milliseconds = 0 }) => milliseconds)),
  };
}

/** One suite with a case for each check, one for the properties, and one for any cells. */
export function renderJunit(report: Report): string {
  const model = printable(report.model.name);
  const timing = timings.get(report);
  const cells = report.checks.flatMap((check) => [
    ...cellCases(report, check),
    ...openCellCases(check),
  ]);
  const properties = [
    ...report.verdicts.map((property) => propertyCase(report, property)),
    ...report.checks.flatMap(throwingCases),
  ];
  const suites = [
    { name: `${model}.checks`, cases: checkCases(report) },
    { name: `${model}.properties`, cases: properties },
    ...(cells.length > 0 ? [{ name: `${model}.cells`, cases: cells }] : []),
  ];
  return renderTemplate("report/junit.xml", {
    model,
    timestamp: timing?.started.toISOString() ?? null,
    ...totals(suites.flatMap(({ cases }) => cases)),
    time: seconds(timing?.total),
    suites: suites.map(({ name, cases }) => ({
      name,
      ...totals(cases),
      cases: cases.map((one) => ({ ...one, time: seconds(one.milliseconds) })),
    })),
  });
}
