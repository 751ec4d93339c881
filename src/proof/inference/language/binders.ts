/** What a lemma may quantify over: a sort, or what the state holds in a set, a queue or a map. */
import { keysOf } from "../../../compiler/ir/build.js";
import { layoutOf } from "../../symbolic/layout.js";
import { keyOf } from "./keys.js";
import { type Domain, type Lexicon, positions } from "./lexicon.js";
import type { TypedSort } from "./typed-sorts.js";
import {
  type Binder,
  hasKey,
  isPosition,
  isVariant,
  lengthOf,
  STATE,
  type Term,
  Terms,
  variableAt,
} from "./terms.js";

export function overDomain({ set, sort }: Domain, position: number, index: number): Binder {
  const [variable, term] = variableAt(position, sort, { range: set });
  return { variable, domain: set, guards: [], gives: [], term, weight: 1, key: `!${index}` };
}

/** Whether a variable of the sort reaches all that the range has, so that no other is needed. */
function isCovered(lexicon: Lexicon, sort: TypedSort, range: Term["range"]): boolean {
  return lexicon.domains.some(
    (domain) => domain.sort.root === sort.root && lexicon.isWithin(range, domain.set),
  );
}

function overKeys(lexicon: Lexicon, table: Term, position: number): Binder[] {
  const { expr, guards, place, weight } = table;
  const sort = table.sort.key;
  const isMap = expr.type.kind === "map";
  const range = isMap ? lexicon.keyRangeAt(place) : lexicon.fixedKeysAt(place);
  if (isCovered(lexicon, sort, range)) return [];
  const [variable, term] = variableAt(position, sort, {
    range,
    place: isMap ? place?.member : undefined,
  });
  const domain = isMap ? keysOf(expr) : positions(lengthOf(expr));
  const gives = isMap ? [hasKey(expr, term.expr)] : isPosition(expr, term.expr);
  if (!isMap) lexicon.sorts.of(sort).isOrdered = true;
  return [
    {
      variable,
      domain,
      guards,
      gives,
      term,
      weight: weight + (isMap ? 0.5 : 0),
      key: keyOf(domain),
    },
  ];
}

function overElements(lexicon: Lexicon, collection: Term, position: number): Binder[] {
  const { expr: domain, guards, place } = collection;
  const sort = collection.sort.element;
  if (lexicon.fixedKeysAt(place)) return [];
  if (
    domain.type.kind === "set" &&
    sort.isScalar &&
    (sort.type.kind === "enum" || isCovered(lexicon, sort, lexicon.rangeAt(place?.member)))
  )
    return [];
  const [variable, term] = variableAt(position, sort, { place: place?.member });
  const plain = { variable, domain, guards, gives: [], term };
  const weightOf = (leaves: number): number => collection.weight + 0.25 + Math.min(leaves, 3) / 4;
  if (sort.type.kind !== "union")
    return [{ ...plain, weight: weightOf(sort.scalars().length), key: keyOf(domain) }];
  return [...layoutOf(sort.type)]
    .filter(([, row]) => row.length > 0)
    .map(([tag, row]) => ({
      ...plain,
      only: isVariant(term.expr, tag),
      weight: weightOf(row.flatMap((part) => sort.component(tag, part).scalars()).length),
      key: `${keyOf(domain)} ${tag}`,
    }));
}

/** The binders that may follow some. Of those that can change places, one order is enough. */
export function nextBinders(lexicon: Lexicon, before: readonly Binder[]): Binder[] {
  const position = before.length;
  const last = before.at(-1);
  const held = new Terms(lexicon, before, 1).all.filter(
    ({ uses, place }) => place && (uses & STATE || position > 0),
  );
  const isInOrder = (binder: Binder, uses: number): boolean =>
    !last || binder.key >= last.key || (uses & last.term.uses) !== 0;
  return [
    ...lexicon.domains
      .map((domain, i) => overDomain(domain, position, i))
      .filter((one) => isInOrder(one, 0)),
    ...held.flatMap((term) => {
      const { kind } = term.expr.type;
      return [
        ...(kind === "set" || kind === "seq" ? overElements(lexicon, term, position) : []),
        ...(kind === "map" || kind === "seq" ? overKeys(lexicon, term, position) : []),
      ].filter((one) => isInOrder(one, term.uses));
    }),
  ];
}
