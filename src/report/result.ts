/** The types of a report, which is plain JSON: see schema/report.schema.json. */
import type { RankRole } from "../compiler/analysis/ranks.js";
import type { FieldDifference } from "../conformance/observation.js";
import type { RankCheck, RankFaultDetails } from "../graph/trace.js";
import type { ChartEvent } from "../runtime/index.js";
import type { PropertyKind } from "../properties/lowering.js";
import type { SourceNames } from "../search/source.js";
import type { Json, JsonObject } from "../support/json-values.js";

export const REPORT_FORMAT = "stdform-report";
export const REPORT_VERSION = 1;

export type Tool = "explorer" | keyof SourceNames;
export type CheckKind =
  | "search"
  | "crosscheck"
  | "simulation"
  | "validation"
  | "view"
  | "generate"
  | "induction"
  | "inference"
  | "proof";

/** "not-run" is a tool that was absent or did not apply; "no-verdict" one that did not finish. */
export type Status = "passed" | "failed" | "no-verdict" | "not-run";

/** From best to worst. Only "proved" covers all parameters. */
export const VERDICTS = [
  "proved",
  "checked",
  "sampled",
  "not-run",
  "disputed",
  "violated",
] as const;
export type Verdict = (typeof VERDICTS)[number];

/** A line of a model's source. The file is relative to the working directory, where it can be. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/** The action of a step: its rule, argument and choices. */
export interface StepAction {
  /** Null for an initial state. */
  readonly rule: string | null;
  /** Present if the rule is from `eachOf`. */
  readonly argument?: Json;
  /** The loop variables around the `yield`. Absent for an initial state or an impossible step. */
  readonly choices?: JsonObject;
}

export interface Step extends StepAction {
  readonly state: JsonObject;
  /** The events that the model's `chart` gives for this step. */
  readonly events?: readonly ChartEvent[];
  /** From `validate`: the line of the log that it explains; null if it is hidden or initial. */
  readonly line?: number | null;
}

/** A run to a state that a `sometimes` asks for. */
export interface Witness {
  readonly property: string;
  /** The value that each `forAll` has here, outermost first. */
  readonly arguments?: readonly Json[];
  readonly trace: readonly Step[];
}

/** For a `sometimes` that no run reaches, the trace is empty. */
export interface Counterexample extends Witness {
  /** After the last step, `rule` leads back to `trace[to]`. With no rule, the run stutters. */
  readonly loop: (StepAction & { readonly to: number }) | null;
  /** From `validate`, if the trace is only the end of a long run: how many steps lead to its start. */
  readonly omitted?: number;
  /** For a refinement, the last step mapped to the states of the abstract model. */
  readonly mapped?: {
    readonly model: string;
    readonly before: JsonObject | null;
    readonly after: JsonObject;
  };
  /** For a refinement, the abstract rule or group to which an endless run is not fair. */
  readonly neglected?: {
    readonly model: string;
    readonly rules: readonly string[];
    readonly argument?: Json;
    readonly strong: boolean;
  };
}

/** A run that leaves a property undecided. Its last step leaves the constraint. */
export type CutRun = Omit<Witness, "arguments">;

/** A run that shows a rank to be wrong. It does not show that the property is. */
export type RankFault = RankFaultDetails & Omit<Witness, "property">;

export type RankResult = RankCheck<RankFault>;

/** Two tools' different verdicts on one property. */
export interface Disagreement {
  readonly property: string;
  readonly verdicts: Readonly<Record<string, Verdict>>;
  readonly detail: string;
}

export interface GraphDifference extends StepAction {
  readonly kind: "initial-state" | "state" | "transition";
  readonly onlyIn: Tool;
  /** A shortest run to the state that the transition leaves, or to the state itself. */
  readonly path: readonly Step[];
  readonly state: JsonObject;
  /** How `state` differs from the most similar one that the other side has in its place. */
  readonly fields: readonly { field: string; explorer: Json; other: Json }[];
  /** The rule by which the other side takes this very step, if it does. */
  readonly otherRule: string | null;
}

