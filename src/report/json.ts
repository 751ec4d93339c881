/** Renders a report as JSON. */
import type { Check, Findings, Report } from "./result.js";

/** A report with the findings of its main check repeated at the top level, for scripts. */
export type FlatReport = Report & Findings;

const NOT_FINDINGS = ["kind", "tool", "instance", "status", "reason"];

export function flatten(report: Report): FlatReport {
  const { command, checks } = report;
  const isMain = ({ kind, status }: Check): boolean => {
    // Beside a search, random runs only test the lemmas that read the history.
    if (kind === "simulation") return command === "simulate" || status === "failed";
    return kind !== "view" && (kind !== "generate" || command === kind);
  };
  const main = command === "check" ? [] : checks.filter(isMain);
  const findings = main.flatMap((check) =>
    Object.entries(check).filter(([key]) => !NOT_FINDINGS.includes(key)),
  );
  // `prove` has a search for each `sometimes`.
  const witnesses = command === "prove" ? main.flatMap((check) => check.witnesses ?? []) : [];
  return { ...report, ...Object.fromEntries(findings), ...(witnesses.length > 0 && { witnesses }) };
}

/** A CI runner would take `##[` for a command, even inside a string. */
export function renderJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replaceAll("##[", "#\\u0023[")}\n`;
}
