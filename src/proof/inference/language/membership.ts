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
import type { Vocabulary } from "./vocabulary.js";
import type { TypedSort } from "./typed-sorts.js";
import { selections, combined, type Fragment, type LemmaTerm, type Terms } from "./terms.js";

/** A pattern for an element, or for a part of one. `expr` is the test. */
interface ElementPattern extends Fragment {
  /** The part's value, if the test leaves only one. */
  readonly value?: Expr;
  readonly compares?: boolean;
}

const ANYTHING = junction("and", []);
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
    private readonly vocabulary: Vocabulary,
    private readonly terms: Terms,
    private readonly room: number,
  ) {}

  patterns(part: Expr, sort: TypedSort): ElementPattern[] {
    const { terms, vocabulary } = this;
    const like = terms.like(sort).filter(({ weight }) => weight <= this.room);
    const equal = like.map((term) => ({
      ...term,
      expr: op("eq", BOOL, part, term.expr),
      value: term.expr,
    }));
    const ordered = vocabulary.sorts.of(sort).isOrdered
      ? like.filter(({ uses }) => uses !== 0)
      : [];
    const compared = ordered.flatMap((term) =>
      (["lt", "le", "gt", "ge"] as const).map((order) => ({
        ...{ ...combined([term], 1), compares: true },
        expr: op(order, BOOL, part, term.expr),
      })),
    );
    return [
      ...equal,
      ...compared,
      ...[...sort.layout.keys()].flatMap((tag) => this.byParts(part, sort, tag)),
    ];
  }

  private byParts(whole: Expr, sort: TypedSort, tag: string): ElementPattern[] {
    const row = sort.layout.get(tag) ?? [];
    const lists = row.map((part) => {
      const open: ElementPattern = { expr: ANYTHING, guards: [], weight: 0.25, uses: 0 };
      const asked = this.patterns(partIn(whole, tag, part)[0], sort.component(tag, part));
      return [open, ...asked.filter(({ expr }) => expr !== ANYTHING)].sort(
        (a, b) => a.weight - b.weight,
      );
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
      found.push({
        ...{ ...combined(parts, repeats / 2), compares: comparisons > 0 },
        expr: junction("and", [...present, ...parts.flatMap(({ expr }) => conjunctsOf(expr))]),
        value: values.length === row.length ? built(sort, tag, values) : undefined,
      });
    }
    return found;
  }
}

const conjunctsOf = (test: Expr): readonly Expr[] =>
  test.kind === "op" && test.op === "and" ? test.args : [test];

/** For a set or an array. `room` is the most that the terms in one test may weigh. */
export function membershipTests(
  owner: LemmaTerm,
  vocabulary: Vocabulary,
  terms: Terms,
  room: number,
): Fragment[] {
  const sort = owner.sort.element;
  const { expr: domain } = owner;
  const variable = { name: "", type: sort.type };
  const isSet = domain.type.kind === "set";
  return new Patterns(vocabulary, terms, room)
    .patterns(use(variable), sort)
    .filter(({ expr, compares }) => expr !== ANYTHING && !(compares && owner.uses === 0))
    .sort((a, b) => a.weight - b.weight)
    .slice(0, MAX_TESTS)
    .map((pattern) => ({
      ...combined([owner, pattern], 1),
      within: vocabulary.rangeAt(owner.path?.member),
      expr:
        isSet && pattern.value
          ? op("has", BOOL, domain, pattern.value)
          : bind("any", variable, domain, pattern.expr),
    }));
}
