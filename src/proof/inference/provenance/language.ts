/** The languages of provenance lemmas for a model, as the learner searches them. */
import { memoize, once, uniq, uniqBy } from "es-toolkit";
import { stateExprsOf } from "../../../compiler/analysis/properties.js";
import { isOp } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { keyOf } from "../language/keys.js";
import { guarded, withOpposite } from "../language/negation.js";
import type { LemmaAtom } from "../language/prefixes.js";
import type { Prefix } from "../language/terms.js";
import type { TypedSort } from "../language/typed-sorts.js";
import type { Vocabulary } from "../language/vocabulary.js";
import type { Evidence } from "../search/evidence.js";
import type { LemmaLanguage } from "../search/learn.js";
import { SymbolicExecution } from "./cases.js";
import { Cone, countedIn, itemsIn } from "./cone.js";
import { itemsOf, type Origin, originsOf } from "./items.js";
import { quorumTestsOf } from "./quorums.js";
import { alwaysRead } from "./sources.js";
import { type Topic, Topics } from "./topics.js";
import type { Write } from "./writes.js";

const MAX_ITEMS = 20;
const MAX_ATOMS = 150;
const SUPPORT_SAMPLE = 2000;
/** What it adds to a lemma's weight that its items occur in ten times fewer samples. */
const WEIGHT_OF_RARITY = 0.5;

/**
 * A copy of the prefix that weighs more the fewer samples have its items. A clause about items that
 * seldom occur is hardly tested, so it is often false, or needs others that are.
 */
function weighed(prefix: Prefix, evidence: Evidence): Prefix {
  const examples = evidence.reachable.slice(0, SUPPORT_SAMPLE);
  const support = examples.filter((one) => evidence.someRow(prefix, one, () => true)).length;
  const rarity = WEIGHT_OF_RARITY * Math.log10((examples.length + 1) / (support + 1));
  return prefix.map((entry, i) => (i === 0 ? { ...entry, weight: entry.weight + rarity } : entry));
}

function languageOf(
  vocabulary: Vocabulary,
  evidence: Evidence,
  make: () => readonly Topic[],
): LemmaLanguage {
  // As each prefix is a copy, topics without a variable do not share the empty one.
  const topics = once(() => new Map(make().map((one) => [weighed(one.prefix, evidence), one])));
  const topicOf = (prefix: Prefix): Topic => topics().get(prefix) as Topic;
  return {
    prefixes: once(() => [...topics().keys()]),
    allows: (prefix, literals) =>
      topicOf(prefix).allows(literals) &&
      !literals.some(({ atom, value }) => value && atom.isQuorum),
    atomsOf: memoize((prefix: Prefix): LemmaAtom[] => {
      const atoms = topicOf(prefix)
        .atoms()
        .filter(({ expr }) => vocabulary.canPrint(expr))
        .flatMap(withOpposite)
        .map((atom) => ({ ...atom, test: guarded(atom) }));
      return uniqBy(atoms, ({ test }) => keyOf(test))
        .slice(0, MAX_ATOMS)
        .sort((a, b) => a.weight - b.weight);
    }),
  };
}

export interface Provenance {
  /**
   * The lemmas about the invariants' cone of influence. Then those about a wider cone, which adds the
   * steps that change a number in the first one, and the lookups that might throw.
   */
  readonly languages: readonly LemmaLanguage[];
  /** Whether the invariants depend on quorums that are counted anew in each round, term or ballot. */
  readonly hasRounds: boolean;
}

export function provenanceOf(
  vocabulary: Vocabulary,
  evidence: Evidence,
  random: () => number,
): Provenance {
  const { ir, inlined } = vocabulary;
  const execution = new SymbolicExecution(ir, inlined.state);
  const invariants = ir.properties
    .flatMap(stateExprsOf)
    .map(({ state, body }) => execution.inlined(body, execution.scopeOf(state)));
  const origins = originsOf(execution.cases(), inlined.state);
  const items = itemsOf(vocabulary, origins);
  const near = new Cone(items).add(invariants);
  const lookups = ({ guards, creation }: Origin): Expr[] =>
    [...guards, creation.target, creation.value]
      .flatMap(alwaysRead)
      .flatMap((node) =>
        isOp(node, "at") || isOp(node, "get") || isOp(node, "unwrap") ? node.args[0] : [],
      );
  const isNumber = ({ target }: Write): boolean => target.type.kind === "int" && near.reads(target);
  const risky = origins.filter((one) => lookups(one).some((table) => !near.reads(table)));
  const counting = origins.filter(({ creation }) => isNumber(creation));
  const far = new Cone(items).add(invariants).widen(risky.flatMap(lookups), risky, counting);
  const counted = [
    ...itemsIn(countedIn(invariants), items),
    ...near.countedFor([...near.items].flatMap((item) => item.origins)),
  ];
  const quorums = uniq(counted).flatMap((item) =>
    quorumTestsOf(vocabulary, evidence, item, items, random),
  );
  const languages = [near, far].map((cone) =>
    languageOf(vocabulary, evidence, () => {
      const topics = new Topics(vocabulary, cone, items, quorums);
      const kept = [...cone.items].slice(0, MAX_ITEMS);
      return kept.flatMap((item, i) => topics.of(item, kept.slice(0, i + 1)));
    }),
  );
  const isRound = (sort: TypedSort): boolean => vocabulary.sorts.of(sort).isOrdered;
  const holes = quorums.flatMap((test) => test.holes);
  return { languages, hasRounds: holes.some(({ sort }) => sort.within().some(isRound)) };
}
