/**
 * Builds a report: derives the verdicts and the exit code from the checks. No other code decides
 * what counts as a pass.
 */
import type { Instance } from "../graph/instance.js";
import { showValue } from "../runtime/show.js";
import { kindOf } from "../properties/lowering.js";
import { withHistory } from "../search/plain/load/history.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { EXIT } from "../support/errors.js";
import { placeOf, portablePath, stateToJson } from "./to-json.js";
import type { Check, Findings, PropertyResult, Report, Verdict } from "./result.js";
import {
  faultyRanks,
  isabelleGraphDiffers,
  isOutdated,
  isSampledView,
  REPORT_FORMAT,
  REPORT_VERSION,
  upheldBy,
  violationsOf,
} from "./result.js";

function hasFailed(findings: Findings): boolean {
  const { violation, disagreements, differences, claims, theorems, files, cells } = findings;
  return Boolean(
    violation ||
    findings.unexplained ||
    faultyRanks(findings).length > 0 ||
    disagreements?.length ||
    differences?.length ||
    claims?.some(({ holds }) => !holds) ||
    theorems?.some(({ status }) => status === "failed") ||
    findings.neverThrows?.status === "failed" ||
    files?.some(isOutdated) ||
    // In a check with theorems, a broken cell only explains why a theorem is unproved.
    (!theorems && cells?.some(({ counterexample }) => counterexample)),
  );
}

/** The status of a check that finished. */
export function statusOf(findings: Findings): Pick<Check, "status" | "reason"> {
  if (hasFailed(findings)) return { status: "failed", reason: null };
  if (findings.stopped) return { status: "no-verdict", reason: findings.stopped };
  const unfinished = findings.cells?.find(({ status }) => status === "unfinished");
  if (unfinished && !findings.theorems)
    return { status: "no-verdict", reason: unfinished.reason ?? null };
  const open = findings.undecided?.map(({ property }) => property).join(", ");
  if (!open) return { status: "passed", reason: null };
  return { status: "no-verdict", reason: `the constraint cuts the runs that would decide ${open}` };
}

const labelsOf = (checks: readonly Check[], fits: (check: Check) => unknown): string[] => [
  ...new Set(checks.filter(fits).flatMap((check) => check.instance ?? [])),
];

function verdictOf(
  name: string,
  checks: readonly Check[],
): Omit<PropertyResult, "name" | "kind" | "place"> {
  const theorem = checks.flatMap((check) => check.theorems ?? []).find((t) => t.name === name);
  const proof = theorem?.status ?? "not-run";
  const isAbout = ({ property }: { property: string }): boolean => property === name;
  const passed = (kind: Check["kind"]): string[] =>
    labelsOf(checks, (check) => check.kind === kind && upheldBy(check).includes(name));
  // Of the counterexamples to induction, only an initial state is sure to be reachable.
  const fromTheStart = checks
    .flatMap(({ cells = [] }) => cells)
    .flatMap(({ invariant, premise, counterexample: found }) =>
      invariant === name && !premise && found?.before === null && !found.throws
        ? [found.instance]
        : [],
    );
  const violated = [
    ...new Set([
      ...labelsOf(checks, (check) => violationsOf(check).some(isAbout)),
      ...fromTheStart,
    ]),
  ];
  const disputed = labelsOf(checks, (check) => check.disagreements?.some(isAbout));
  const checked = passed("search");
  const logged = passed("validation");
  const sampled = [...passed("simulation"), ...logged];
  const evidence: [Verdict, boolean, string[]][] = [
    ["violated", violated.length > 0, violated],
    ["disputed", disputed.length > 0, disputed],
    ["proved", proof === "proved" && !isabelleGraphDiffers(checks), checked],
    ["checked", checked.length > 0, checked],
    ["sampled", sampled.length > 0, sampled],
  ];
  const [verdict, , instances] = evidence.find(([, given]) => given) ?? ["not-run", true, []];
  const undecided = labelsOf(checks, (check) => check.undecided?.some(isAbout));
  const cutShort = labelsOf(checks, (check) => check.cutShort?.includes(name));
  const assumesView = labelsOf(checks, isSampledView).filter(
    (label) => verdict === "checked" && checked.includes(label),
  );
  const disagreement = checks.flatMap((check) => check.disagreements ?? []).find(isAbout);
  return {
    verdict,
    instances,
    proof,
    ...(logged.length > 0 && { oneRun: true as const }),
    ...(undecided.length > 0 && { undecided }),
    ...(cutShort.length > 0 && { cutShort }),
    ...(assumesView.length > 0 && { assumesView }),
    ...(disagreement && { disagreement: disagreement.verdicts }),
  };
}

