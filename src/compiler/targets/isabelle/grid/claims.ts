/** What the grid of a model has to show, cell by cell. */
import type { StateExpr } from "../../../ir/model.js";
import type { IsabelleProperty } from "../theories.js";

/** Something dull that seems to hold of every reachable state, such as the keys of a map. */
export interface GridFact {
  readonly name: string;
  readonly doc: string;
  readonly holds: StateExpr;
}

/** The part of the model that a cell is about; the initial states if it names nothing. */
export interface Part {
  readonly rule?: string;
  readonly property?: string;
  readonly constraint?: true;
}

export interface Cell {
  /** Of its lemma. */
  readonly name: string;
  readonly part: Part;
  /** Whether it may assume invariants and facts of the state `s`. */
  readonly hasState: boolean;
  /** The step to `s'`, if the cell is about one. */
  readonly premise: string | null;
  readonly conclusion: string;
  /** Changes with the meaning of the premise and the conclusion. */
  readonly digest: string;
}

export interface Claim {
  /** As in the model, for a property. */
  readonly name: string;
  /** Invariants and facts are shown by induction and assumed in cells. A consequence is neither. */
  readonly kind: "invariant" | "fact" | "consequence";
  readonly constant: string;
  readonly digest: string;
  readonly cells: readonly Cell[];
  /** What its cells add up to. A fact has no theorem of its own. */
  readonly goal: Pick<IsabelleProperty, "theorem" | "statement"> | null;
  /** There for a consequence that has a cell for each rule. */
  readonly isOfSteps?: true;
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
  /** The name for the lemma that all invariants and facts hold. */
  readonly conjunction: string;
  readonly claims: readonly Claim[];
  /** The one of them that says that the model never throws. */
  readonly neverThrows: Claim;
}
