/** Renders a report as JUnit XML. */
import { printable, printableLines } from "../support/printable.js";
import { renderTemplate } from "../support/templates.js";
import { cellName } from "./grid.js";
import { distinctProblems, problemLines, problemsOf } from "./problems.js";
import type { Problem } from "./traces.js";
import type { Check, PropertyResult, Report } from "./result.js";
import { checkTitle, outcome, verdictStatus, verdictText } from "./wording.js";

interface TestCase {
  readonly name: string;
  /** The XML element that marks the case as not passed, or null if it passed. */
  readonly mark: "failure" | "error" | "skipped" | null;
  readonly message: string;
  readonly body: string;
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

function checkCase(report: Report, check: Check): TestCase {
  const summary = check.reason ?? outcome(check);
  return testCase(checkTitle(check), MARK[check.status], summary, problemsOf(report, [check]));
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

function throwingCases({ neverThrows: theorem }: Check): TestCase[] {
  if (!theorem) return [];
  const mark = ({ proved: null, failed: "failure", unproved: "error" } as const)[theorem.status];
  return [testCase(`${theorem.name} (built in)`, mark, theorem.detail ?? theorem.status, [])];
}

function counted(cases: readonly TestCase[]): Record<string, number> {
  const count = (mark: TestCase["mark"]): number => cases.filter((c) => c.mark === mark).length;
  return {
    tests: cases.length,
    failures: count("failure"),
    errors: count("error"),
    skipped: count("skipped"),
  };
}

/** One suite with a case for each check, one for the properties, and one for any grid. */
export function renderJunit(report: Report): string {
  const model = printable(report.model.name);
  const cells = report.checks.flatMap((check) => cellCases(report, check));
  const properties = [
    ...report.verdicts.map((property) => propertyCase(report, property)),
    ...report.checks.flatMap(throwingCases),
  ];
  const suites = [
    { name: `${model}.checks`, cases: report.checks.map((check) => checkCase(report, check)) },
    { name: `${model}.properties`, cases: properties },
    ...(cells.length > 0 ? [{ name: `${model}.cells`, cases: cells }] : []),
  ];
  return renderTemplate("report/junit.xml", {
    model,
    ...counted(suites.flatMap(({ cases }) => cases)),
    suites: suites.map((suite) => ({ ...suite, ...counted(suite.cases) })),
  });
}
