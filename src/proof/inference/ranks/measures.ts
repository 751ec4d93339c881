/**
 * The terms of a rank: tests as 0 or 1, sizes, differences, distances round a ring and positions in
 * a queue, and the counts and sums of these. None is ever negative, so no sum of them is.
 */
import { sortBy, uniqBy } from "es-toolkit";
import { quantifiersOf } from "../../../compiler/analysis/properties.js";
import type { Liveness } from "../../../compiler/analysis/ranks.js";
import {
  at,
  bind,
  int,
  integerOf,
  isLiteral,
  isOp,
  ite,
  junction,
} from "../../../compiler/ir/build.js";
import { lengthOf, op, over, parameter, plus } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { BOOL, INT, setType } from "../../../compiler/ir/types.js";
import { exprsWithin, freeVariables } from "../../../compiler/ir/walk.js";
import { positions } from "../../type-invariants/constants.js";
import { classifying, isSized, sizeOf, totalOf } from "../language/amounts.js";
import { basicAtoms } from "../language/atoms.js";
import { keyOf } from "../language/keys.js";
import { guarded, negated, withOpposite } from "../language/negation.js";
import { collectionsAfter, overDomain } from "../language/quantifiers.js";
import { combined, type Fragment, type LemmaTerm, type Prefix } from "../language/terms.js";
import { type PrefixEntry, STATE, Terms, unguarded } from "../language/terms.js";
import type { Vocabulary } from "../language/vocabulary.js";

/** An integer, or a test that counts as 1 where it holds. */
export interface Measure {
  readonly expr: Expr;
  readonly weight: number;
}

export interface RankLanguage {
  /** Both lists have the lightest first. */
  readonly measures: readonly Measure[];
  readonly tests: readonly Measure[];
}

const [TERM_WEIGHT, ATOM_WEIGHT] = [2.5, 4];
/** The limit on the weight of a measure that only counts under a test. */
const CONDITIONAL_WEIGHT = 6;
const INDIRECT_WEIGHT = 2;
const [MAX_MEASURES, MAX_TESTS] = [4000, 200];

const isTest = ({ expr }: Pick<Fragment, "expr">): boolean => expr.type.kind === "bool";
/** Whether the test compares with a literal number, which often fits only by accident. */
const namesNumber = (test: Expr): boolean =>
  test.kind === "op" &&
  test.args.some((side) => integerOf(side) !== null) &&
  !test.args.some((side) => isOp(side, "length"));
const minus = (a: Expr, b: Expr): Expr => (isLiteral(b, 0) ? a : op("sub", INT, a, b));
const orZero = (guards: readonly Expr[], value: Expr): Expr =>
  guards.length > 0 ? ite(junction("and", guards), value, int(0)) : value;
const atLeastZero = (value: Expr): Expr => op("greatest", INT, int(0), value);

/** The quantifiers of the property, as those of a lemma. The vocabulary must have the property. */
export function prefixOf(property: Liveness, { inlined }: Vocabulary): Prefix {
  return quantifiersOf(property).map(({ variable, domain }, i) => {
    const loop = inlined.loops.findLast(
      (one) => one.variable.name === variable.name && !inlined.ofAssumptions.has(one.domain),
    );
    const { member: sort } = inlined.of((loop as NonNullable<typeof loop>).domain).sort;
    const entry = overDomain({ set: domain, sort }, i, i);
    const isFixed = freeVariables(domain).size === 0;
    return isFixed ? entry : { ...entry, term: { ...entry.term, range: null } };
  });
}

/** The parameters that are numbers, and the sizes of the others. */
const boundsOf = ({ ir }: Vocabulary): Fragment[] =>
  ir.parameters.flatMap(({ name, type }) => {
    const value = parameter(name, type);
    if (type.kind === "int") return unguarded(value, 0.75, 0);
    return type.kind === "set" || type.kind === "seq" ? unguarded(sizeOf(value), 1, 0) : [];
  });