/** A checked statement other than the model's properties, such as the soundness of a view. */
export interface Claim {
  readonly name: string;
  readonly holds: boolean;
  readonly detail: string;
  /** The runs that show it false. */
  readonly witnesses: readonly (readonly Step[])[];
  /** Present if only a sample of the states was tested. */
  readonly sampled?: true;
}

/**
 * A step from a state that satisfies every invariant, lemma and type invariant, but need not be
 * reachable.
 */
export interface InductionCounterexample {
  readonly instance: string;
  readonly parameters: JsonObject;
  /** Null if `after` is an initial state. */
  readonly before: JsonObject | null;
  /** The choices of the step from `before`. */
  readonly choices?: JsonObject;
  readonly after: JsonObject;
  /** Present if the invariant throws in `after`, rather than being false. */
  readonly throws?: string;
  /** In a cell of a rank: the values of the property's `forAll`s, if it has any. */
  readonly arguments?: readonly Json[];
  /** In a cell of a rank: its entries in both states. One that has no value is null. */
  readonly rank?: Record<"before" | "after", readonly (number | null)[]>;
}

/** Whether one rule preserves one invariant. "none-found" does not prove that it does. */
export interface GridCell {
  readonly invariant: string;
  /** Null for the initial states, and for a cell that is about `anyState`. */
  readonly rule: string | null;
  /** Set in a cell of a rank, where `invariant` is the property: what the cell states. */
  readonly premise?: RankRole["kind"];
  /** The fair rules, or the other property, that the premise is about. */
  readonly helper?: string;
  /** Set if the premise is about one state and no step. `before` and `after` are then equal. */
  readonly anyState?: true;
  readonly status: "broken" | "none-found" | "unfinished";
  readonly counterexample: InductionCounterexample | null;
  /** The instances in which no counterexample was found. */
  readonly instances: readonly string[];
  /** The instances that the solver could not handle, where states were only mutated at random. */
  readonly varied?: readonly { readonly instance: string; readonly reason: string }[];
  /** Why the cell is unfinished. */
  readonly reason?: string;
}

/** A proof obligation that Isabelle has not closed, and that a property which was asked for needs. */
export interface OpenCell {
  /** The name of its lemma in the stored proofs. */
  readonly name: string;
  /** What is not ruled out, as in "Grant might break Safe". */
  readonly doubt: string;
  readonly rule: { readonly name: string; readonly place: Place | null } | null;
  /** The property or lemma. */
  readonly property: { readonly name: string; readonly place: Place | null } | null;
  readonly reason: "unfinished" | "counterexample" | "not-found";
  /** What to try next. */
  readonly next: string;
}

/** Code that keeps a rule from the step that a log has, and the `choices` made before it. */
export type LogObstacle = {
  readonly rule: string;
  readonly source: string;
  readonly place: Place;
  readonly choices: JsonObject;
} & (
  | {
      readonly kind: "guard";
      readonly value: Json;
      readonly reads: readonly { readonly source: string; readonly value: Json }[];
    }
  | {
      /** No loop gives the choice `name` this `value`. `offered` has the first of the others. */
      readonly kind: "choice";
      readonly name: string;
      readonly value: Json;
      readonly offered: readonly Json[];
      readonly offeredCount: number;
    }
  | { readonly kind: "empty" }
);

/** The first line of a log that no run explains. */
export interface UnexplainedLine {
  readonly line: number;
  readonly text: string;
  readonly step: {
    readonly rule?: string;
    readonly choices?: JsonObject;
    readonly state?: JsonObject;
  };
  /** How many states explain the log before it. `state` is the one that comes nearest. */
  readonly candidates: number;
  readonly state: JsonObject;
  /** The end of a run to `state`, and how many steps lead to the start of that. */
  readonly trace: readonly Step[];
  readonly omitted: number;
  /** The step with the line's rule and choices whose state differs least, if there is one. */
  readonly nearest: Step | null;
  readonly differences: readonly FieldDifference[];
  /** If there is none: what stands in the way, and some steps that are enabled. */
  readonly obstacles: readonly LogObstacle[];
  readonly enabled: readonly StepAction[];
  /** Advice on values that the log writes in another shape than the model, or on rules to hide. */
  readonly hints: readonly string[];
  /** The limit or error that cut the explanation short, if one did. The verdict stands. */
  readonly stopped?: string;
}

