/** Enumerates quantifier prefixes, and the atoms that can stand under each. */
import { sumBy } from "es-toolkit";
import type { Expr } from "../../../compiler/ir/expr.js";
import { basicAtoms } from "./atoms.js";
import { nextQuantifiers } from "./quantifiers.js";
import { comprehensionsOf, isMembership, quorumAtoms, someMember } from "./comprehensions.js";
import { holderAtoms, overIntervals } from "./holders.js";
import { keyOf } from "./keys.js";
import { linearAtoms, type Measure } from "./linear.js";
import type { Vocabulary } from "./vocabulary.js";
import { guarded, withOpposite } from "./negation.js";
import { type Fragment, type Prefix, Terms } from "./terms.js";

/** Bounds on the size of a lemma. */
export interface LemmaBounds {
  /** The limit on the total weight of the quantifiers and atoms. */
  readonly weight: number;
  readonly variables: number;
  readonly literals: number;
  /** The limits on the weight of one atom, and on the number of atoms under one prefix. */
  readonly atomWeight: number;
  readonly atoms: number;
}

export interface LemmaAtom extends Fragment {
  /** The atom conjoined with its guards. */
  readonly test: Expr;
}

const MAX_PREFIXES = 400;

export const weightOf = (prefix: Prefix): number => sumBy(prefix, ({ weight }) => weight);

/** A lower bound on the weight of a lemma with this prefix, as each variable must be used. */
export const leastWeightOf = (prefix: Prefix): number =>
  weightOf(prefix) + Math.max(1, prefix.length);

/** The prefixes within the bounds, lightest first. */
export function prefixesOf(vocabulary: Vocabulary, bounds: LemmaBounds): Prefix[] {
  const prefixes: Prefix[] = [[]];
  for (const prefix of prefixes)
    if (
      prefix.length < bounds.variables &&
      prefixes.length < 10 * MAX_PREFIXES &&
      leastWeightOf(prefix) + 1 <= bounds.weight
    )
      for (const binder of nextQuantifiers(vocabulary, prefix))
        if (leastWeightOf([...prefix, binder]) <= bounds.weight) prefixes.push([...prefix, binder]);
  prefixes.push(...overIntervals(vocabulary).map((entry) => [entry]));
  return prefixes.sort((a, b) => leastWeightOf(a) - leastWeightOf(b)).slice(0, MAX_PREFIXES);
}

/** The atoms that can occur under the prefix, lightest first. */
export function atomsOf(
  vocabulary: Vocabulary,
  prefix: Prefix,
  bounds: LemmaBounds,
  measure: Measure,
): LemmaAtom[] {
  const limit = Math.min(bounds.atomWeight, bounds.weight - weightOf(prefix));
  const terms = new Terms(vocabulary, prefix, Math.min(limit - 1, 3));
  const comprehensions = comprehensionsOf(vocabulary, prefix);
  const found = [
    ...basicAtoms(terms, limit),
    ...quorumAtoms(terms, comprehensions),
    ...comprehensions.filter((comprehension) => !isMembership(comprehension)).map(someMember),
    ...holderAtoms(vocabulary, prefix),
    ...linearAtoms(terms, prefix, measure),
  ];
  const atoms = new Map<string, LemmaAtom>();
  for (const fragment of found.flatMap(withOpposite).sort((a, b) => a.weight - b.weight)) {
    if (fragment.weight > bounds.weight - weightOf(prefix)) break;
    if (atoms.size >= bounds.atoms && !fragment.standsAlone) continue;
    const test = guarded(fragment);
    if (!atoms.has(keyOf(test))) atoms.set(keyOf(test), { ...fragment, test });
  }
  return [...atoms.values()];
}
