/**
 * The quantities that a linear fact can relate: counters, sizes, the model's own counts and sums,
 * and the counts and sums of a collection's members that pass a test.
 */
import { partition, uniqBy } from "es-toolkit";
import {
  bind,
  get,
  int,
  isOp,
  ite,
  junction,
  keysOf,
  lengthOf,
  op,
  parameter,
  use,
} from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { INT } from "../../../compiler/ir/types.js";
import { children } from "../../../compiler/ir/walk.js";
import { basicAtoms } from "./atoms.js";
import { keyOf } from "./keys.js";
import { guarded, negated } from "./negation.js";
import { collectionsAfter } from "./quantifiers.js";
import {
  filled,
  type Fragment,
  guardedKeyOf,
  type LemmaTerm,
  type Prefix,
  type PrefixEntry,
  selections,
  STATE,
  Terms,
  unguarded,
} from "./terms.js";
import type { TypedSort } from "./typed-sorts.js";
import type { Vocabulary } from "./vocabulary.js";

export interface Amount extends Fragment {
  /**
   * A `counter` is a number that the state holds, and a `fixed` amount reads no state. The model
   * itself computes a `measured` count or sum, and does not compute a `derived` one.
   */
  readonly kind: "counter" | "fixed" | "measured" | "derived";
  /** Null for a count, which may be related to numbers of any sort. */
  readonly sort: TypedSort | null;
}

const MAX_DERIVED = 110;
/** The limits on a test of a member, and on one that ties it to the lemma's variable. */
const [TEST_WEIGHT, LINK_WEIGHT] = [3, 2];

export const sizeOf = (collection: Expr): Expr =>
  collection.type.kind === "seq"
    ? lengthOf(collection)
    : op("size", INT, collection.type.kind === "map" ? keysOf(collection) : collection);

function sumOf(variable: Variable, domain: Expr, body: Expr): Expr {
  if (domain.type.kind === "set") return bind("sum", variable, domain, body);
  const accumulator = { name: "sum", type: INT };
  const added = op("add", INT, use(accumulator), body);
  return { kind: "fold", accumulator, variable, domain, initial: int(0), body: added, type: INT };
}

/** The sum of `body`, or else the number, of the members that pass the tests. */
export function totalOf(
  { variable, domain }: PrefixEntry,
  tests: readonly Expr[],
  body?: Expr,
): Expr {
  const test = junction("and", uniqBy(tests, keyOf));
  const members = tests.length > 0 ? bind("filter", variable, domain, test) : domain;
  const [bag] = isOp(domain, "keys") ? domain.args : [];
  if (bag?.type.kind !== "map" || bag.type.form !== "bag")
    return body ? sumOf(variable, members, body) : sizeOf(members);
  const copies = get(bag, use(variable));
  return sumOf(variable, members, body ? op("mul", INT, copies, body) : copies);
}

/** The test as it sorts things into kinds, such as by a status or a flag; null for any other. */
export function classifying(atom: Fragment): Fragment | null {
  const { expr } = atom;
  if (isOp(expr, "isNull")) return { ...atom, expr: negated(expr) };
  if (isOp(expr, "eq")) {
    const value = isOp(expr.args[1], "some") ? expr.args[1].args[0] : expr.args[1];
    return value.kind === "literal" && value.type.kind !== "int" ? atom : null;
  }
  const isFlag = expr.kind === "op" ? ["has", "get", "at"].includes(expr.op) : expr.kind !== "bind";
  return isFlag ? atom : null;
}

export const isSized = ({ expr, path }: LemmaTerm, vocabulary: Vocabulary): boolean =>
  path !== undefined &&
  !vocabulary.fixedKeysAt(path) &&
  (expr.type.kind === "map" ? expr.type.form !== "bag" : ["set", "seq"].includes(expr.type.kind));

const isCounted = ({ expr, sort }: LemmaTerm, vocabulary: Vocabulary): boolean =>
  expr.type.kind === "int" && vocabulary.sorts.of(sort).isCounted;

