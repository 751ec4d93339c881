/** The kinds of property that a model can state. src/properties/lowering.ts gives each its meaning. */
import type { SetOf } from "./collections.js";

/** A statement about one state. As a property it is an invariant: true of each reachable state. */
export type Predicate<S, P> = (state: S, parameters: P) => boolean;

/** The values of a rule's or a property's argument. They depend on the parameters alone. */
export type Domain<P, A> = (parameters: P) => SetOf<A> | ReadonlySet<A> | readonly A[];

/** A rule with an argument is fair for each argument. A nested list is fair as one action. */
type FairList = readonly (string | readonly string[])[];

export interface Fairness {
  /** The rules under weak fairness: a run may not keep one of them enabled and never take it. */
  readonly fair: FairList;
  /** Those under strong fairness: a run may not enable one again and again and never take it. */
  readonly strong?: FairList;
  /** Claim this only of the runs that stay within the model's constraint, which is weaker. */
  readonly withinConstraint?: boolean;
}

type GivenFairness = Fairness | (Omit<Fairness, "fair"> & { readonly strong: FairList });

/** How far the goal is: an integer, or a tuple of integers in lexicographic order. */
export type Rank<S, P> = (state: S, parameters: P) => number | readonly number[];

/** Hints for the proof of a temporal property. They do not change what it means. */
export interface RankHints<S, P> {
  readonly rank?: Rank<S, P>;
  /** What stays true from the trigger until the goal. The rank counts only where this holds. */
  readonly pending?: Predicate<S, P>;
}

type TemporalOptions<S, P> = GivenFairness & RankHints<S, P>;

export interface DeadlockFree<S, P> {
  readonly kind: "deadlockFree";
  /** Where this holds, it is fine that no rule is enabled. */
  readonly unless?: Predicate<S, P>;
}

export interface Terminates<S, P> {
  readonly kind: "terminates";
  /** The goal: until it holds, some rule must be enabled. */
  readonly until: Predicate<S, P>;
  /** Rules that do not count as a way forward, such as crashes. */
  readonly ignoring?: readonly string[];
  /** A hint for the proof: every step lowers it. */
  readonly rank?: Rank<S, P>;
}

export interface Eventually<S, P> extends Fairness, RankHints<S, P> {
  readonly kind: "eventually";
  readonly goal: Predicate<S, P>;
}

export interface LeadsTo<S, P> extends Fairness, RankHints<S, P> {
  readonly kind: "leadsTo";
  readonly trigger: Predicate<S, P>;
  readonly goal: Predicate<S, P>;
}

export interface Recurs<S, P> extends Fairness, RankHints<S, P> {
  readonly kind: "alwaysEventually" | "eventuallyAlways";
  readonly goal: Predicate<S, P>;
}

export interface EveryStep<S, P> {
  readonly kind: "everyStep";
  readonly holds: (before: S, after: S, parameters: P) => boolean;
}

export interface Sometimes<S, P> {
  readonly kind: "sometimes";
  readonly goal: Predicate<S, P>;
}

/** The fairness of the other model that must follow from this one's. */
type Implied = Partial<Pick<Fairness, "fair" | "strong">>;

export interface Refines<S, P> extends Partial<Fairness> {
  readonly kind: "refines";
  readonly model: object;
  readonly state: (state: S, parameters: P) => object;
  readonly parameters?: (parameters: P) => object;
  readonly implies?: Implied;
}

export interface ForAll<S, P> {
  readonly kind: "forAll";
  readonly domain: Domain<P, unknown>;
  readonly property: (argument: never) => Quantifiable<S, P>;
}

/** What `forAll` can say of each value. */
export type Quantifiable<S, P> =
  | Predicate<S, P>
  | Eventually<S, P>
  | LeadsTo<S, P>
  | Recurs<S, P>
  | EveryStep<S, P>
  | Sometimes<S, P>
  | Refines<S, P>
  | ForAll<S, P>;

export type Property<S, P> = Quantifiable<S, P> | DeadlockFree<S, P> | Terminates<S, P>;

function fairRules(fairness: Partial<Fairness> | undefined): Fairness {
  const { fair, strong, withinConstraint } = fairness ?? {};
  if (fair || strong)
    return {
      fair: fair ?? [],
      ...(strong && { strong }),
      ...(withinConstraint && { withinConstraint }),
    };
  throw new TypeError('say last which rules are fair, as in { fair: ["Send"] }');
}

