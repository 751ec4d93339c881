import type { Expr, Variable } from "./expr.js";
import type { Steps } from "./steps.js";
import type { DeclaredType, Field, Named, RecordType, Type } from "./types.js";

/** A pure function or a constant. It may call itself and those before it, and no other. */
export interface FunctionDef extends Named {
  readonly parameters: readonly Variable[];
  readonly returns: Type;
  readonly body: Expr;
  readonly recursive: boolean;
  /** Its name in the source, and what a call gives it there; a constant takes nothing. */
  readonly written?: {
    readonly name: string;
    readonly takes?: readonly ("value" | "parameters")[];
  };
}

/** A generator of states that is the target of a `yield*`. It may call those before it. */
export interface GeneratorDef extends Named {
  readonly parameters: readonly Variable[];
  readonly body: Steps;
}

export interface InitDef extends Named {
  readonly body: Steps;
}

export interface RuleDef extends Named {
  readonly state: Variable;
  readonly body: Steps;
}

/** An expression over one state. */
export interface StateExpr {
  readonly state: Variable;
  readonly body: Expr;
}

/** See src/runtime/properties.ts for what each kind means. Rules are given by name. */
export type PropertyDef = Named &
  (
    | { readonly kind: "invariant"; readonly holds: StateExpr; readonly lemma?: true }
    | { readonly kind: "deadlockFree"; readonly unless: StateExpr | null }
    | {
        readonly kind: "terminates";
        readonly until: StateExpr;
        readonly ignoring: readonly string[];
      }
    | { readonly kind: "eventually"; readonly goal: StateExpr; readonly fair: readonly string[] }
    | {
        readonly kind: "leadsTo";
        readonly trigger: StateExpr;
        readonly goal: StateExpr;
        readonly fair: readonly string[];
      }
  );

export interface Assumption extends Named {
  readonly body: Expr;
}

/**
 * A whole model, free of any target. Each list keeps the source's order as far as definition
 * before use allows. Names are distinct within `types`, and within `functions` and `generators`
 * together; between other lists they may clash.
 */
export interface ModelIR extends Named {
  readonly types: readonly DeclaredType[];
  readonly parameters: readonly Field[];
  readonly assumptions: readonly Assumption[];
  readonly state: RecordType;
  readonly functions: readonly FunctionDef[];
  readonly generators: readonly GeneratorDef[];
  readonly init: InitDef;
  readonly rules: readonly RuleDef[];
  /** The lemmas come last. */
  readonly properties: readonly PropertyDef[];
  readonly constraint: (Named & StateExpr) | null;
  readonly view: (Named & StateExpr) | null;
}
