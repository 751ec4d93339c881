/** What a search for states is asked, and what it answers. */
import type { ModelIR, StateExpr } from "../../compiler/ir/model.js";
import type { Instance, State } from "../../graph/instance.js";
import { isSafety } from "../../properties/core.js";
import type { TypeInvariant } from "../type-invariants/candidates.js";

/** A state in which … */
export type Goal =
  /** … a step of the rule breaks an invariant, a lemma, a fact or a property of steps. */
  | { readonly kind: "breaks"; readonly rule: string; readonly invariant: string }
  /** … no rule is enabled, and a `deadlockFree` has no excuse for that. */
  | { readonly kind: "stuck"; readonly property: string }
  | { readonly kind: "ruleThrows"; readonly rule: string }
  | { readonly kind: "propertyThrows"; readonly property: string };

/** What every state that is looked at satisfies. */
export interface Hypothesis {
  /** By name, lemmas included. */
  readonly invariants: readonly string[];
  readonly facts: readonly TypeInvariant[];
}

/** The plain run has confirmed it. */
export interface Witness {
  readonly instance: Instance;
  /** Null if `init` throws, or yields `after`. */
  readonly before: State | null;
  /** Null if something throws in `before`, or it is stuck. */
  readonly after: State | null;
  /** The message, if the model throws there rather than giving false. */
  readonly throws: string | null;
}

/** Each invariant and lemma by its name, in the model's order. */
export function invariantsOf(ir: ModelIR): Map<string, StateExpr> {
  return new Map(
    ir.properties.flatMap((one) => (one.form === "invariant" ? [[one.name, one.holds]] : [])),
  );
}

/** The properties that have a row in the grid, in the model's order. */
export function rowsOf(ir: ModelIR): string[] {
  return ir.properties.filter(isSafety).map(({ name }) => name);
}