/** How far a number is above zero, and how far from each number that it may approach. */
function differences(term: LemmaTerm, terms: Terms): Fragment[] {
  const { vocabulary } = terms;
  const { isOrdered, isCounted, domains, constants } = vocabulary.sorts.of(term.sort);
  if (!isOrdered && !isCounted && domains.length === 0) return [];
  const related = terms.like(term.sort).filter((one) => one !== term && !isLiteral(one.expr, 0));
  const gap = (a: Fragment, b: Fragment): Fragment[] => [
    combined(atLeastZero(minus(a.expr, b.expr)), [a, b], 1),
    combined(atLeastZero(plus(minus(a.expr, b.expr), 1)), [a, b], 2),
  ];
  const ring = (from: Fragment, to: Fragment, size: Expr): Fragment => {
    const ahead = minus(to.expr, from.expr);
    const around = ite(op("le", BOOL, from.expr, to.expr), ahead, op("add", INT, ahead, size));
    return combined(atLeastZero(around), [from, to], 2.5);
  };
  const bounds = boundsOf(vocabulary);
  // A bound that the model does not tie to the number seldom fits but by accident.
  const isNear = ({ expr }: Fragment): boolean =>
    domains.length > 0 || constants.some((one) => keyOf(one) === keyOf(expr));
  const sizes = domains.length > 0 ? bounds.map(({ expr }) => expr) : [];
  return [
    combined(atLeastZero(term.expr), [term], 1.25),
    combined(atLeastZero(plus(term.expr, 1)), [term], 2.5),
    ...related.flatMap((other) => [...gap(term, other), ...gap(other, term)]),
    ...bounds.flatMap((bound) =>
      gap({ ...bound, weight: bound.weight + (isNear(bound) ? 0 : 2) }, term),
    ),
    ...related
      .filter(({ uses }) => uses !== 0)
      .flatMap((other) => sizes.map((size) => ring(term, other, size))),
  ];
}

/** How far a comparison that computes, such as `now - sentAt > timeout`, is from turning either way. */
function margins(atom: Fragment): Fragment[] {
  const { expr } = atom;
  if (expr.kind !== "op" || !["lt", "le", "gt", "ge"].includes(expr.op)) return [];
  if (!expr.args.some((side) => isOp(side, "add") || isOp(side, "sub"))) return [];
  const [low, high] = expr.op === "lt" || expr.op === "le" ? expr.args : expr.args.toReversed();
  const isStrict = expr.op === "lt" || expr.op === "gt";
  const gap = (a: Expr, b: Expr, isInclusive: boolean): Fragment => {
    const value = isOp(b, "sub") ? minus(op("add", INT, a, b.args[1]), b.args[0]) : minus(a, b);
    return combined(atLeastZero(isInclusive ? plus(value, 1) : value), [atom], 0.25);
  };
  return [gap(high, low, !isStrict), gap(low, high, isStrict)];
}

/** The first position at which the test holds. Partial if there is none. */
const firstPosition = (array: Expr, test: (element: Expr) => Expr): Expr =>
  op(
    "min",
    INT,
    over("filter", "$i", positions(lengthOf(array)), (i) => test(at(array, i))),
  );

/** The array and the test of a `firstPosition`, whose element is `array[index]`. */
export function searchIn(expr: Expr): (Expr & { kind: "bind" }) | null {
  const [found] = isOp(expr, "min") ? expr.args : [];
  return found?.kind === "bind" && found.variable.name === "$i" ? found : null;
}

