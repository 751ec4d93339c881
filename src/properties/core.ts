/**
 * The core properties: the six forms to which lowering.ts takes every kind of property. Both
 * engines, TLA+ and Isabelle know only these.
 *
 * The forms are generic in their terms, which are closures in the plain run and expressions in the
 * IR: `P` is a predicate on a state, `R` a relation between a state and its successor, and `M` a
 * refinement mapping together with the model that it maps to, and `K` a rank. Rules are given by
 * name.
 */

/** □ holds */
interface Invariant<P> {
  readonly form: "invariant";
  readonly holds: P;
}

/** □[holds]: every step that changes the state satisfies the relation. */
interface StepInvariant<R> {
  readonly form: "step";
  readonly holds: R;
}

/** The image of each run that is fair to `fairness` is fair to the abstract rules in `implies`. */
export interface RefinedFairness {
  readonly liveness?: { readonly fairness: FairRules; readonly implies: FairRules };
}

/** The mapping takes initial states to initial states, and each step to a step or a stutter. */
type RefinementOf<M> = { readonly form: "refinement" } & M & RefinedFairness;

/** The user's hints for a proof of liveness. They are no part of what the property means. */
export interface Ranking<P, K> {
  /** A tuple of integers for each state, in lexicographic order. */
  readonly rank: K;
  /** What stays true from the trigger until the goal, if it is given. Null for `terminates`. */
  readonly pending: P | null;
}

/** □(unless ∨ some rule outside `ignoring` is enabled) */
export interface Progress<P, K = unknown> {
  readonly form: "progress";
  readonly unless: P | null;
  readonly ignoring: readonly string[];
  /** Whether every run must also be finite. In a finite graph: no cycle, and no self-loop. */
  readonly acyclic: boolean;
  readonly ranking?: Ranking<P, K>;
}

/** Some reachable state satisfies the goal. */
interface Reachability<P> {
  readonly form: "reachability";
  readonly goal: P;
}

/**
 * A rule, or a group of rules. A rule from `eachOf` is fair for each argument. A group is fair as
 * one action: the disjunction of its rules, over all their arguments.
 */
export type FairUnit = string | readonly string[];

export const isGroup = (unit: FairUnit): unit is readonly string[] => typeof unit !== "string";

export const rulesIn = (unit: FairUnit): readonly string[] => (isGroup(unit) ? unit : [unit]);

/** The same for two units that differ only in the order of their rules. */
export const unitKey = (unit: FairUnit): string =>
  JSON.stringify(isGroup(unit) ? [...new Set(unit)].sort() : unit);

/** Drops repeated units, and repeated rules within a group. */
export const distinctUnits = (units: readonly FairUnit[]): FairUnit[] =>
  units
    .filter((unit, i) => units.findIndex((other) => unitKey(other) === unitKey(unit)) === i)
    .map((unit) => (isGroup(unit) ? [...new Set(unit)] : unit));

/** What is under weak and under strong fairness. */
export interface FairRules {
  readonly weak: readonly FairUnit[];
  readonly strong: readonly FairUnit[];
  /** Restricts the claim to runs that stay within the constraint. The IR ignores it. */
  readonly withinConstraint?: boolean;
}

/** In every fair run, trigger ↝ goal; or trigger ↝ □goal, if it is `stable`. */
export interface Temporal<P, K = unknown> {
  readonly form: "temporal";
  /** Where the goal becomes pending: initially, in every state, or where a predicate holds. */
  readonly trigger: "start" | "anywhere" | P;
  readonly goal: P;
  readonly stable: boolean;
  readonly fairness: FairRules;
  readonly ranking?: Ranking<P, K>;
}

export type CoreProperty<P extends object = object, R = unknown, M = unknown, K = unknown> =
  | Invariant<P>
  | StepInvariant<R>
  | RefinementOf<M>
  | Progress<P, K>
  | Reachability<P>
  | Temporal<P, K>;

export type CoreForm = CoreProperty["form"];

/** The members of `T` that have one of these forms. */
export type OfForm<T, F extends CoreForm> = Extract<T, { readonly form: F }>;

