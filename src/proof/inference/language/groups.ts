/** Tests on all members of a sort together: that one has a property, or that a quorum has. */
import { op } from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { BOOL, INT } from "../../../compiler/ir/types.js";
import { plainAtoms } from "./atoms.js";
import { overDomain } from "./binders.js";
import type { Domain, Lexicon } from "./lexicon.js";
import { guarded, negated } from "./negation.js";
import type { Phrase } from "./phrases.js";
import type { TypedSort } from "./typed-sorts.js";
import { type Binder, filled, type Piece, STATE, type Term, Terms } from "./terms.js";

/** The members of a domain that pass a test. `expr` is that set. */
export interface Group extends Piece {
  readonly domain: Domain;
  readonly variable: Variable;
  readonly test: Expr;
  readonly isOpposite: boolean;
}

const TEST_WEIGHT = 2.5;

/** The groups, and the numbers that can be summed over a domain. */
export function groupsOf(
  lexicon: Lexicon,
  binders: readonly Binder[],
): { groups: Group[]; sums: Piece[] } {
  const groups: Group[] = [];
  const sums: Piece[] = [];
  lexicon.domains.forEach((domain, i) => {
    const { variable, term, ...rest } = overDomain(domain, binders.length, i);
    const terms = new Terms(lexicon, [...binders, { variable, term, ...rest }], 1.5);
    const isAbout = ({ uses }: Piece): boolean => (uses & term.uses) !== 0 && (uses & STATE) !== 0;
    const { set } = domain;
    if (set.type.kind !== "set") return;
    for (const atom of plainAtoms(lexicon, terms, TEST_WEIGHT).filter(isAbout))
      for (const isOpposite of [false, true]) {
        const test = isOpposite ? negated(guarded(atom)) : guarded(atom);
        const expr: Expr = {
          kind: "bind",
          binder: "filter",
          variable,
          domain: set,
          body: test,
          type: set.type,
        };
        groups.push({
          expr,
          guards: [],
          weight: atom.weight,
          uses: atom.uses & ~term.uses,
          domain,
          variable,
          test,
          isOpposite,
        });
      }
    for (const one of terms.all.filter((one) => isAbout(one) && one.guards.length === 0)) {
      const body = amountOf(one, lexicon);
      if (body)
        sums.push({
          expr: { kind: "bind", binder: "sum", variable, domain: set, body, type: INT },
          ...{ guards: [], weight: one.weight + 1, uses: one.uses & ~term.uses },
        });
    }
  });
  return { groups, sums };
}

/** A counter itself, or how many elements a set or a queue has. */
export function amountOf({ expr, sort, place }: Term, lexicon: Lexicon): Expr | null {
  if (!place || lexicon.fixedKeysAt(place)) return null;
  if (expr.type.kind === "set") return op("size", INT, expr);
  if (expr.type.kind === "seq") return op("length", INT, expr);
  return expr.type.kind === "int" && lexicon.sorts.of(sort).isCounted ? expr : null;
}

/** Whether a lookup with an open field says the same as "some member passes this". */
export const isLookup = ({ test, isOpposite }: Group): boolean =>
  !isOpposite &&
  (test.kind === "bind" || (test.kind === "op" && test.op === "has" && test.args[0].kind !== "op"));

export function someMember(group: Group): Piece {
  const { variable, test, domain, uses, weight, isOpposite } = group;
  const [binder, body] = isOpposite ? (["all", negated(test)] as const) : (["any", test] as const);
  return {
    expr: { kind: "bind", binder, variable, domain: domain.set, body, type: BOOL },
    guards: [],
    uses,
    weight: weight + 0.75,
  };
}

export function quorumAtoms(lexicon: Lexicon, terms: Terms, groups: readonly Group[]): Piece[] {
  const takes = ({ expr, blanks: [{ sort }] }: Phrase, member: TypedSort): boolean =>
    sort.member.fits(member) ||
    // A test that only counts may count the senders in place of their messages.
    (expr.kind === "op" && member.isScalar && sort.scalars().includes(member.root));
  return lexicon.phrases
    .filter(({ isQuorum, blanks }) => isQuorum && blanks.length === 1)
    .flatMap((phrase) => {
      const held = terms.all.filter(
        ({ expr, sort, uses }) =>
          expr.type.kind === "set" && uses !== 0 && takes(phrase, sort.member),
      );
      const isHeld = ({ test }: Group): boolean =>
        test.kind === "op" &&
        test.op === "has" &&
        test.args[1].kind === "variable" &&
        test.args[0].kind !== "op";
      const formed = groups.filter((group) => takes(phrase, group.domain.sort) && !isHeld(group));
      const weighed = (set: Piece, more: number): Piece =>
        filled(phrase, [{ ...set, weight: set.weight + more }], lexicon);
      return [
        ...held.map((set) => weighed(set, 1)),
        ...formed.map((group) => weighed(group, group.isOpposite ? 1.5 : 0.5)),
      ];
    });
}
