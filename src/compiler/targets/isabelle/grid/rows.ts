/** The types of the table of proof obligations: a row is a proof goal, a cell the lemma for one obligation. */
import type { NamedAssertion, Obligation } from "../../../analysis/obligations.js";
import type { IsabelleProperty } from "../theories.js";

/** An invariant that the model does not state, such as a type invariant. */
export type Auxiliary = NamedAssertion & { readonly doc: string };

/** The lemma for one obligation. */
export interface CellLemma {
  readonly name: string;
  readonly obligation: Obligation;
  /** Whether it speaks of a state `s`, of which it may assume invariants. */
  readonly hasState: boolean;
  /** The step to `s'`, if the conclusion is about that. */
  readonly premise: string | null;
  readonly conclusion: string;
  /** Changes with the meaning of the premise and the conclusion. Stored proofs are filed under it. */
  readonly digest: string;
}

export interface GridRow {
  /** As in the model, for a property. */
  readonly name: string;
  /** The first two are shown by induction, and cells may assume them. */
  readonly kind: "invariant" | "auxiliary" | "consequence";
  readonly constant: string;
  /** Of the invariant, for the cells that assume it. */
  readonly digest?: string;
  readonly cells: readonly CellLemma[];
  /** What its cells add up to. An auxiliary invariant has no theorem of its own. */
  readonly goal: Pick<IsabelleProperty, "theorem" | "statement"> | null;
  /** For a consequence, the rule that reduces the theorem to the cells. */
  readonly reduction?: string;
}

export interface Grid {
  /** The theory that defines what the cells speak of, and its text. */
  readonly theory: string;
  readonly text: string;
  /** The theory that holds the cells. */
  readonly cellsTheory: string;
  /** The model's locale, or one within it in which the parameters' sets are finite. */
  readonly locale: string;
  /** The name of the type of states. */
  readonly state: string;
  readonly rules: number;
  readonly induction: string;
  /** The name for the lemma that all invariants hold. */
  readonly conjunction: string;
  readonly rows: readonly GridRow[];
  /** The row that says that the model never throws. */
  readonly neverThrows: GridRow;
}