interface Traits {
  /**
   * Where a search checks the property: on each new state, each step, the actions that a state
   * enables, each new state until one meets the goal, or the finished graph.
   */
  readonly stage: "state" | "step" | "enabled" | "goal" | "graph";
  /** Whether the property can be decided when states with equal views count as one. */
  readonly underView: boolean;
  /** Whether the property may be nested in a `forAll`. */
  readonly quantifiable: boolean;
}

export const TRAITS = {
  invariant: { stage: "state", underView: true, quantifiable: true },
  step: { stage: "step", underView: false, quantifiable: true },
  refinement: { stage: "step", underView: false, quantifiable: true },
  progress: { stage: "enabled", underView: true, quantifiable: false },
  reachability: { stage: "goal", underView: false, quantifiable: true },
  temporal: { stage: "graph", underView: false, quantifiable: true },
} as const satisfies Record<CoreForm, Traits>;

type Stage = Traits["stage"];
type FormAt<S extends Stage> = {
  [F in CoreForm]: (typeof TRAITS)[F]["stage"] extends S ? F : never;
}[CoreForm];

/** The members of `T` that a search checks at this stage. */
export type AtStage<T, S extends Stage> = OfForm<T, FormAt<S>>;

export function checkedOn<T extends { readonly form: CoreForm }, S extends Stage>(
  stage: S,
  properties: readonly T[],
): AtStage<T, S>[] {
  return properties.filter((one): one is AtStage<T, S> => TRAITS[one.form].stage === stage);
}

/** Whether each fault of the property shows in a finite run, whatever else is enabled along it. */
export const isSafety = (property: CoreProperty): boolean =>
  ["state", "step"].includes(TRAITS[property.form].stage) && !fairnessOf(property);

/** Whether one finite run can decide the property: a counterexample to safety, or a witness. */
export const isSettledByRun = (property: CoreProperty): boolean =>
  isSafety(property) || TRAITS[property.form].stage === "goal";

export const forbidsCycles = (property: CoreProperty): boolean =>
  property.form === "progress" && property.acyclic;

/** Whether the property requires only that some rule is enabled, with no rule ignored. */
export const isDeadlockFreedom = <T extends CoreProperty>(
  property: T,
): property is OfForm<T, "progress"> & { readonly acyclic: false } =>
  property.form === "progress" && !property.acyclic && property.ignoring.length === 0;

/** Whether deciding the property needs the finished graph, with its edges. */
export const needsGraph = (property: CoreProperty): boolean =>
  fairnessOf(property) !== null || forbidsCycles(property);

/** Whether the trigger is a predicate. If that is never true, the property holds vacuously. */
export const hasTrigger = (property: CoreProperty): boolean =>
  property.form === "temporal" && typeof property.trigger !== "string";

/** The property's state predicates. A goal comes before its trigger. */
export function predicatesOf<P extends object>(property: CoreProperty<P>): P[] {
  switch (property.form) {
    case "invariant":
      return [property.holds];
    case "step":
    case "refinement":
      return [];
    case "progress":
      return property.unless ? [property.unless] : [];
    case "reachability":
      return [property.goal];
    case "temporal":
      return [property.goal, ...(typeof property.trigger === "string" ? [] : [property.trigger])];
  }
}

/** The property's rank and `pending`; null if it has no rank. */
export function rankingOf<P extends object, K>(
  property: CoreProperty<P, unknown, unknown, K>,
): Ranking<P, K> | null {
  return ("ranking" in property && property.ranking) || null;
}

/** The fairness assumptions of a temporal property or a refinement; null if it speaks of no fairness. */
export function fairnessOf(property: CoreProperty): FairRules | null {
  switch (property.form) {
    case "temporal":
      return property.fairness;
    case "refinement":
      return property.liveness?.fairness ?? null;
    case "invariant":
    case "step":
    case "progress":
    case "reachability":
      return null;
  }
}

export const hasStrongFairness = (property: CoreProperty): boolean =>
  (fairnessOf(property)?.strong.length ?? 0) > 0;
