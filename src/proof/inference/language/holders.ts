/**
 * What a lemma needs to say that nothing is lost: each number between two counters has a holder.
 * Progress often rests on that and safety seldom does, so only the lemmas of a rank have it.
 */
import { bind, isOp, junction, op, plus } from "../../../compiler/ir/build.js";
import { INT, setType } from "../../../compiler/ir/types.js";
import { classifying } from "./amounts.js";
import { basicAtoms } from "./atoms.js";
import { keyOf } from "./keys.js";
import { guarded, withOpposite } from "./negation.js";
import { overDomain } from "./quantifiers.js";
import { type Fragment, type Prefix, type PrefixEntry, STATE, Terms } from "./terms.js";
import { unguarded, variableAt } from "./terms.js";
import type { TypedSort } from "./typed-sorts.js";
import type { Vocabulary } from "./vocabulary.js";

const TEST_WEIGHT = 2.5;

/** The outermost quantifiers over the numbers from one counter of the state up to another. */
export function overIntervals(vocabulary: Vocabulary): PrefixEntry[] {
  if (!vocabulary.ir.schedules) return [];
  const counters = new Terms(vocabulary, [], 1).all.filter(
    ({ expr, sort, guards }) =>
      expr.type.kind === "int" && guards.length === 0 && vocabulary.sorts.of(sort).isCounted,
  );
  return counters.flatMap((low) =>
    counters
      .filter((high) => high !== low && high.sort.root === low.sort.root)
      .map((high) => {
        const domain = op("range", setType(INT), low.expr, plus(high.expr, -1));
        const [variable, term] = variableAt(0, low.sort, { range: null });
        const key = keyOf(domain);
        return { variable, domain, guards: [], gives: [], term, weight: 1.5, key, reads: STATE };
      }),
  );
}

/** Whether the numbers of a sort are handed out from an interval, to the keys of a map. */
export const isHeld = (sort: TypedSort, vocabulary: Vocabulary): boolean =>
  overIntervals(vocabulary).some(({ term }) => term.sort.fits(sort)) &&
  vocabulary.stateSort
    .within()
    .some((one) => one.type.kind === "map" && one.value.scalars().includes(sort.root));

/** The atoms that some member of a domain has a certain status, and holds a variable of the prefix. */
export function holderAtoms(vocabulary: Vocabulary, prefix: Prefix): Fragment[] {
  if (!vocabulary.ir.schedules || prefix.length !== 1) return [];
  return vocabulary.domains.flatMap((domain, i) => {
    if (!domain.sort.isScalar) return [];
    const entry = overDomain(domain, prefix.length, i);
    const own = entry.term.uses | STATE;
    const atoms = basicAtoms(new Terms(vocabulary, [...prefix, entry], 1.5), TEST_WEIGHT, false);
    const links = atoms.filter(
      ({ expr, uses }) =>
        isOp(expr, "eq") && expr.args.includes(prefix[0].term.expr) && (uses & own) === own,
    );
    const statuses = atoms
      .filter(({ uses }) => uses === own)
      .flatMap((atom) => classifying(atom) ?? [])
      .flatMap(withOpposite);
    return links.flatMap((link) =>
      statuses.map((status) => {
        const test = junction("and", [guarded(status), guarded(link)]);
        const some = bind("any", entry.variable, domain.set, test);
        return unguarded(some, link.weight + status.weight - 1, link.uses & ~entry.term.uses);
      }),
    );
  });
}
