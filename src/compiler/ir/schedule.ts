/**
 * A schedule: all that the proof rule for liveness needs beside the property itself. The user gives
 * the rank, and proof/liveness/ proposes the rest. analysis/ranks.ts states its obligations.
 *
 * Each expression reads `state`, the parameters and the variables of the property's `forAll`s.
 */
import type { Expr, Quantifier, Variable } from "./expr.js";

/** A helper is *active* where its condition holds: `when`, and what `needs` adds to that. */
export interface HelperCondition {
  /** May also read the variables of the helper's `over`. Often just `true`. */
  readonly when: Expr;
  /**
   * `enabled`: the helper is enabled. `lowering`: it is enabled, and each of its steps that changes
   * the state reaches the goal or lowers the rank. A strong helper always needs `nothing`.
   */
  readonly needs: "nothing" | "enabled" | "lowering";
}

/** Fair steps. They are *enabled* if one of them changes the state. */
interface FairSteps {
  /** One rule, or the rules of a group that is fair as one. */
  readonly rules: readonly string[];
}

/** Something that must happen in a fair run, and the condition under which the proof relies on it. */
export type Helper = HelperCondition & {
  /**
   * There is one helper for each value of these: the argument of a rule from `eachOf`, or the
   * `forAll`s of the other property. The variables are copies, which only `when` reads.
   */
  readonly over: readonly Quantifier[];
} & (
    | ({ readonly kind: "weak" } & FairSteps)
    /** While active and enabled, it *excuses* any step that does not raise the first `level` entries. */
    | ({ readonly kind: "strong"; readonly level: number } & FairSteps)
    /**
     * Another `leadsTo` or `alwaysEventually`, which counts as a weak helper without steps. It is
     * *enabled* where its trigger holds and its goal does not, which no fair run keeps up.
     */
    | { readonly kind: "property"; readonly property: string }
  );

export interface Schedule {
  /** The name of a temporal property, or of a `terminates`, which uses only `state` and `rank`. */
  readonly property: string;
  readonly state: Variable;
  /** Integers, in lexicographic order. At least one. */
  readonly rank: readonly Expr[];
  /** A state is *waiting* if this holds and the goal does not. */
  readonly pending: Expr;
  /** Where `pending` comes from: the user, the trigger, a search of the samples, or it is just `true`. */
  readonly pendingIs: "given" | "trigger" | "found" | "true";
  /** The weak ones, and properties, are in order of priority. */
  readonly helpers: readonly Helper[];
  /** The rules whose every step from a waiting state reaches the goal or lowers the rank. */
  readonly lowering: readonly string[];
  /** For `eventuallyAlways`: whether no step leaves the goal. */
  readonly isClosed: boolean;
  /** Set if a premise fails in a reachable state: which, and where. Then no lemma can help. */
  readonly misfit: string | null;
}