/** What a check found. Fields that do not apply to its kind are absent. */
export interface Findings {
  readonly states?: number;
  readonly transitions?: number;
  readonly depth?: number;
  /** For each rule, its number of transitions, or of steps in a simulation. */
  readonly rules?: Readonly<Record<string, number>>;
  /** Whether the model's constraint cut the search short. */
  readonly constrained?: boolean;
  /** With symmetry reduction: the permuted values, and the source lines that break symmetry. */
  readonly symmetry?: {
    readonly interchangeable: readonly {
      readonly name: string;
      readonly values: readonly Json[];
    }[];
    readonly broken: readonly {
      readonly name: string;
      readonly cause: string;
      readonly place: Place;
    }[];
  };
  /** With fingerprints: the probability that a hash collision hid a state. */
  readonly chanceOfMiss?: number;
  /** The properties that were checked. `upheldBy` says which of them hold. */
  readonly properties?: readonly string[];
  /** The first of `violations`, which has one for each property that is broken. */
  readonly violation?: Counterexample | null;
  readonly violations?: readonly Counterexample[];
  /** Present if the search went on after a violation and decided the other properties. */
  readonly exhausted?: true;
  /** Why the other properties were not decided. Absent if `failFast` stopped the search. */
  readonly obstacle?: string;
  readonly witnesses?: readonly Witness[];
  /** One for each property that has a rank and is not violated. */
  readonly ranks?: readonly RankResult[];
  /** The properties to which a finished search gives no verdict, because of the constraint. */
  readonly undecided?: readonly CutRun[];
  /** Properties that passed only by `withinConstraint`: some runs were cut before their goal. */
  readonly cutShort?: readonly string[];
  /** Properties that passed because their trigger is never true. */
  readonly untriggered?: readonly string[];
  /** Properties that passed because they are a `forAll` over an empty domain. */
  readonly vacuous?: readonly string[];
  readonly disagreements?: readonly Disagreement[];
  readonly otherStates?: number;
  readonly otherTransitions?: number;
  readonly differences?: readonly GraphDifference[];
  readonly claims?: readonly Claim[];
  readonly runs?: number;
  readonly steps?: number;
  readonly seed?: number;
  /** The log that was validated. It has no file if it came from a stream or a list. */
  readonly log?: { readonly file: string | null; readonly hidden: readonly string[] };
  /** The first line that no run explains, or at which a property breaks; null if there is none. */
  readonly line?: number | null;
  readonly unexplained?: UnexplainedLine;
  readonly cells?: readonly GridCell[];
  /** The type invariants that an induction assumed beside the invariants. */
  readonly facts?: readonly { readonly name: string; readonly doc: string }[];
  /** The inferred lemmas as TypeScript functions, and the file that they were written to. */
  readonly lemmas?: readonly {
    readonly name: string;
    readonly source: string;
    /** If the function is no lemma, but a rank or its `pending`: the property that it is for. */
    readonly hintOf?: string;
  }[];
  readonly lemmaFile?: string;
  readonly theorems?: readonly Theorem[];
  /** The theorem that the model never throws. `required` is always true, for compatibility. */
  readonly neverThrows?: Theorem & { readonly required: boolean };
  /** How many cells of the automatic proofs are closed, are open, and needed a search. */
  readonly automatic?: {
    readonly closed: number;
    readonly open: number;
    readonly searched: number;
  };
  readonly openCells?: readonly OpenCell[];
  /** Why a proof was stopped, if the time limit or a signal did that. The findings are partial. */
  readonly stopped?: string;
  readonly files?: readonly GeneratedFile[];
}

/** One tool's work on one instance, or on the whole model if `instance` is null. */
export interface Check extends Findings {
  readonly kind: CheckKind;
  readonly tool: Tool | "stdform";
  readonly instance: string | null;
  readonly status: Status;
  /** Why the check did not run or finish. */
  readonly reason: string | null;
}

/** The properties whose ranks are wrong. */
export const faultyRanks = ({ ranks = [] }: Findings): string[] =>
  ranks.filter(({ fault }) => fault).map(({ property }) => property);

