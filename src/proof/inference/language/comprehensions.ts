/** Set comprehensions over a sort, and the atoms made of them: that some member passes a test, or a quorum does. */
import { bind, op } from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { INT } from "../../../compiler/ir/types.js";
import { basicAtoms } from "./atoms.js";
import { overDomain } from "./quantifiers.js";
import type { SortDomain, Vocabulary } from "./vocabulary.js";
import { guarded, negated } from "./negation.js";
import type { Template } from "./templates.js";
import type { TypedSort } from "./typed-sorts.js";
import { type PrefixEntry, filled, type Fragment, STATE, type LemmaTerm, Terms } from "./terms.js";

/** The members of a domain that pass a test. `expr` is that set. */
export interface FilteredDomain extends Fragment {
  readonly domain: SortDomain;
  readonly variable: Variable;
  readonly test: Expr;
  readonly isOpposite: boolean;
}

const TEST_WEIGHT = 2.5;

/** The comprehensions, and the numbers that can be summed over a domain. */
export function comprehensionsOf(
  vocabulary: Vocabulary,
  prefix: readonly PrefixEntry[],
): { comprehensions: FilteredDomain[]; sums: Fragment[] } {
  const comprehensions: FilteredDomain[] = [];
  const sums: Fragment[] = [];
  vocabulary.domains.forEach((domain, i) => {
    const { variable, term, ...rest } = overDomain(domain, prefix.length, i);
    const terms = new Terms(vocabulary, [...prefix, { variable, term, ...rest }], 1.5);
    const isAbout = ({ uses }: Fragment): boolean =>
      (uses & term.uses) !== 0 && (uses & STATE) !== 0;
    const { set } = domain;
    if (set.type.kind !== "set") return;
    for (const atom of basicAtoms(vocabulary, terms, TEST_WEIGHT).filter(isAbout))
      for (const isOpposite of [false, true]) {
        const test = isOpposite ? negated(guarded(atom)) : guarded(atom);
        const expr = bind("filter", variable, set, test);
        comprehensions.push({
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
      const body = amountOf(one, vocabulary);
      if (body)
        sums.push({
          expr: bind("sum", variable, set, body),
          ...{ guards: [], weight: one.weight + 1, uses: one.uses & ~term.uses },
        });
    }
  });
  return { comprehensions, sums };
}

/** A counter itself, or how many elements a set or a queue has. */
export function amountOf({ expr, sort, path }: LemmaTerm, vocabulary: Vocabulary): Expr | null {
  if (!path || vocabulary.fixedKeysAt(path)) return null;
  if (expr.type.kind === "set") return op("size", INT, expr);
  if (expr.type.kind === "seq") return op("length", INT, expr);
  return expr.type.kind === "int" && vocabulary.sorts.of(sort).isCounted ? expr : null;
}

/** Whether a membership atom with a wildcard says the same as "some member passes this". */
export const isMembership = ({ test, isOpposite }: FilteredDomain): boolean =>
  !isOpposite &&
  (test.kind === "bind" || (test.kind === "op" && test.op === "has" && test.args[0].kind !== "op"));

export function someMember(comprehension: FilteredDomain): Fragment {
  const { variable, test, domain, uses, weight, isOpposite } = comprehension;
  const [binder, body] = isOpposite ? (["all", negated(test)] as const) : (["any", test] as const);
  return {
    expr: bind(binder, variable, domain.set, body),
    guards: [],
    uses,
    weight: weight + 0.75,
  };
}

export function quorumAtoms(
  vocabulary: Vocabulary,
  terms: Terms,
  comprehensions: readonly FilteredDomain[],
): Fragment[] {
  const takes = ({ expr, holes: [{ sort }] }: Template, member: TypedSort): boolean =>
    sort.member.fits(member) ||
    // A test that only counts may count the senders in place of their messages.
    (expr.kind === "op" && member.isScalar && sort.scalars().includes(member.root));
  return vocabulary.templates
    .filter(({ isQuorum, holes }) => isQuorum && holes.length === 1)
    .flatMap((template) => {
      const held = terms.all.filter(
        ({ expr, sort, uses }) =>
          expr.type.kind === "set" && uses !== 0 && takes(template, sort.member),
      );
      const isHeld = ({ test }: FilteredDomain): boolean =>
        test.kind === "op" &&
        test.op === "has" &&
        test.args[1].kind === "variable" &&
        test.args[0].kind !== "op";
      const formed = comprehensions.filter(
        (comprehension) => takes(template, comprehension.domain.sort) && !isHeld(comprehension),
      );
      const weighed = (set: Fragment, more: number): Fragment =>
        filled(template, [{ ...set, weight: set.weight + more }], vocabulary);
      return [
        ...held.map((set) => weighed(set, 1)),
        ...formed.map((comprehension) =>
          weighed(comprehension, comprehension.isOpposite ? 1.5 : 0.5),
        ),
      ];
    });
}
