/** The basic atoms over some terms: equations, comparisons, membership and filled templates. */
import {
  elementType,
  over,
  select,
  hasKey,
  int,
  isOp,
  isVariant,
  keysOf,
  lengthOf,
  op,
} from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { BOOL, INT, setType } from "../../../compiler/ir/types.js";
import { keyOf } from "./keys.js";
import type { Vocabulary } from "./vocabulary.js";
import { comparison, equation, membershipTests } from "./membership.js";
import {
  combined,
  filled,
  type Fragment,
  type LemmaTerm,
  selections,
  type Terms,
} from "./terms.js";

const atom = (expr: Expr, ...terms: Fragment[]): Fragment => combined(expr, terms, 1);

/** The atoms that an array repeats no element, or no value of one of their fields. */
function distinctness(array: LemmaTerm): Fragment[] {
  const { expr, sort } = array;
  const fields = sort.member.type.kind === "record" ? sort.member.type.fields : [];
  const columns = [
    ...fields,
    ...sort.member.commonFields.map(({ name, sort: { type } }) => ({ name, type })),
  ]
    .filter(({ type }) => type.kind === "int" || type.kind === "string")
    .map(({ name, type }) => over("map", "$item", expr, (item) => select(item, name, type)));
  // JavaScript's `Set` tells objects apart by identity.
  return (sort.member.isScalar ? [expr] : columns).map((values) => {
    const different = op("size", INT, op("elements", setType(elementType(values)), values));
    return combined(op("eq", BOOL, different, lengthOf(expr)), [array], 2);
  });
}

/** Whether the test looks for a record that is held as a whole, and not one put together. */
function isWholeMembership(test: Expr): boolean {
  if (test.kind === "bind") return isOp(test.body, "eq") && test.body.args[0].kind === "variable";
  return isOp(test, "has") && !["record", "variant", "collection"].includes(test.args[1].kind);
}

/** The atoms about one term. */
function about(term: LemmaTerm, terms: Terms, limit: number, matches: boolean): Fragment[] {
  const { vocabulary } = terms;
  const { expr, sort, path } = term;
  const { type } = expr;
  switch (type.kind) {
    case "bool":
      return [atom(expr, term)];
    case "option":
      return [atom(op("isNull", BOOL, expr), term)];
    case "union":
      return terms.variantOf(term)
        ? []
        : type.variants.map(({ tag }) => atom(isVariant(expr, tag), term));
    case "map":
      if (vocabulary.fixedKeysAt(path)) return [];
      return [
        atom(op("isEmpty", BOOL, keysOf(expr)), term),
        ...terms.like(sort.key).map((key) => ({
          ...atom(hasKey(expr, key.expr), term, key),
          within: vocabulary.keyRangeAt(path),
        })),
      ];
    case "set":
    case "seq": {
      const isEmpty =
        type.kind === "set" ? op("isEmpty", BOOL, expr) : op("eq", BOOL, lengthOf(expr), int(0));
      const isShort = combined(op("le", BOOL, lengthOf(expr), int(1)), [term], 1.5);
      if (vocabulary.fixedKeysAt(path) || (term.uses === 0 && sort.member.type.kind === "set"))
        return [];
      const sure =
        term.uses === 0 ? terms.all.filter(({ range }) => vocabulary.isWithin(range, expr)) : [];
      // That a record is one of the parameters' says all that is known of its fields.
      const lighter = (test: Fragment): Fragment =>
        expr.kind === "parameter" && sort.member.layout.size > 0 && isWholeMembership(test.expr)
          ? { ...test, weight: test.weight - 1.5 }
          : test;
      const isTrivial = ({ expr: test }: Fragment): boolean =>
        test.kind === "op" && sure.some((one) => one.expr === test.args[1]);
      const tests =
        matches || sort.member.isScalar
          ? membershipTests(term, terms, limit - 1 - term.weight)
          : [];
      const ofArrays =
        type.kind === "seq" && term.uses !== 0 ? [isShort, ...distinctness(term)] : [];
      return [
        atom(isEmpty, term),
        ...ofArrays,
        ...tests.filter((one) => !isTrivial(one)).map(lighter),
      ];
    }
    default:
      return [];
  }
}

function between(a: LemmaTerm, b: LemmaTerm, vocabulary: Vocabulary): Fragment[] {
  const { kind } = a.expr.type;
  if (kind === "bool" || kind === "map") return [];
  const within = (x: Fragment, y: Fragment): Fragment =>
    combined(op("isSubset", BOOL, x.expr, y.expr), [x, y], 1.5);
  if (kind === "set") return [within(a, b), within(b, a)];
  const { isOrdered, isOrderedText } = vocabulary.sorts.of(a.sort);
  const orders = (kind === "int" && isOrdered) || isOrderedText ? (["lt", "gt"] as const) : [];
  return [
    atom(equation(a.expr, b.expr), a, b),
    ...orders.map((order) => atom(comparison(order, a.expr, b.expr), a, b)),
  ];
}

/** Drops a redundant null guard: an option that equals `some(x)` is not null. */
function withoutIdleGuards(fragment: Fragment): Fragment {
  const { expr, guards } = fragment;
  if (!isOp(expr, "eq") || !isOp(expr.args[1], "some")) return fragment;
  const idle = keyOf(op("not", BOOL, op("isNull", BOOL, expr.args[0])));
  const isNeeded = keyOf(expr.args[1]).includes(keyOf(expr.args[0]));
  return isNeeded
    ? fragment
    : { ...fragment, guards: guards.filter((guard) => keyOf(guard) !== idle) };
}

/** The basic atoms whose weight is at most `limit`. Unless `matches`, none searches for a record. */
export function basicAtoms(terms: Terms, limit: number, matches = true): Fragment[] {
  const { all, vocabulary } = terms;
  const pairs = all.flatMap((a, i) =>
    [...all.slice(0, i).filter((b) => a.sort.fits(b.sort)), ...terms.constants(a.sort)]
      .filter((b) => a.weight + b.weight + 1 <= limit)
      .flatMap((b) => (b.uses === 0 ? between(a, b, vocabulary) : between(b, a, vocabulary))),
  );
  const templates = vocabulary.templates
    .filter(({ sort, isQuorum }) => sort.type.kind === "bool" && !isQuorum)
    .flatMap((template) => {
      const lists = template.holes.map(({ sort }) => terms.like(sort));
      const more = template.weight > 0 ? 1 : 1.5;
      const choices = [...selections(lists, limit - 1 - template.weight)];
      return choices.map(([args, extra]) => filled(template, args, extra + more));
    });
  return [
    ...all.flatMap((term) => about(term, terms, limit, matches)),
    ...pairs.map(withoutIdleGuards),
    ...templates,
  ].filter(
    ({ weight, uses, expr }) => weight <= limit && (uses !== 0 || expr.kind === "parameter"),
  );
}
