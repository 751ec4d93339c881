/** Renders a report as one HTML page, with its styles, script and pictures inside it. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { instance as graphviz } from "@viz-js/viz";
import type { StateGraph } from "../../graph/graph.js";
import { formatCount } from "../../support/control.js";
import { valueFromJson } from "../../support/json-values.js";
import { PACKAGE_ROOT } from "../../support/paths.js";
import { printable, printableLines } from "../../support/printable.js";
import { renderTemplate } from "../../support/templates.js";
import { showChange, wholeState } from "../../graph/changes.js";
import { renderDot, stateLines } from "../dot.js";
import { gridTables } from "../grid.js";
import { distinctProblems, problemTitle, remarksOf } from "../problems.js";
import { witnessesOf, type StepView } from "../traces.js";
import { lemmasOf, type Report } from "../result.js";
import { type TableCell, conclusion, instanceTable, MARKS, propertyTable } from "../wording.js";
import { placeText, toolVersions } from "../wording.js";
import { highlighted, type Language } from "./highlight.js";
import { sequenceChart } from "./sequence-chart.js";

/** What the page shows beyond the report. */
export interface PageExtras {
  /** Each rule's text in each language; none if the model does not compile. */
  readonly rules: readonly ({ readonly name: string } & Readonly<Record<Language, string>>)[];
  readonly graph: { readonly label: string; readonly graph: StateGraph } | null;
}

const LANGUAGES: [Language, string][] = [
  ["typescript", "TypeScript"],
  ["tla", "TLA+"],
  ["isabelle", "Isabelle/HOL"],
];

const asset = (name: string): string =>
  readFileSync(path.join(PACKAGE_ROOT, "templates", "report", name), "utf8").replaceAll("\r", "");

const cellView = ({ text, status }: TableCell): object => ({
  text: printable(status ? `${MARKS[status]} ${text}` : text),
  status: status ?? "plain",
});

function runView(run: readonly StepView[]): object {
  return {
    chart: sequenceChart(run),
    steps: run.map(({ title, place, changes, state }) => ({
      title: printable(title),
      place: printable(placeText(place)),
      changes: changes.map((change) => ({
        text: printable(showChange(change)),
        sign: change.before === null ? "added" : change.after === null ? "removed" : "changed",
      })),
      state: wholeState(valueFromJson(state) as Record<string, unknown>)
        .map((change) => printable(showChange(change)))
        .join("\n"),
    })),
  };
}

function countsView({ checks, model }: Report): object | null {
  const searches = checks.filter(({ rules }) => rules);
  if (searches.length === 0) return null;
  const counts = searches.map(({ rules }) => new Map(Object.entries(rules ?? {})));
  return {
    head: searches.map((c) =>
      printable(`${c.instance}${c.violation && !c.exhausted ? " (until it failed)" : ""}`),
    ),
    rows: model.rules.map(({ name }) => ({
      name: printable(name),
      cells: counts.map((byRule) => {
        const count = byRule.get(name);
        const share = Math.round((100 * (count ?? 0)) / Math.max(1, ...byRule.values()));
        return { text: count === undefined ? "–" : formatCount(count), share };
      }),
    })),
  };
}

async function graphView({ label, graph }: NonNullable<PageExtras["graph"]>): Promise<object> {
  const svg = (await graphviz()).renderString(renderDot("graph", graph), { format: "svg" });
  return {
    label: printable(label),
    svg: svg.slice(svg.indexOf("<svg")).replace(/<!--[^]*?-->/g, ""),
    states: Array.from({ length: graph.states }, (_, index) =>
      stateLines(graph, index).map(printable).join("\n"),
    ),
  };
}

export async function renderHtml(report: Report, extras: PageExtras): Promise<string> {
  const script = asset("page.js");
  const problems = distinctProblems(report);
  return renderTemplate("report/page.html", {
    name: printable(report.model.name),
    origin: printable(`${report.model.file} · ${toolVersions(report)}`),
    hash: report.model.hash,
    conclusion: cellView(conclusion(report)),
    tables: [instanceTable(report), ...gridTables(report), propertyTable(report)]
      .filter(({ rows }) => rows.length > 0)
      .map(({ head, rows }) => ({
        head: head.map(printable),
        rows: rows.map((row) => row.map(cellView)),
      })),
    remarks: [...remarksOf(report), ...report.warnings.map((text) => `Warning: ${text}.`)].map(
      printableLines,
    ),
    problems: [...problems, ...witnessesOf(report)].map((problem) => ({
      style: problems.includes(problem) ? "problem" : "example",
      title: printable(problemTitle(problem)),
      lead: (problem.lead ?? []).map(printable).join("\n"),
      runs: problem.runs.map(runView),
      notes: problem.notes.map(printable).join("\n"),
    })),
    lemmas: lemmasOf(report).map((source) => highlighted(printableLines(source), "typescript")),
    counts: countsView(report),
    rules: extras.rules.map((rule) => ({
      name: printable(rule.name),
      texts: LANGUAGES.map(([language, title]) => ({
        title,
        html: highlighted(printableLines(rule[language]), language),
      })),
    })),
    graph: extras.graph && (await graphView(extras.graph)),
    style: asset("page.css"),
    script,
    scriptHash: createHash("sha256").update(script).digest("base64"),
  });
}
