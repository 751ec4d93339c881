import type { PropertyDef } from "../../ir/model.js";
import type { TextFile } from "../../support/files.js";
import type { Span } from "../../support/source.js";

export interface IsabelleRule {
  /** As in the model. */
  readonly name: string;
  /** Its constructor in the datatype `rule`, its introduction rule, and its case of `step`. */
  readonly label: string;
  /** The variables of that case, in order. */
  readonly variables: readonly string[];
}

export interface IsabelleProperty {
  /** As in the model. */
  readonly name: string;
  readonly kind: PropertyDef["kind"];
  /** The constant that defines it. No fact has this name, so its theorem may. */
  readonly constant: string;
  /** What to prove in the locale: `reachable s ⟹ P s` for an invariant, else the constant. */
  readonly statement: string;
  readonly span: Span;
}

/**
 * A model's theories. Their locale always has `init s`, `step s r s'` and `reachable s`, whose
 * rules are `reachable_init` and `reachable_step`; `s`, `s'`, `r` and `t` are never constants.
 */
export interface IsabelleTheories {
  /** Every theory that is needed besides Main, in the order of their imports. */
  readonly files: readonly TextFile[];
  /** The theory that proofs import. */
  readonly theory: string;
  /** The theory of the successor function, which imports all the others. */
  readonly execTheory: string;
  /** The locale with the assumptions, in which theorems are stated. */
  readonly locale: string;
  /** The locale under it, which has the parameters and every definition. */
  readonly baseLocale: string;
  readonly rules: readonly IsabelleRule[];
  readonly properties: readonly IsabelleProperty[];
  /** Each rule's introduction rule, with Unicode symbols, for people to read. */
  readonly ruleText: Readonly<Record<string, string>>;
  /** The part of the model that a line of one of `files` came from. Lines count from 1. */
  spanAt(path: string, line: number): Span | undefined;
}
