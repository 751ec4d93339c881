/**
 * The types of the grid, the table of proof obligations: a row is a goal such as an invariant, and
 * a cell is the Isabelle lemma for one of its obligations, such as that one rule preserves it.
 */
import type { NamedAssertion, Obligation } from "../../../analysis/obligations.js";
import type { IsabelleProperty } from "../theories.js";

/** An invariant that the model does not state, such as a type invariant. */
export type Auxiliary = NamedAssertion & { readonly doc: string };

/** The lemma for one obligation. */
export interface CellLemma {
  readonly name: string;
  readonly obligation: Obligation;
  /** Whether the lemma mentions a state `s`, in which it may assume invariants. */
  readonly hasState: boolean;
  /** The premise that `s'` is a successor or an initial state, if the conclusion is about `s'`. */
  readonly premise: string | null;
  readonly conclusion: string;
  /** A digest of the meaning of the premise and the conclusion. It is the key of stored proofs. */
  readonly digest: string;
}

export interface GridRow {
  /** The goal's name. For a property, it is the name in the model. */
  readonly name: string;
  /** The first two kinds are proved by induction, and cells may assume them. */
  readonly kind: "invariant" | "auxiliary" | "consequence";
  /** What a cell applies to `s` to assume the row. If it reads the history, it is `Name h`. */
  readonly constant: string;
  /** The digest of the invariant, for the cells that assume it. */
  readonly digest?: string;
  readonly cells: readonly CellLemma[];
  /** The theorem that the cells together prove. An auxiliary invariant has none of its own. */
  readonly goal: Pick<IsabelleProperty, "theorem" | "statement"> | null;
  /** For a consequence, the rule that reduces the theorem to the cells. */
  readonly reduction?: string;
  /** The names of the earlier rows whose theorems that rule needs as well. */
  readonly restsOn?: readonly string[];
}

export interface Grid {
  /** The name and text of the theory that defines the constants in the cells. */
  readonly theory: string;
  readonly text: string;
  /** The theory that holds the cells. */
  readonly cellsTheory: string;
  /** The model's locale, or an extension of it that assumes the parameters' sets are finite. */
  readonly locale: string;
  /** The locale in which cells are searched: `locale`, with the variable for a history fixed. */
  readonly searchLocale: string;
  /** With a history: the premise of the induction, and the rule that gets it from `reachable s`. */
  readonly history: { readonly premise: string; readonly obtain: string } | null;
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