/** The counts, and the sums of numbers of the `sorts`, over one collection. */
function totalsOver(
  vocabulary: Vocabulary,
  prefix: Prefix,
  entry: PrefixEntry,
  sorts: readonly TypedSort[],
): Amount[] {
  const terms = new Terms(vocabulary, [...prefix, entry], 1.5);
  const own = entry.term.uses;
  const outer = own - 1;
  const atoms = basicAtoms(terms, TEST_WEIGHT, false).filter(({ uses }) => uses & own);
  const [linking, local] = partition(atoms, ({ uses }) => (uses & outer) !== 0);
  // At most one member of a set equals a given value.
  const picksOne = (expr: Expr): boolean =>
    entry.domain.type.kind === "set" && children(expr).includes(entry.term.expr);
  const links = linking
    .filter(({ weight }) => weight <= LINK_WEIGHT)
    .filter(({ expr }) => isOp(expr, "has") || (isOp(expr, "eq") && !picksOne(expr)));
  const kinds = [[], ...local.flatMap((atom) => classifying(atom) ?? []).map((one) => [one])];
  const summands = terms.all.flatMap((term): (Fragment & Pick<Amount, "sort">)[] => {
    if (!(term.uses & own) || (term.uses === own && term.expr.kind === "variable" && !term.path))
      return [];
    if (isSized(term, vocabulary)) return [{ ...term, expr: sizeOf(term.expr), sort: null }];
    return term.expr.type.kind === "int" && sorts.some((one) => one.fits(term.sort)) ? [term] : [];
  });
  return [[], ...links.map((link) => [link])].flatMap((link) =>
    kinds.flatMap((kind) =>
      [undefined, ...summands].map((summand): Amount => {
        const tests: Fragment[] = [...link, ...kind];
        const conditions = [
          ...(entry.only ? [entry.only] : []),
          ...tests.flatMap(({ guards, expr }) => [...guards, expr]),
          ...(summand?.guards ?? []),
        ];
        const parts = [...tests, ...(summand ? [summand] : [])];
        return {
          expr: totalOf(entry, conditions, summand?.expr),
          guards: entry.guards,
          weight: 1 + parts.length / 2,
          uses: parts.reduce((bits, { uses }) => bits | uses, entry.reads) & ~own,
          kind: "derived",
          sort: summand?.sort ?? null,
        };
      }),
    ),
  );
}

/** The model's own counts and sums, with light terms in their holes. */
function measuredAmounts(terms: Terms): Amount[] {
  return terms.vocabulary.totals.flatMap((template) => {
    const lists = template.holes.map(({ sort }) => terms.all.filter((one) => one.sort.fits(sort)));
    return Array.from(selections(lists, 1), ([args]): Amount => {
      return { ...filled(template, args, 0), kind: "measured", sort: null };
    });
  });
}

/** The parameters, and the constants that the model adds to or compares with the counters. */
function fixedAmounts(vocabulary: Vocabulary, sorts: readonly TypedSort[]): Amount[] {
  const fixed = (expr: Expr, sort: TypedSort | null): Amount => ({
    ...unguarded(expr, 0, 0),
    kind: "fixed",
    sort,
  });
  const related = sorts.flatMap((sort) => {
    const { constants, offsets } = vocabulary.sorts.of(sort);
    return [...constants, ...offsets]
      .filter((one) => new Set(vocabulary.valuesOf(one)).size > 1 && vocabulary.canPrint(one))
      .map((one) => fixed(one, sort));
  });
  const others = vocabulary.ir.parameters.flatMap(({ name, type }) => {
    const value = parameter(name, type);
    if (type.kind === "int") return [fixed(value, null)];
    return type.kind === "set" || type.kind === "seq" ? [fixed(sizeOf(value), null)] : [];
  });
  return [...related, ...others].filter(({ expr }) => !vocabulary.sorts.isLimit(expr));
}