/** Where the values of the property's variables are in a queue: as elements, or as their fields. */
function positionsIn(queue: LemmaTerm, sought: readonly LemmaTerm[]): Fragment[] {
  const { member } = queue.sort;
  const fields = member.type.kind === "record" ? member.type.fields : [];
  return sought.flatMap((term) => {
    const { expr: value, sort } = term;
    if (!sort.isScalar) return [];
    if (member.fits(sort)) {
      const elements = op("elements", setType(sort.type), queue.expr);
      const position = firstPosition(queue.expr, (one) => op("eq", BOOL, one, value));
      const found = combined(position, [queue, term], 1);
      return { ...found, guards: [...found.guards, op("has", BOOL, elements, value)] };
    }
    const matching = fields.filter(({ type }) => type.kind === sort.type.kind);
    return matching.map(({ name, type }) => {
      const test = (base: Expr): Expr => op("eq", BOOL, { kind: "field", base, name, type }, value);
      const found = combined(firstPosition(queue.expr, test), [queue, term], 1.5);
      return { ...found, guards: [...found.guards, over("any", "$item", queue.expr, test)] };
    });
  });
}

/** The tests that two flags are equal, if the model compares them or copies one to the other. */
function agreements({ all }: Terms): Fragment[] {
  const flags = all.filter(isTest);
  return flags.flatMap((a, i) =>
    flags
      .slice(0, i)
      .filter((b) => a.sort.root === b.sort.root)
      .map((b) =>
        combined(op("eq", BOOL, a.expr, b.expr), [a, b], a.uses & b.uses & STATE ? 0 : 1),
      ),
  );
}

/** The tests and numbers that need no further quantifier, each with the guards that it needs. */
function pointwise(vocabulary: Vocabulary, prefix: Prefix): Fragment[] {
  const terms = new Terms(vocabulary, prefix, TERM_WEIGHT);
  const found = [...basicAtoms(terms, ATOM_WEIGHT, false), ...agreements(terms)].filter(
    // That nothing passes a test is said with `some`.
    ({ expr, uses }) => uses !== 0 && !(isOp(expr, "isEmpty") && expr.args[0].kind === "bind"),
  );
  const atoms = found.map((atom) =>
    namesNumber(atom.expr) ? { ...atom, weight: atom.weight + 1 } : atom,
  );
  const tests = [
    ...atoms.flatMap(withOpposite),
    ...atoms.map((atom) => unguarded(negated(guarded(atom)), atom.weight + 0.125, atom.uses)),
  ];
  const open = terms.all.filter(({ uses }) => uses !== 0);
  const sought = terms.all.filter(({ uses }) => uses !== 0 && !(uses & STATE));
  const numbers = open.flatMap((term): Fragment[] => {
    if (term.expr.type.kind === "int") return differences(term, terms);
    if (!isSized(term, vocabulary)) return [];
    const size = combined(sizeOf(term.expr), [term], 0.75);
    const room = (bound: Fragment): Fragment =>
      combined(atLeastZero(minus(bound.expr, size.expr)), [bound, size], 1);
    const places = term.expr.type.kind === "seq" ? positionsIn(term, sought) : [];
    return [size, ...places, ...boundsOf(vocabulary).map(room)];
  });
  const plain = sortBy([...tests, ...numbers, ...found.flatMap(margins)], ["weight"]);
  // As in `message.to === client`: what belongs to the variable of a `forAll`.
  const links = atoms.filter(
    ({ expr }) =>
      isOp(expr, "eq") &&
      expr.args.some((side) => prefix.slice(0, -1).some(({ term }) => term.expr === side)),
  );
  const kinds = [
    ...links,
    ...atoms.flatMap((atom) => classifying(atom) ?? []).flatMap(withOpposite),
  ];
  const conditional = kinds.flatMap((kind) =>
    plain
      .filter((one) => one.weight + kind.weight <= CONDITIONAL_WEIGHT && one.expr !== kind.expr)
      .map((one) => {
        const premise = { ...kind, guards: [...kind.guards, kind.expr] };
        return combined(one.expr, [premise, one], 0.5);
      }),
  );
  return [...plain, ...conditional];
}

/** The measure where its guards hold, and else 0 or false. */
function total(fragment: Fragment): Measure {
  const { expr, guards, weight } = fragment;
  if (isTest(fragment)) return { expr: guarded(fragment), weight };
  return { expr: orZero(guards, expr), weight };
}

