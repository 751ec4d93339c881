/** The basic atoms over some terms: equations, comparisons, membership and filled templates. */
import { hasKey, int, isOp, isVariant, keysOf, lengthOf, op } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { BOOL } from "../../../compiler/ir/types.js";
import { keyOf } from "./keys.js";
import type { Vocabulary } from "./vocabulary.js";
import { equation, membershipTests } from "./membership.js";
import {
  selections,
  combined,
  filled,
  type Fragment,
  type LemmaTerm,
  type Terms,
} from "./terms.js";

const atom = (expr: Expr, ...terms: Fragment[]): Fragment => ({ ...combined(terms, 1), expr });

function about(term: LemmaTerm, vocabulary: Vocabulary, terms: Terms, limit: number): Fragment[] {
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
      const isShort = {
        ...combined([term], 1.5),
        expr: op("le", BOOL, lengthOf(expr), int(1)),
      };
      if (vocabulary.fixedKeysAt(path) || (term.uses === 0 && sort.element.type.kind === "set"))
        return [];
      const sure =
        term.uses === 0 ? terms.all.filter(({ range }) => vocabulary.isWithin(range, expr)) : [];
      const isTrivial = ({ expr: test }: Fragment): boolean =>
        test.kind === "op" && sure.some((one) => one.expr === test.args[1]);
      return [
        atom(isEmpty, term),
        ...(type.kind === "seq" ? [isShort] : []),
        ...membershipTests(term, vocabulary, terms, limit - 1 - term.weight).filter(
          (one) => !isTrivial(one),
        ),
      ];
    }
    default:
      return [];
  }
}

function between(a: LemmaTerm, b: LemmaTerm, vocabulary: Vocabulary): Fragment[] {
  const { kind } = a.expr.type;
  if (kind === "bool" || kind === "map") return [];
  if (kind === "set")
    return [
      [a, b],
      [b, a],
    ].map(([x, y]) => ({ ...combined([x, y], 1.5), expr: op("isSubset", BOOL, x.expr, y.expr) }));
  const isOrdered = kind === "int" && vocabulary.sorts.of(a.sort).isOrdered;
  const orders = isOrdered ? (["lt", "gt"] as const) : [];
  return [
    atom(equation(a.expr, b.expr), a, b),
    ...orders.map((order) => atom(op(order, BOOL, a.expr, b.expr), a, b)),
  ];
}

/** An option that equals a value is not null, so that needs no test of its own. */
function withoutIdleGuards(fragment: Fragment): Fragment {
  const { expr, guards } = fragment;
  if (!isOp(expr, "eq") || !isOp(expr.args[1], "some")) return fragment;
  const idle = keyOf(op("not", BOOL, op("isNull", BOOL, expr.args[0])));
  const isNeeded = keyOf(expr.args[1]).includes(keyOf(expr.args[0]));
  return isNeeded
    ? fragment
    : { ...fragment, guards: guards.filter((guard) => keyOf(guard) !== idle) };
}

/** Each weighs at most `limit`. */
export function basicAtoms(vocabulary: Vocabulary, terms: Terms, limit: number): Fragment[] {
  const { all } = terms;
  const pairs = all.flatMap((a, i) =>
    [...all.slice(0, i).filter((b) => a.sort.fits(b.sort)), ...terms.constants(a.sort)]
      .filter((b) => a.weight + b.weight + 1 <= limit)
      .flatMap((b) => (b.uses === 0 ? between(a, b, vocabulary) : between(b, a, vocabulary))),
  );
  const templates = vocabulary.templates
    .filter(({ sort, isQuorum }) => sort.type.kind === "bool" && !isQuorum)
    .flatMap((template) => {
      const lists = template.holes.map(({ sort }) => terms.like(sort));
      return Array.from(selections(lists, limit - 1 - template.weight), ([args, extra]) => {
        const fragment = filled(template, args, vocabulary);
        return { ...fragment, weight: fragment.weight + extra + (template.weight > 0 ? 1 : 1.5) };
      });
    });
  return [
    ...all.flatMap((term) => about(term, vocabulary, terms, limit)),
    ...pairs.map(withoutIdleGuards),
    ...templates,
  ].filter(
    ({ weight, uses, expr }) => weight <= limit && (uses !== 0 || expr.kind === "parameter"),
  );
}