/** The properties that a check shows to hold on its instance. */
export function upheldBy(check: Check): readonly string[] {
  const { status, properties = [], undecided, exhausted, disagreements = [] } = check;
  const onlyRanksFail = faultyRanks(check).length > 0 && !check.violation;
  const isFinished = status === "passed" || exhausted || onlyRanksFail;
  if (!isFinished && !(status === "no-verdict" && undecided)) return [];
  const others = [...violationsOf(check), ...(undecided ?? []), ...disagreements];
  return properties.filter((name) => !others.some(({ property }) => property === name));
}

/** Whether this is the test of a view that saw only a sample of its instance's states. */
export function isSampledView({ kind, claims }: Check): boolean {
  return kind === "view" && (claims?.some(({ sampled }) => sampled) ?? false);
}

export function violationsOf({ violation, violations }: Findings): readonly Counterexample[] {
  return violations ?? (violation ? [violation] : []);
}

export interface Theorem {
  readonly name: string;
  /** Only a `sometimes` is "checked": it has no theorem, but a run in some instance. */
  readonly status: "proved" | "checked" | "failed" | "unproved";
  readonly detail?: string;
}

/** Whether Isabelle's cross-check failed. If so, its theorems say nothing about the model. */
export function isabelleGraphDiffers(checks: readonly Check[]): boolean {
  return checks.some(
    ({ kind, tool, status }) => kind === "crosscheck" && tool === "isabelle" && status === "failed",
  );
}

export function theoremsOf({ theorems = [], neverThrows }: Findings): readonly Theorem[] {
  return neverThrows ? [...theorems, neverThrows] : theorems;
}

/** The text of each lemma that was inferred. */
export function lemmasOf({ checks }: Pick<Report, "checks">): string[] {
  return checks.flatMap(({ lemmas = [] }) => lemmas.map(({ source }) => source));
}

export interface GeneratedFile {
  readonly path: string;
  readonly status: "written" | "unchanged" | "removed" | "stale" | "missing" | "leftover";
}

export function isOutdated({ status }: GeneratedFile): boolean {
  return status === "stale" || status === "missing" || status === "leftover";
}

export interface PropertyResult {
  readonly name: string;
  readonly kind: PropertyKind;
  /** Present if the model lists it under `lemmas`. */
  readonly lemma?: true;
  readonly place: Place | null;
  readonly verdict: Verdict;
  /** The instances in which it was violated, or else those in which it was checked or sampled. */
  readonly instances: readonly string[];
  readonly proof: Theorem["status"] | "not-run";
  /** Present if the only sample is one run that explains a log. */
  readonly oneRun?: true;
  /** The instances in which the constraint leaves it without a verdict, if there are any. */
  readonly undecided?: readonly string[];
  /** The instances in which it passed only by `withinConstraint`, if there are any. */
  readonly cutShort?: readonly string[];
  /** The instances in which it was checked under a view that was only sampled, if there are any. */
  readonly assumesView?: readonly string[];
  /** What each tool says, if two disagree. */
  readonly disagreement?: Disagreement["verdicts"];
}

export interface InstanceResult {
  readonly label: string;
  readonly parameters: JsonObject;
  readonly rules: readonly string[];
  readonly view: boolean;
  readonly symmetry?: true;
}

export interface Report {
  readonly format: typeof REPORT_FORMAT;
  readonly version: typeof REPORT_VERSION;
  readonly command: string;
  readonly ok: boolean;
  readonly exitCode: 0 | 1 | 3;
  readonly model: {
    readonly name: string;
    readonly file: string;
    /** SHA-256 of the text of its files. */
    readonly hash: string;
    readonly rules: readonly { readonly name: string; readonly place: Place | null }[];
    /** The fields of the state that may be undefined, if there are any. */
    readonly optionalFields?: readonly string[];
  };
  /** The version of each tool that ran. */
  readonly tools: Readonly<Record<string, string>>;
  readonly instances: readonly InstanceResult[];
  readonly checks: readonly Check[];
  readonly verdicts: readonly PropertyResult[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}