/** A number that may be missing counts as 0, and a test that holds counts as 1. */
function conditionalAmounts(terms: Terms, counters: readonly Amount[]): Amount[] {
  const orZero = (test: Expr, value: Expr, { uses }: Fragment, sort: Amount["sort"]): Amount => ({
    ...unguarded(ite(test, value, int(0)), 2, uses),
    kind: "derived",
    sort,
  });
  return [
    ...counters
      .filter(({ guards }) => guards.length > 0)
      .map((one) => orZero(junction("and", one.guards), one.expr, one, one.sort)),
    ...basicAtoms(terms, 2, false)
      .flatMap((atom) => (atom.uses & STATE ? (classifying(atom) ?? []) : []))
      .map((test) => orZero(guarded(test), int(1), test, null)),
  ];
}

/** The amounts under a prefix, in the order of preference. None if the model counts nothing. */
export function amountsOf(terms: Terms, prefix: Prefix): Amount[] {
  const { vocabulary } = terms;
  const light = terms.all.filter(({ weight }) => weight <= 1);
  const numbers = light
    .filter((term) => isCounted(term, vocabulary) && (term.path ?? isAccess(term.expr)))
    .map((term): Amount => ({ ...term, kind: term.path ? "counter" : "fixed" }));
  const counters = numbers.filter(({ kind }) => kind === "counter");
  const sizes = light
    .filter((term) => isSized(term, vocabulary))
    .map((term): Amount => {
      const expr = sizeOf(term.expr);
      const kind = vocabulary.sorts.isMeasured(term.sort) ? "measured" : "derived";
      return { ...term, expr, kind, sort: null };
    });
  const measured = measuredAmounts(terms);
  const sorts = vocabulary.countedSorts;
  if (sorts.length === 0) return [];
  const balances = sorts.filter((sort) => vocabulary.sorts.of(sort).isBalance);
  // A total for each message in a queue is seldom of use, unlike one for each key.
  const isKeyed = prefix.every(({ key, gives }) => key.startsWith("!") || gives.length === 1);
  const totals = (isKeyed ? collectionsAfter(vocabulary, prefix) : [])
    .flatMap((entry) => totalsOver(vocabulary, prefix, entry, balances))
    .filter(({ uses }) => prefix.length === 0 || uses & prefix[0].term.uses)
    .flatMap((total): Amount[] =>
      total.uses !== 0 ? [total] : total.sort ? [{ ...total, kind: "fixed" }] : [],
    );
  const prices = sorts.flatMap((sort) =>
    vocabulary.sorts.of(sort).increments.map((price) => ({ price, sort })),
  );
  const priced = prices.flatMap(({ price, sort }) =>
    [...measured, ...sizes, ...counters, ...totals]
      .filter((count) => !count.sort?.fits(sort) && (!count.sort || count.kind === "counter"))
      .map((count): Amount => {
        const expr = op("mul", INT, price, count.expr);
        return { ...count, expr, weight: count.weight + 1, kind: "derived", sort };
      }),
  );
  const derived = [...totals, ...conditionalAmounts(terms, counters), ...priced]
    .sort((a, b) => a.weight - b.weight)
    .slice(0, MAX_DERIVED);
  const all = [...fixedAmounts(vocabulary, sorts), ...measured, ...sizes, ...numbers, ...derived];
  // A constant is kept once for each sort that it belongs to.
  const sortOf = ({ kind, sort }: Amount): number =>
    kind === "fixed" && sort ? sorts.findIndex((one) => one.fits(sort)) : -1;
  return uniqBy(all, (one) => `${sortOf(one)} ${guardedKeyOf(one)}`);
}

/** Whether the term only reads a value, and computes nothing. */
const isAccess = (expr: Expr): boolean =>
  expr.kind === "op" ? ["get", "at", "unwrap"].includes(expr.op) : expr.kind !== "call";
