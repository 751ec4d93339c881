/** Membership atoms, as in "there is a message such that …": some element matches a pattern. */
import {
  bind,
  collection,
  isVariant,
  junction,
  literal,
  op,
  use,
} from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { BOOL } from "../../../compiler/ir/types.js";
import { partIn } from "../../type-invariants/access-paths.js";
import type { TypedSort } from "./typed-sorts.js";
import {
  combined,
  type Fragment,
  selections,
  type LemmaTerm,
  type Terms,
  unguarded,
} from "./terms.js";

/** A pattern for an element, or for a part of one. `expr` is the test. */
interface ElementPattern extends Fragment {
  /** The part's value, if the test determines it. */
  readonly value?: Expr;
  readonly compares?: boolean;
}

const ANYTHING = junction("and", []);
const ORDERS = ["lt", "le", "gt", "ge"] as const;
const MAX_TESTS = 260;
const MAX_TRIED = 20_000;

export function equation(a: Expr, b: Expr): Expr {
  const [x, y] = [a, b].map((side) =>
    side.kind === "op" && side.op === "unwrap" ? side.args[0] : null,
  );
  if (x && !y) return op("eq", BOOL, x, op("some", x.type, b));
  if (y && !x) return equation(b, a);
  if (b.kind === "literal" && typeof b.value === "boolean") return b.value ? a : op("not", BOOL, a);
  return op("eq", BOOL, a, b);
}

/** Compares two numbers, or two strings. */
export function comparison(order: (typeof ORDERS)[number], a: Expr, b: Expr): Expr {
  if (a.type.kind !== "string") return op(order, BOOL, a, b);
  const less = op("textLess", BOOL, ...(order === "lt" || order === "ge" ? [a, b] : [b, a]));
  return order === "lt" || order === "gt" ? less : op("not", BOOL, less);
}

function built({ type, layout }: TypedSort, tag: string, values: readonly Expr[]): Expr {
  const fields = (layout.get(tag) ?? []).map(({ name }, i) => ({ name, value: values[i] }));
  if (type.kind === "option")
    return values.length > 0 ? op("some", type, values[0]) : literal(null, type);
  if (type.kind === "tuple") return collection(type, values);
  return type.kind === "union"
    ? { kind: "variant", tag, fields, type }
    : { kind: "record", fields, type };
}

class Patterns {
  private tried = 0;

  constructor(
    private readonly terms: Terms,
    private readonly room: number,
  ) {}

  patterns(part: Expr, sort: TypedSort): ElementPattern[] {
    const { terms, room } = this;
    const like = terms.like(sort).filter(({ weight }) => weight <= room);
    const equal = like.map((term) => ({
      ...term,
      expr: op("eq", BOOL, part, term.expr),
      value: term.expr,
    }));
    const { isOrdered, isOrderedText } = terms.vocabulary.sorts.of(sort);
    const compared = like
      .filter(({ uses }) => (isOrdered || isOrderedText) && uses !== 0)
      .flatMap((term) =>
        ORDERS.map((order) => combined(comparison(order, part, term.expr), [term], 1)),
      )
      .map((test) => ({ ...test, compares: true }));
    const nested = [...sort.layout.keys()].flatMap((tag) => this.byParts(part, sort, tag));
    return [...equal, ...compared, ...nested];
  }

  private byParts(whole: Expr, sort: TypedSort, tag: string): ElementPattern[] {
    const row = sort.layout.get(tag) ?? [];
    const lists = row.map((part): ElementPattern[] => {
      const asked = this.patterns(partIn(whole, tag, part)[0], sort.component(tag, part));
      const all = [unguarded(ANYTHING, 0.25, 0), ...asked.filter(({ expr }) => expr !== ANYTHING)];
      return all.sort((a, b) => a.weight - b.weight);
    });
    const absent = sort.type.kind === "option" ? op("isNull", BOOL, whole) : isVariant(whole, tag);
    const present = row.length > 0 ? partIn(whole, tag, row[0])[1] : [absent];
    const found: ElementPattern[] = [];
    for (const [parts] of selections(lists, this.room)) {
      if (++this.tried > MAX_TRIED) break;
      const values = parts.flatMap(({ value }) => value ?? []);
      const comparisons = parts.filter(({ compares }) => compares).length;
      const repeats = values.length - new Set(values).size;
      if (comparisons > 1) continue;
      const test = junction("and", [...present, ...parts.flatMap(({ expr }) => conjunctsOf(expr))]);
      const value = values.length === row.length ? built(sort, tag, values) : undefined;
      found.push({ ...combined(test, parts, repeats / 2), value, compares: comparisons > 0 });
    }
    return found;
  }
}

const conjunctsOf = (test: Expr): readonly Expr[] =>
  test.kind === "op" && test.op === "and" ? test.args : [test];

/** The membership atoms of a set or an array. `room` limits the weight of the terms in each. */
export function membershipTests(owner: LemmaTerm, terms: Terms, room: number): Fragment[] {
  const sort = owner.sort.member;
  const { expr: domain } = owner;
  const variable = { name: "", type: sort.type };
  const within = terms.vocabulary.rangeAt(owner.path?.member);
  const test = ({ expr, value }: ElementPattern): Expr =>
    domain.type.kind === "set" && value
      ? op("has", BOOL, domain, value)
      : bind("any", variable, domain, expr);
  return new Patterns(terms, room)
    .patterns(use(variable), sort)
    .filter(({ expr, compares }) => expr !== ANYTHING && !(compares && owner.uses === 0))
    .sort((a, b) => a.weight - b.weight)
    .slice(0, MAX_TESTS)
    .map((pattern) => ({ ...combined(test(pattern), [owner, pattern], 1), within }));
}