/** TypeScript does not carry what a filter shows of a union over to the summand. */
const sumOver = (entry: PrefixEntry, guards: readonly Expr[], summand: Expr): Expr =>
  guards.some(({ kind }) => kind === "isVariant")
    ? totalOf(entry, [], orZero(guards, summand))
    : totalOf(entry, guards, summand);

/**
 * For a member's gap such as `deadline - now`: the sum of all deadlines, less `now`. It is positive
 * while some gap is, and a tick changes no term of the sum, which the prover could not follow.
 */
function pooledGap(gap: Expr, entry: PrefixEntry, guards: readonly Expr[]): Expr | null {
  const value = isOp(gap, "greatest") ? gap.args[1] : gap;
  const isInclusive = isOp(value, "add") && isLiteral(value.args[1], 1);
  const difference = isInclusive ? value.args[0] : value;
  if (!isOp(difference, "sub")) return null;
  const [own, shared] = difference.args;
  const read = freeVariables(shared);
  if (read.size === 0 || read.has(entry.variable)) return null;
  // The sum of a domain's own members is just some large number.
  if (own === entry.term.expr && !(entry.reads & STATE)) return null;
  return atLeastZero(
    minus(sumOver(entry, guards, atLeastZero(plus(own, Number(isInclusive)))), shared),
  );
}

/** Whether it looks something up by a key that the state holds. One step may change many such terms. */
const isIndirect = ({ expr, guards }: Fragment, { inlined }: Vocabulary): boolean =>
  [expr, ...guards]
    .flatMap(exprsWithin)
    .some(
      (part) =>
        (isOp(part, "get") || isOp(part, "at") || isOp(part, "has")) &&
        freeVariables(part.args[1]).has(inlined.state),
    );

/** The counts and sums over a collection, and the tests that some member passes or that none does. */
function totalsOver(vocabulary: Vocabulary, prefix: Prefix, entry: PrefixEntry): Measure[] {
  const only = entry.only ? [entry.only] : [];
  const isFixed = !(entry.reads & STATE);
  const own = pointwise(vocabulary, [...prefix, entry]).filter(
    ({ uses }) => uses & entry.term.uses && (!isFixed || uses & STATE),
  );
  const all = unguarded(junction("and", []), 1, 0);
  return [...(isFixed ? [] : [all]), ...own].flatMap((one) => {
    const base = one.weight + entry.weight + (isIndirect(one, vocabulary) ? INDIRECT_WEIGHT : 0);
    const whole = (expr: Expr, more: number): Measure =>
      total({ ...one, expr, guards: entry.guards, weight: base + more });
    const guards = [...only, ...one.guards];
    if (!isTest(one)) {
      const pooled = pooledGap(one.expr, entry, guards);
      const sum = whole(sumOver(entry, guards, one.expr), -0.5);
      return pooled ? [whole(pooled, -0.625), sum] : sum;
    }
    const tests = one === all ? guards : [...guards, one.expr];
    const count = whole(totalOf(entry, tests), -0.5);
    if (tests.length === 0) return count;
    const some = bind("any", entry.variable, entry.domain, junction("and", tests));
    return [count, whole(some, 0), whole(negated(some), 0)];
  });
}

export function rankLanguageOf(vocabulary: Vocabulary, prefix: Prefix): RankLanguage {
  const simple = pointwise(vocabulary, prefix).filter(({ uses }) => uses & STATE);
  const totals = collectionsAfter(vocabulary, prefix).flatMap((entry) =>
    totalsOver(vocabulary, prefix, entry),
  );
  const all = sortBy([...simple.map(total), ...totals], ["weight"]).slice(0, 2 * MAX_MEASURES);
  const measures = uniqBy(all, ({ expr }) => keyOf(expr))
    .filter(({ expr }) => vocabulary.canPrint(expr))
    .slice(0, MAX_MEASURES);
  return { measures, tests: measures.filter(isTest).slice(0, MAX_TESTS) };
}