function refuseOtherOptions(options: object, known: readonly string[]): void {
  const other = Object.keys(options).find((key) => !known.includes(key));
  if (other !== undefined)
    throw new TypeError(`there is no option ${other}; the options are ${known.join(", ")}`);
}

function temporalOptions<S, P>(options: TemporalOptions<S, P>): Fairness & RankHints<S, P> {
  const fairness = fairRules(options);
  refuseOtherOptions(options, ["fair", "strong", "withinConstraint", "rank", "pending"]);
  const { rank, pending } = options;
  return {
    ...fairness,
    ...(rank !== undefined && { rank }),
    ...(pending !== undefined && { pending }),
  };
}

/** In every reachable state some rule is enabled, or `unless` holds. */
export function deadlockFree<S, P>(options: { unless?: Predicate<S, P> } = {}): DeadlockFree<S, P> {
  return { kind: "deadlockFree", unless: options.unless };
}

/** Every run is finite, and while `until` is false some rule outside `ignoring` is enabled. */
export function terminates<S, P>(options: {
  until: Predicate<S, P>;
  ignoring?: readonly string[];
  rank?: Rank<S, P>;
}): Terminates<S, P> {
  refuseOtherOptions(options, ["until", "ignoring", "rank"]);
  const { until, ignoring, rank } = options;
  return { kind: "terminates", until, ignoring, ...(rank !== undefined && { rank }) };
}

/** Every fair run reaches a state where `goal` holds. */
export function eventually<S, P>(
  goal: Predicate<S, P>,
  options: TemporalOptions<S, P>,
): Eventually<S, P> {
  return { kind: "eventually", goal, ...temporalOptions(options) };
}

/** In every fair run, whenever `trigger` holds, `goal` holds then or later. */
export function leadsTo<S, P>(
  trigger: Predicate<S, P>,
  goal: Predicate<S, P>,
  options: TemporalOptions<S, P>,
): LeadsTo<S, P> {
  return { kind: "leadsTo", trigger, goal, ...temporalOptions(options) };
}

/** In every fair run, `goal` holds again and again. */
export function alwaysEventually<S, P>(
  goal: Predicate<S, P>,
  options: TemporalOptions<S, P>,
): Recurs<S, P> {
  return { kind: "alwaysEventually", goal, ...temporalOptions(options) };
}

/** In every fair run, `goal` holds from some state on. */
export function eventuallyAlways<S, P>(
  goal: Predicate<S, P>,
  options: TemporalOptions<S, P>,
): Recurs<S, P> {
  return { kind: "eventuallyAlways", goal, ...temporalOptions(options) };
}

/** Every step that changes the state satisfies `holds`. */
export function everyStep<S, P>(holds: EveryStep<S, P>["holds"]): EveryStep<S, P> {
  return { kind: "everyStep", holds };
}

/** Some reachable state satisfies `goal`. */
export function sometimes<S, P>(goal: Predicate<S, P>): Sometimes<S, P> {
  return { kind: "sometimes", goal };
}

/** The property holds for each value of the domain. */
export function forAll<S, P, A>(
  domain: Domain<P, A>,
  property: (argument: A) => Quantifiable<S, P>,
): ForAll<S, P> {
  return { kind: "forAll", domain, property };
}

/**
 * Under the mapping, each initial state is one of `model`, and each step is one of its steps or
 * leaves its state as it is. Without `parameters`, it takes those of the same names. With
 * `implies`, each run that is fair to `fair` and `strong` must map to one that is fair to those rules.
 */
export function refines<S, P, T extends object, Q extends object>(
  model: { readonly init: (parameters: Q) => Iterable<T> },
  mapping: {
    readonly state: (state: S, parameters: P) => NoInfer<T>;
    readonly parameters?: (parameters: P) => NoInfer<Q>;
    readonly implies?: Implied;
  } & Partial<Fairness>,
): Refines<S, P> {
  const { state, parameters, implies, fair, strong } = mapping ?? {};
  const safety = { kind: "refines", model, state, parameters } as const;
  if (implies) {
    refuseOtherOptions(mapping, [
      "state",
      "parameters",
      "fair",
      "strong",
      "withinConstraint",
      "implies",
    ]);
    return { ...safety, ...fairRules(mapping), implies };
  }
  if (!fair && !strong) return safety;
  throw new TypeError('say what the fairness must give, as in implies: { fair: ["Commit"] }');
}
