/** A whole model in the IR: its types, functions, initial states, rules and properties. */
import type { CoreProperty, Ranking, RefinedFairness } from "../../properties/core.js";
import type { Expr, FieldValue, Quantifier, Variable } from "./expr.js";
import type { Schedule } from "./schedule.js";
import type { StepsExpr } from "./steps.js";
import type { DeclaredType, Field, Named, RecordType, Type } from "./types.js";

/** A pure function or a constant. It calls only those before it, unless it is recursive. */
export interface FunctionDef extends Named {
  readonly parameters: readonly Variable[];
  readonly returns: Type;
  readonly body: Expr;
  /** Whether it calls itself, perhaps indirectly. Mutually recursive functions are adjacent. */
  readonly recursive: boolean;
  /** Its index when the model's functions are sorted by source position alone. */
  readonly sourceRank?: number;
  /** Its name in the source, and the kind of each argument there. A constant has no `takes`. */
  readonly written?: {
    readonly name: string;
    readonly takes?: readonly ("value" | "parameters")[];
  };
}

/** A generator of states that is the target of a `yield*`. It may call those before it. */
export interface GeneratorDef extends Named {
  readonly parameters: readonly Variable[];
  readonly body: StepsExpr;
}

export interface InitDef extends Named {
  readonly body: StepsExpr;
}

export interface RuleDef extends Named {
  readonly state: Variable;
  readonly body: StepsExpr;
  /** Set by `eachOf`: the body loops over the rule's argument, whose domain reads no state. */
  readonly hasArgument?: true;
}

/** An expression over one state. */
export interface StateExpr {
  readonly state: Variable;
  readonly body: Expr;
}

/** An expression over a state and its successor. */
export interface StepExpr extends StateExpr {
  readonly next: Variable;
  /** In a proof obligation of a rule from `eachOf`: the variable that holds the step's argument. */
  readonly argument?: Variable;
  /** In a proof obligation: it must also hold of a step that keeps the state. */
  readonly coversStuttering?: true;
}

export type { Quantifier };

/** The model that is refined, and how this one maps to it. */
export interface Refinement extends RefinedFairness {
  /** The abstract model, compiled separately. `mapping` uses this model's copies of its types. */
  readonly model: ModelIR;
  readonly mapping: StateExpr;
  /** The values of the abstract model's parameters, in its order. */
  readonly parameters: readonly FieldValue[];
}

/**
 * A rank as one integer expression for each entry, and `pending`. Each has a state variable of its
 * own, and may read the variables of the property's `over`.
 */
export type RankingDef = Ranking<StateExpr, readonly StateExpr[]>;

/**
 * The ranks of a model, kept apart from it so that no search and no generated statement depends on
 * them. To use them, call `withRanks(ir)` (analysis/with-ranks.ts): it gives the same model with
 * `ranking` set on the properties, and with these declarations added to its own.
 */
export interface RanksDef {
  /** The declarations that the ranks need beyond the model's. Some may be the history's too. */
  readonly types: readonly DeclaredType[];
  readonly functions: readonly FunctionDef[];
  readonly rankings: readonly (RankingDef & { readonly property: string })[];
}

export interface PropertyQuantifier extends Quantifier {
  /** If the `forAll` gives its value no name: an expression for it, or null if parts have none either. */
  readonly written?: string | null;
}

/** A core property whose terms are expressions. It has a `ranking` only after `withRanks`. */
export type PropertyDef = Named &
  CoreProperty<StateExpr, StepExpr, Refinement, RankingDef["rank"]> & {
    /** The quantifiers, outermost first. A state or step invariant has them in its expression. */
    readonly over?: readonly PropertyQuantifier[];
    readonly lemma?: true;
  };

export interface Assumption extends Named {
  readonly body: Expr;
}

/** A model's history. Nothing outside it refers to its types and functions. */
export interface HistoryDef extends Named {
  readonly type: Type;
  /** The declarations that it adds to the model's, under other names than those. */
  readonly types: readonly DeclaredType[];
  readonly functions: readonly FunctionDef[];
  /** The names of its functions of (state), and of (history, state, next state). */
  readonly init: string;
  readonly next: string;
  /** The lemmas that read it, each with the name of its function of (history, state). */
  readonly lemmas: readonly (Named & { readonly callee: string })[];
}

/**
 * A whole model, independent of any target. Each list keeps the source's order as far as definition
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
  /** It is not evaluated on a step that keeps the state, which is never cut. */
  readonly stepConstraint?: Named & StepExpr;
  readonly view: (Named & StateExpr) | null;
  /** Set if the source calls `console`, which the IR leaves out. */
  readonly hasLogs?: true;
  /** It has a `catch`, so the plain run may go on another way after a check that fails. */
  readonly hasCatch?: true;
  readonly history?: HistoryDef;
  readonly ranks?: RanksDef;
  /** Present in an augmented model (analysis/history.ts): the model that it was made from. */
  readonly bare?: ModelIR;
  /** Present after `withRanks`: the model that it was given, from which theories are generated. */
  readonly unranked?: ModelIR;
  /** Set by `scheduled` in proof/liveness/. Each comes after those of the properties that it uses. */
  readonly schedules?: readonly Schedule[];
}

/** The argument of a rule from `eachOf`, and the steps for one value of it. */
export function argumentIn(rule: RuleDef): (Quantifier & { readonly body: StepsExpr }) | null {
  return rule.hasArgument && rule.body.kind === "each" ? rule.body : null;
}

export const ruleNamed = ({ rules }: ModelIR, name: string): RuleDef =>
  rules.find((rule) => rule.name === name) as RuleDef;

export const generatorNamed = ({ generators }: ModelIR, name: string): GeneratorDef =>
  generators.find((generator) => generator.name === name) as GeneratorDef;
