/** The types and functions with which a model is defined. */
import type { Domain, Predicate, Property } from "./properties.js";

/** What a rule returns: it yields each state that it can step to, and none if it is disabled. */
export type Steps<S> = Generator<S, void, undefined>;

export type Rule<S, P> = (state: S, parameters: P) => Steps<S>;

/** What `eachOf` was given. */
export interface Each<S, P> {
  readonly domain: Domain<P, unknown>;
  readonly rule: (state: S, argument: never, parameters: P) => Steps<S>;
}

/** A rule with an argument. Its steps show the argument, and it is fair for each one. */
export function eachOf<S, P, A>(
  domain: Domain<P, A>,
  rule: (state: S, argument: A, parameters: P) => Steps<S>,
): Rule<S, P> & { readonly each: Each<S, P> } {
  function* forAny(state: S, parameters: P): Steps<S> {
    for (const argument of domain(parameters)) yield* rule(state, argument, parameters);
  }
  return Object.assign(forAny, { each: { domain, rule } });
}

/** For each parameter its default, or a function from the other parameters to its default. */
export type Defaults<P> = { readonly [Name in keyof P]: P[Name] | ((others: P) => P[Name]) };

/** One finite case for `check` to run. */
export interface InstanceDefinition<P> {
  readonly parameters?: Partial<P>;
  /** The rules to run with, if not all. Only invariants are checked under some of the rules. */
  readonly rules?: readonly string[];
}

/** Something that a step shows on a message sequence chart. */
export type ChartEvent =
  | {
      /** `send` puts a message in transit, `receive` takes it, `suspect` gives up on `to`. */
      readonly kind: "send" | "receive" | "suspect";
      readonly from: string | number;
      readonly to: string | number;
      readonly label?: string;
    }
  | { readonly kind: "crash" | "note"; readonly at: string | number; readonly label?: string };

export interface ChartStep<S> {
  /** Null for the initial state, like `before`. */
  readonly rule: string | null;
  /** Present if the rule is from `eachOf`. */
  readonly argument?: unknown;
  readonly before: S | null;
  readonly after: S;
}

/** What a proof remembers of a run. Only lemmas read it, and no search counts it as state. */
export interface History<S, P, H> {
  /** The history of a run that starts in `state`. */
  readonly init: (state: S, parameters: P) => H;
  /** The history after a step of any rule. */
  readonly next: (history: H, before: S, after: S, parameters: P) => H;
}

/** The field under which a trace shows the history, beside those of the state. */
export const HISTORY_FIELD = "history";

/** A lemma is a predicate. In a model with a history `H`, it may take that as well. */
export type Lemma<S, P, H = never> = (
  state: S,
  parameters: P,
  ...history: [H] extends [never] ? [] : [history: H]
) => boolean;

/**
 * A model with states `S`, parameters `P` and perhaps a history `H`. The defaults, the instances and
 * the chart are only run; everything else is also compiled, and so must keep to the supported subset.
 */
export interface Model<S, P = Record<never, never>, H = never> {
  /** Names the generated modules and theories. */
  readonly name: string;
  readonly parameters?: Defaults<P>;
  /** What the parameters must satisfy. A theorem holds for all parameters that do. */
  readonly assumptions?: Readonly<Record<string, (parameters: P) => boolean>>;
  /** Yields each initial state. */
  readonly init: (parameters: P) => Steps<S>;
  readonly rules: Readonly<Record<string, Rule<S, P>>>;
  readonly properties?: Readonly<Record<string, Property<S, P>>>;
  /** Invariants that exist to make the others inductive. They are checked like any other. */
  readonly lemmas?: Readonly<Record<string, Lemma<S, P, H>>>;
  readonly history?: History<S, P, H>;
  /** Bounds a search: a state outside it is checked against the invariants, and then dropped. */
  readonly constraint?: Predicate<S, P>;
  /** Bounds a search by its steps: one that changes the state and fails this is checked, and then dropped. */
  readonly stepConstraint?: (before: S, after: S, parameters: P) => boolean;
  /** What matters of a state. Under `--view`, states with equal views count as one. */
  readonly view?: (state: S, parameters: P) => unknown;
  /** What `check` runs; without any, it runs the defaults. */
  readonly instances?: readonly InstanceDefinition<P>[];
  readonly chart?: (step: ChartStep<S>, parameters: P) => readonly ChartEvent[];
}

/** Marks a model for stdform. A model file's default export is the result of this call. */
export function defineModel<S extends object, P extends object = Record<never, never>, H = never>(
  model: Model<S, P, H>,
): Model<S, P, H> {
  return Object.freeze({ ...model });
}
