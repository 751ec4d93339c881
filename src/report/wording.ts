/** The texts and tables that all outputs of a report share. */
import { plural } from "../support/control.js";
import { groupedBy } from "../support/maps.js";
import type {
  Check,
  Disagreement,
  Place,
  PropertyResult,
  Report,
  Status,
  Verdict,
} from "./result.js";
import { faultyRanks, isabelleGraphDiffers, isSampledView, violationsOf } from "./result.js";

const TOOL_NAMES = new Map([
  ["explorer", "explorer"],
  ["tlc", "TLC"],
  ["isabelle", "Isabelle"],
  ["fast", "fast engine"],
]);

export const toolName = (tool: string): string => TOOL_NAMES.get(tool) ?? tool;

const VERDICT_CELLS: Record<Verdict, Required<TableCell>> = {
  proved: { text: "proved for all parameters", status: "passed" },
  checked: { text: "checked", status: "passed" },
  sampled: { text: "sampled", status: "passed" },
  "not-run": { text: "not run", status: "not-run" },
  disputed: { text: "disputed", status: "failed" },
  violated: { text: "violated", status: "failed" },
};

/** For what nothing has decided, although a proof was tried. */
const UNDECIDED: Required<TableCell> = { text: "undecided", status: "not-run" };

export function verdictStatus({ verdict, undecided }: PropertyResult): Status {
  const { status } = VERDICT_CELLS[verdict];
  return undecided && verdict !== "proved" && status !== "failed" ? "no-verdict" : status;
}

/** A table's cell. The status picks its colour or mark. */
export interface TableCell {
  readonly text: string;
  readonly status?: Status;
}

export interface TextTable {
  readonly head: readonly string[];
  readonly rows: readonly (readonly TableCell[])[];
}

export const MARKS: Record<Status, string> = {
  passed: "✓",
  failed: "✗",
  "no-verdict": "?",
  "not-run": "–",
};

export function placeText(place: Place | null): string {
  return place ? `${place.file}:${place.line}` : "";
}

/** A check's title, such as "TLC cross-check, n=2". */
export function checkTitle({
  kind,
  tool,
  instance,
}: Pick<Check, "kind" | "tool" | "instance">): string {
  const titles: Record<Check["kind"], string> = {
    search: toolName(tool),
    crosscheck: `${toolName(tool)} cross-check`,
    simulation: tool === "explorer" ? "simulation" : `${toolName(tool)} on the simulation`,
    validation: "validation",
    view: "view check",
    generate: "generated files",
    induction: "induction",
    inference: "search for lemmas",
    proof: "Isabelle proofs",
  };
  return instance === null ? titles[kind] : `${titles[kind]}, ${instance}`;
}

function countsBy<T>(items: readonly T[], word: (item: T) => string): string {
  const groups = groupedBy(items, word);
  return groups.map((group) => `${group.length} ${word(group[0])}`).join(", ");
}

/** What inference has found, as in "1 rank and 4 lemmas". `noun` is the word for a lemma. */
function inferredText(found: NonNullable<Check["lemmas"]>, noun: string): string {
  const ranks = new Set(found.flatMap(({ hintOf }) => hintOf ?? [])).size;
  const lemmas = found.filter(({ hintOf }) => hintOf === undefined).length;
  return [
    ...(ranks > 0 ? [plural(ranks, "rank")] : []),
    ...(lemmas > 0 || ranks === 0 ? [plural(lemmas, noun)] : []),
  ].join(" and ");
}

/** A short summary of a check's result. */
export function outcome(check: Check): string {
  const { status, states = 0, transitions, depth } = check;
  if (check.neverThrows?.status === "failed" && !check.theorems?.some((t) => t.status === "failed"))
    return "the model is not shown never to throw";
  if (check.theorems) return countsBy(check.theorems, (t) => t.status) || "no properties";
  if (status === "not-run") return "not run";
  if (status === "no-verdict") return "no verdict";
  if (check.kind === "inference") return `${inferredText(check.lemmas ?? [], "lemma")} found`;
  if (check.cells) {
    const broken = check.cells.filter(({ counterexample }) => counterexample).length;
    const cells = plural(check.cells.length, "cell");
    return broken > 0 ? `${broken} of ${cells} broken` : `none found in ${cells}`;
  }
  if (check.files) return countsBy(check.files, (file) => file.status);
  const violated = violationsOf(check).map(({ property }) => property);
  const faults = [
    ...(check.violation ? [`${violated.join(", ")} violated`] : []),
    ...(check.disagreements ?? []).map(({ property }) => `the tools disagree on ${property}`),
    ...faultyRanks(check).map((property) => `the rank of ${property} is wrong`),
    ...(check.unexplained ? [`no run explains line ${check.line}`] : []),
    ...(check.differences?.length ? ["graphs differ"] : []),
    ...(check.claims ?? []).filter(({ holds }) => !holds).map(({ name }) => `${name} fails`),
  ];
  if (faults.length > 0) return faults.join(", ");
  if (check.kind === "view") return isSampledView(check) ? "view only sampled" : "view sound";
  if (check.kind === "validation") return `${plural(check.steps ?? 0, "step")} explained`;
  if (check.kind === "crosscheck") return "same graph";
  if (check.kind === "simulation")
    return check.tool === "explorer"
      ? `${plural(check.runs ?? 0, "run")}, ${plural(check.steps ?? 0, "step")}, seed ${check.seed}`
      : `same successors in ${plural(states, "state")}`;
  if (check.states === undefined && check.witnesses)
    return `${check.properties?.join(", ")} reached`;
  if (check.tool !== "explorer" || transitions === undefined) return plural(states, "state");
  return `${plural(states, "state")}, ${plural(transitions, "transition")}, depth ${depth}`;
}

