/** Draws the verdicts from the checks. No other code decides what counts as a pass. */
import path from "node:path";
import type { Instance } from "../load/instance.js";
import { propertyKind } from "../load/instances.js";
import type { LoadedModel } from "../load/model.js";
import { EXIT } from "../support/errors.js";
import { displayPath } from "../support/paths.js";
import { stateToJson } from "./findings.js";
import { isOutdated, REPORT_FORMAT, REPORT_VERSION } from "./result.js";
import type { Check, Findings, Place, PropertyResult, Report, Verdict } from "./result.js";

export function hasFailed({ violation, differences, claims, theorems, files }: Findings): boolean {
  return Boolean(
    violation ||
    differences?.length ||
    claims?.some(({ holds }) => !holds) ||
    theorems?.some(({ status }) => status === "failed") ||
    files?.some(isOutdated),
  );
}

const portablePath = (file: string): string => displayPath(file).split(path.sep).join("/");

function placeOf(model: LoadedModel, written: unknown): Place | null {
  const parts = typeof written === "function" ? [written] : Object.values(written as object);
  const span = parts.map((part) => model.spanOf(part)).find(Boolean);
  return span ? { file: portablePath(span.file), line: span.line } : null;
}

function verdictOf(
  name: string,
  checks: readonly Check[],
): Pick<PropertyResult, "verdict" | "instances" | "proof"> {
  const theorem = checks.flatMap((check) => check.theorems ?? []).find((t) => t.name === name);
  const proof = theorem?.status ?? "not-run";
  const labels = (fits: (check: Check) => boolean): string[] => [
    ...new Set(checks.filter(fits).flatMap((check) => check.instance ?? [])),
  ];
  const passed = (kind: Check["kind"]): string[] =>
    labels((c) => c.kind === kind && c.status === "passed" && !!c.properties?.includes(name));
  const violated = labels((check) => check.violation?.property === name);
  const checked = passed("search");
  const sampled = passed("simulation");
  // A theorem is about the generated theory, so it says nothing of a model that differs from it.
  const doubted = checks.some((check) => check.tool === "isabelle" && check.differences?.length);
  const evidence: [Verdict, boolean, string[]][] = [
    ["violated", violated.length > 0, violated],
    ["proved", proof === "proved" && !doubted, checked],
    ["checked", checked.length > 0, checked],
    ["sampled", sampled.length > 0, sampled],
  ];
  const [verdict, , instances] = evidence.find(([, given]) => given) ?? ["not-run", true, []];
  return { verdict, instances, proof };
}

/** A rule that fires in no finished search that allowed it. */
function idleRules(checks: readonly Check[]): string[] {
  const fired = new Map<string, number>();
  for (const check of checks)
    for (const [rule, count] of Object.entries(check.rules ?? {}))
      if (count > 0 || (check.kind === "search" && check.status === "passed"))
        fired.set(rule, (fired.get(rule) ?? 0) + count);
  return [...fired].filter(([, count]) => count === 0).map(([rule]) => rule);
}

function warningsOf(checks: readonly Check[]): string[] {
  const warnings: string[] = [];
  const idle = idleRules(checks);
  if (idle.length > 0)
    warnings.push(`${idle.join(", ")} never ${idle.length === 1 ? "fires" : "fire"} here`);
  const bounded = new Set(checks.filter((c) => c.constrained).map((check) => check.instance));
  if (bounded.size > 0)
    warnings.push(`what was checked holds only within the constraint (${[...bounded].join("; ")})`);
  const searches = checks.filter(({ properties }) => properties);
  if (searches.length > 0 && searches.every(({ properties }) => properties?.length === 0))
    warnings.push("no property was checked, as the model has none that applies here");
  return warnings;
}

export function buildReport(
  command: string,
  model: LoadedModel,
  run: {
    readonly tools: Readonly<Record<string, string>>;
    readonly instances: readonly Instance[];
    readonly checks: readonly Check[];
    readonly warnings: readonly string[];
    readonly notes: readonly string[];
  },
): Report {
  const { checks } = run;
  const { name, rules, properties = {} } = model.definition;
  const any = (status: Check["status"]): boolean => checks.some((c) => c.status === status);
  const finished = !any("no-verdict") && any("passed");
  const exitCode = any("failed") ? EXIT.fails : finished ? EXIT.holds : EXIT.noVerdict;
  return {
    format: REPORT_FORMAT,
    version: REPORT_VERSION,
    command,
    ok: exitCode === EXIT.holds,
    exitCode,
    model: {
      name,
      file: portablePath(model.file),
      hash: model.hash,
      rules: Object.entries(rules).map(([name, rule]) => ({ name, place: placeOf(model, rule) })),
    },
    tools: run.tools,
    instances: run.instances.map(({ label, parameters, rules, view }) => ({
      label,
      parameters: stateToJson(parameters),
      rules,
      view,
    })),
    checks,
    verdicts: Object.entries(properties).map(([name, property]) => ({
      name,
      kind: propertyKind(property),
      place: placeOf(model, property),
      ...verdictOf(name, checks),
    })),
    warnings: [...run.warnings, ...warningsOf(checks)],
    notes: run.notes,
  };
}
