/** Negation normal form, and the negation of an atom that has guards. */
import { junction, not } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import type { Fragment } from "./terms.js";

/** The opposite of a test, as a person would write it. */
export function negated(test: Expr): Expr {
  if (test.kind !== "op" || (test.op !== "and" && test.op !== "or")) return not(test);
  return junction(test.op === "and" ? "or" : "and", test.args.map(negated));
}

/** The atom conjoined with its guards, so that it is false where it is undefined. */
export const guarded = ({ guards, expr }: Fragment): Expr => junction("and", [...guards, expr]);

/** Adds a guarded atom's negation as a separate atom, since both are false where a guard fails. */
export const withOpposite = (atom: Fragment): Fragment[] =>
  atom.guards.length > 0 ? [atom, { ...atom, expr: negated(atom.expr) }] : [atom];