const SEVERITY: readonly Status[] = ["failed", "no-verdict", "passed", "not-run"];

function cellOf(checks: readonly Check[]): TableCell {
  const status = SEVERITY.find((s) => checks.some((check) => check.status === s));
  return status ? { text: [...new Set(checks.map(outcome))].join("; "), status } : { text: "" };
}

/** A table with a row for each instance and a column for each tool. */
export function instanceTable({ instances, checks }: Report): TextTable {
  const ran: string[] = checks.filter(({ instance }) => instance !== null).map(({ tool }) => tool);
  const tools = [...new Set([...TOOL_NAMES.keys(), ...ran])].filter((tool) => ran.includes(tool));
  return {
    head: ["instance", ...tools.map((tool) => toolName(tool))],
    rows: (tools.length > 0 ? instances : []).map(({ label }) => [
      { text: label },
      ...tools.map((tool) => cellOf(checks.filter((c) => c.instance === label && c.tool === tool))),
    ]),
  };
}

/** Each tool's verdict, as in "explorer: violated, TLC: checked". */
export function showVerdicts(verdicts: Disagreement["verdicts"]): string {
  return Object.entries(verdicts)
    .map(([tool, verdict]) => `${toolName(tool)}: ${VERDICT_CELLS[verdict].text}`)
    .join(", ");
}

export function verdictText(result: PropertyResult): string {
  const { verdict, instances, undecided, cutShort, assumesView, disagreement } = result;
  const wasTried = verdict === "not-run" && result.proof === "unproved";
  const words = (wasTried ? UNDECIDED : VERDICT_CELLS[verdict]).text;
  if (verdict === "proved") return words;
  if (result.oneRun) return "held on one run that explains the log";
  const assuming = (label: string): string =>
    assumesView?.includes(label) ? `${label} (assumes the view)` : label;
  const main = `${words} for ${instances.map(assuming).join("; ")}`;
  if (disagreement) return `${main}; the tools disagree (${showVerdicts(disagreement)})`;
  if (verdict === "violated") return main;
  const parts = [
    ...(verdict === "not-run" ? [] : [main]),
    ...(cutShort ? ["only of the runs that stay within the constraint"] : []),
    ...(undecided ? [`no verdict within the constraint for ${undecided.join("; ")}`] : []),
  ];
  return parts.join(", but ") || words;
}

/** A table of the properties and their verdicts. It is empty if no check covered a property. */
export function propertyTable({ verdicts, checks }: Report): TextTable {
  const proofs = checks.some((check) => check.kind === "proof");
  const searched = checks.some(
    ({ kind, unexplained }) =>
      ["search", "simulation", "validation"].includes(kind) && !unexplained,
  );
  const proofCells: Record<PropertyResult["proof"], TableCell> = {
    proved: { text: "proved", status: "passed" },
    checked: { text: "not needed" },
    failed: { text: "failed", status: "failed" },
    unproved: { text: "unproved", status: "not-run" },
    "not-run": { text: "not run", status: "not-run" },
  };
  const throwing = checks.flatMap(({ neverThrows: theorem }) => {
    if (!theorem) return [];
    const verdict =
      theorem.status === "proved" && !isabelleGraphDiffers(checks) ? "proved" : "not-run";
    const cell = theorem.status === "unproved" ? UNDECIDED : VERDICT_CELLS[verdict];
    return [[{ text: `${theorem.name} (built in)` }, cell, proofCells[theorem.status]]];
  });
  return {
    head: ["property", "verdict", ...(proofs ? ["proof"] : [])],
    rows: [
      ...(proofs || searched ? verdicts : []).map((property) => [
        { text: property.lemma ? `${property.name} (lemma)` : property.name },
        { text: verdictText(property), status: verdictStatus(property) },
        ...(proofs ? [proofCells[property.proof]] : []),
      ]),
      ...throwing,
    ],
  };
}

/** The last line of a report. */
export function conclusion({ exitCode, checks }: Report): TableCell {
  if (exitCode === 1) {
    const failures = new Set(checks.filter(({ status }) => status === "failed").map(outcome));
    return { text: `Failed: ${[...failures].join("; ")}.`, status: "failed" };
  }
  if (exitCode === 3) return { text: "No verdict.", status: "no-verdict" };
  if (checks.every(({ kind }) => kind === "validation"))
    return { text: "The log is a run of the model. No other run was checked.", status: "passed" };
  if (checks.every(({ kind }) => kind === "induction"))
    return {
      text: "No counterexample to induction was found. To prove that there is none, run stdform prove.",
      status: "passed",
    };
  if (checks.every(({ kind }) => kind === "inference")) {
    const inferred = checks.flatMap(({ lemmas = [] }) => lemmas);
    const found =
      inferred.length === 0
        ? "No more lemmas are needed"
        : `With ${inferredText(inferred, "more lemma")}, no counterexample to induction is left`;
    return {
      text: `${found} on small instances. For a proof, run stdform prove --infer.`,
      status: "passed",
    };
  }
  const skipped = new Set(
    checks.filter((c) => c.status === "not-run").map((c) => toolName(c.tool)),
  );
  const rest = skipped.size > 0 ? ` Not run in full: ${[...skipped].join(", ")}.` : "";
  const assumed = checks.some(isSampledView)
    ? " This assumes the view, which was only sampled."
    : "";
  return { text: `Everything that ran holds.${assumed}${rest}`, status: "passed" };
}

/** The tools' versions, as in "TLC 2.18, Isabelle2024". */
export function toolVersions({ tools }: Report): string {
  return Object.entries(tools)
    .map(([tool, version]) => {
      const name = tool === "node" ? "Node" : toolName(tool);
      return version.startsWith(name) ? version : `${name} ${version}`;
    })
    .join(", ");
}
