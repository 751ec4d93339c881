/** What a lemma may quantify over: a sort, or what the state holds in a set, a queue or a map. */
import { keysOf } from "../../type-invariants/access-paths.js";
import { layoutOf } from "../../symbolic/layout.js";
import { keyOf } from "./keys.js";
import { type Domain, type Lexicon, positions } from "./lexicon.js";
import { ELEMENT, KEY, partKey, partOf, type Shape, sortsIn } from "./shapes.js";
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

export function overDomain({ set, shape }: Domain, position: number, index: number): Binder {
  const [variable, term] = variableAt(position, shape, { range: set });
  return { variable, domain: set, guards: [], gives: [], term, weight: 1, key: `!${index}` };
}

/** Whether a variable of the sort reaches all that the range has, so that no other is needed. */
function isCovered(lexicon: Lexicon, shape: Shape, range: Term["range"]): boolean {
  return lexicon.domains.some(
    (domain) => domain.shape.sort?.root === shape.sort?.root && lexicon.isWithin(range, domain.set),
  );
}

function overKeys(lexicon: Lexicon, table: Term, position: number): Binder[] {
  const { expr, guards, place, weight } = table;
  const shape = partOf(table.shape, KEY);
  const isMap = expr.type.kind === "map";
  const range = isMap ? lexicon.keyRangeAt(place) : lexicon.fixedKeysAt(place);
  if (isCovered(lexicon, shape, range)) return [];
  const [variable, term] = variableAt(position, shape, {
    range,
    place: isMap ? place?.member : undefined,
  });
  const domain = isMap ? keysOf(expr) : positions(lengthOf(expr));
  const gives = isMap ? [hasKey(expr, term.expr)] : isPosition(expr, term.expr);
  if (!isMap) lexicon.sorts.of(shape).isOrdered = true;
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
  const shape = partOf(collection.shape, ELEMENT);
  if (lexicon.fixedKeysAt(place)) return [];
  if (
    domain.type.kind === "set" &&
    shape.sort &&
    (shape.type.kind === "enum" || isCovered(lexicon, shape, lexicon.rangeAt(place?.member)))
  )
    return [];
  const [variable, term] = variableAt(position, shape, { place: place?.member });
  const plain = { variable, domain, guards, gives: [], term };
  const weightOf = (leaves: number): number => collection.weight + 0.25 + Math.min(leaves, 3) / 4;
  if (shape.type.kind !== "union")
    return [{ ...plain, weight: weightOf(sortsIn(shape).length), key: keyOf(domain) }];
  return [...layoutOf(shape.type)]
    .filter(([, row]) => row.length > 0)
    .map(([tag, row]) => ({
      ...plain,
      only: isVariant(term.expr, tag),
      weight: weightOf(
        row.flatMap(({ name }) => sortsIn(partOf(shape, partKey(tag, name)))).length,
      ),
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
