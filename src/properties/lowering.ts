/**
 * Lowers each kind of property that a model can write to a core form, which is all that later code
 * sees. The loader and the front end both call it, each with its own way to read an argument.
 */
import type * as library from "../runtime/index.js";
import type { CoreProperty, FairRules, Ranking, RefinedFairness, Temporal } from "./core.js";

type Declared = Extract<library.Property<never, never>, { readonly kind: string }>;

/** A kind is named after its constructor, which the library must export. */
type Exported<Name extends keyof typeof library> = Name;

/** The kinds in LOWERINGS. A bare predicate needs no lowering, and `forAll` is expanded. */
export type LoweredKind = Exclude<Exported<Declared["kind"]>, "forAll">;

/** A property's kind, as a report names it. */
export type PropertyKind = LoweredKind | "invariant" | "forAll";

/** Reads a constructor's arguments, by the names that they have in its result. */
export interface ArgumentReader<P, R, M, K, Name = string> {
  predicate(name: Name): P;
  optionalPredicate(name: Name): P | null;
  relation(name: Name): R;
  /** An optional list of rules, without repeats. */
  rules(name: Name): readonly string[];
  fairness(): FairRules;
  /** The options `rank` and `pending`, as a field to spread into the core form. */
  ranking(): { readonly ranking?: Ranking<P, K> };
  refinement(): M & RefinedFairness;
}

/** Marks a constructor's options object, which holds the remaining arguments by name. */
export const OPTIONS = Symbol("options");

interface Lowering<Name = string> {
  /** The constructor's parameters, in order. */
  readonly parameters: readonly (Name | typeof OPTIONS)[];
  lower<P extends object, R, M, K>(
    read: ArgumentReader<P, R, M, K, Name>,
  ): CoreProperty<P, R, M, K>;
}

type NameIn<Kind, Each = Declared> = Each extends { readonly kind: infer Own }
  ? Kind extends Own
    ? keyof Each
    : never
  : never;

const LOWERINGS: { readonly [Kind in LoweredKind]: Lowering<NameIn<Kind>> } = {
  deadlockFree: {
    parameters: [OPTIONS],
    lower: (read) => ({
      form: "progress",
      unless: read.optionalPredicate("unless"),
      ignoring: [],
      acyclic: false,
    }),
  },
  terminates: {
    parameters: [OPTIONS],
    lower: (read) => ({
      form: "progress",
      unless: read.predicate("until"),
      ignoring: read.rules("ignoring"),
      acyclic: true,
      ...read.ranking(),
    }),
  },
  eventually: {
    parameters: ["goal", OPTIONS],
    lower: (read) => ({ ...temporal(read, "start"), stable: false }),
  },
  leadsTo: {
    parameters: ["trigger", "goal", OPTIONS],
    lower: (read) => ({ ...temporal(read, read.predicate("trigger")), stable: false }),
  },
  alwaysEventually: {
    parameters: ["goal", OPTIONS],
    lower: (read) => ({ ...temporal(read, "anywhere"), stable: false }),
  },
  eventuallyAlways: {
    parameters: ["goal", OPTIONS],
    lower: (read) => ({ ...temporal(read, "start"), stable: true }),
  },
  everyStep: {
    parameters: ["holds"],
    lower: (read) => ({ form: "step", holds: read.relation("holds") }),
  },
  sometimes: {
    parameters: ["goal"],
    lower: (read) => ({ form: "reachability", goal: read.predicate("goal") }),
  },
  refines: {
    parameters: ["model", OPTIONS],
    lower: (read) => ({ form: "refinement", ...read.refinement() }),
  },
};

function temporal<P, K>(
  read: ArgumentReader<P, unknown, unknown, K, "goal">,
  trigger: Temporal<P>["trigger"],
): Omit<Temporal<P, K>, "stable"> {
  return {
    form: "temporal",
    trigger,
    goal: read.predicate("goal"),
    fairness: read.fairness(),
    ...read.ranking(),
  };
}

/** The library's functions that make a property. */
export const CONSTRUCTORS: readonly string[] = [...Object.keys(LOWERINGS), "forAll"];

/** Null for `forAll`, and for an unknown kind. */
export function loweringOf(kind: unknown): Lowering | null {
  const isKnown = typeof kind === "string" && Object.hasOwn(LOWERINGS, kind);
  return isKnown ? LOWERINGS[kind as LoweredKind] : null;
}

export const kindOf = <S, P>(property: library.Property<S, P>): PropertyKind =>
  typeof property === "function" ? "invariant" : property.kind;

const BLANK: ArgumentReader<object, object, object, object> = {
  predicate: () => ({}),
  optionalPredicate: () => null,
  relation: () => ({}),
  rules: () => [],
  fairness: () => ({ weak: [], strong: [] }),
  ranking: () => ({}),
  refinement: () => ({}),
};

/** The core form of a kind, with blank arguments, for a report. Null for `forAll`. */
export const shapeOf = (kind: PropertyKind): CoreProperty | null =>
  kind === "invariant" ? { form: kind, holds: {} } : (loweringOf(kind)?.lower(BLANK) ?? null);