/** A search passes if all its undecided properties are proved: theorems ignore the constraint. */
function withTheorems(check: Check, checks: readonly Check[]): Check {
  const settled =
    check.status === "no-verdict" &&
    check.undecided?.every(({ property }) => verdictOf(property, checks).verdict === "proved");
  return settled ? { ...check, status: "passed", reason: null } : check;
}

/** A command that decided none of the model's properties has no verdict. */
function requireSomeVerdict(checks: readonly Check[], names: readonly string[]): readonly Check[] {
  const isDecided = (name: string): boolean => verdictOf(name, checks).verdict !== "not-run";
  if (names.length === 0 || names.some(isDecided)) return checks;
  return checks.map((check) => {
    if (check.status !== "passed" || check.properties?.length !== 0) return check;
    // That a log is a run is a verdict in itself.
    if (check.kind === "validation") return check;
    const cause =
      check.kind === "simulation"
        ? "random runs only break invariants and properties of steps, or reach a sometimes; use explore"
        : "none applies under a view or under some of the rules; search without those";
    const reason = `none of the properties could be checked (${names.join(", ")}): ${cause}`;
    return { ...check, status: "no-verdict", reason };
  });
}

/** The rules that never fired, although a finished search included them. */
function deadRules(checks: readonly Check[]): string[] {
  const fired = new Map<string, number>();
  for (const check of checks)
    for (const [rule, count] of Object.entries(check.rules ?? {}))
      if (count > 0 || (check.kind === "search" && (check.status === "passed" || check.undecided)))
        fired.set(rule, (fired.get(rule) ?? 0) + count);
  return [...fired].filter(([, count]) => count === 0).map(([rule]) => rule);
}

function warningsOf(checks: readonly Check[]): string[] {
  const warnings: string[] = [];
  const idle = deadRules(checks);
  if (idle.length > 0)
    warnings.push(`${idle.join(", ")} never ${idle.length === 1 ? "fires" : "fire"} here`);
  const bounded = new Set(checks.filter((c) => c.constrained).map((check) => check.instance));
  if (bounded.size > 0)
    warnings.push(`what was checked holds only within the constraint (${[...bounded].join("; ")})`);
  for (const name of new Set(checks.flatMap(({ untriggered = [] }) => untriggered))) {
    const where = labelsOf(checks, (check) => check.untriggered?.includes(name)).join("; ");
    warnings.push(`${name} says nothing here, as its trigger is never true (${where})`);
  }
  for (const name of new Set(checks.flatMap(({ vacuous = [] }) => vacuous))) {
    const where = labelsOf(checks, (check) => check.vacuous?.includes(name)).join("; ");
    warnings.push(`${name} says nothing here, as the domain of its forAll is empty (${where})`);
  }
  for (const { chanceOfMiss } of checks)
    if (chanceOfMiss)
      warnings.push(
        "states on disk were told apart by fingerprints; the chance that one was missed is about " +
          chanceOfMiss.toExponential(1),
      );
  const searches = checks.filter(({ properties }) => properties);
  const isEmpty = ({ status, properties }: Check): boolean =>
    status === "passed" && properties?.length === 0;
  if (searches.length > 0 && searches.every(isEmpty))
    warnings.push("no property was checked, as the model has none that applies here");
  return warnings;
}

function notesOf({ symmetry, chanceOfMiss }: Check): string[] {
  const { interchangeable = [], broken = [] } = symmetry ?? {};
  return [
    ...interchangeable.map(
      ({ name, values }) => `In ${name}, ${values.map(showValue).join(", ")} are interchangeable.`,
    ),
    ...(symmetry && interchangeable.length === 0
      ? ["No two values are interchangeable here."]
      : []),
    ...broken.map(
      ({ name, cause, place }) =>
        `In ${name}, not all values are interchangeable, as ${place.file}:${place.line} ${cause}.`,
    ),
    ...(chanceOfMiss === 0 ? ["The search fitted in memory, so states were compared whole."] : []),
  ];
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
  const { name, rules, properties = {}, lemmas } = withHistory(model).definition;
  const optionalFields = model.optionals?.fields ?? [];
  const settled = run.checks.map((check) => withTheorems(check, run.checks));
  const checks = requireSomeVerdict(settled, Object.keys(properties));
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
      ...(optionalFields.length > 0 && { optionalFields }),
    },
    tools: run.tools,
    instances: run.instances.map(({ label, parameters, rules, view, symmetry }) => ({
      label,
      parameters: stateToJson(parameters),
      rules,
      view,
      ...(symmetry && { symmetry }),
    })),
    checks,
    verdicts: Object.entries(properties).map(([name, property]) => ({
      name,
      kind: kindOf(property),
      ...(Object.hasOwn(lemmas ?? {}, name) && { lemma: true as const }),
      place: placeOf(model, property),
      ...verdictOf(name, checks),
    })),
    warnings: [...run.warnings, ...warningsOf(checks)],
    notes: [...run.notes, ...checks.flatMap(notesOf)],
  };
}
