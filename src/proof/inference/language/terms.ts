/** The values that a lemma can name, given the variables that it quantifies over. */
import { int, keysOf, op, use } from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { BOOL, INT, setType, type Type } from "../../../compiler/ir/types.js";
import { freeVariables, substitute } from "../../../compiler/ir/walk.js";
import type { StatePath } from "../../type-invariants/access-paths.js";
import { layoutOf, type Component } from "../../symbolic/layout.js";
import { keyOf } from "./keys.js";
import type { Lexicon } from "./lexicon.js";
import type { Phrase } from "./phrases.js";
import type { TypedSort } from "./typed-sorts.js";

/** What terms and atoms have in common. */
export interface Piece {
  readonly expr: Expr;
  /** It has a value where these are true, tested in this order. */
  readonly guards: readonly Expr[];
  /** Lighter pieces make plainer lemmas, and are tried first. */
  readonly weight: number;
  /** A bit for each variable that it mentions, and `STATE` if it reads the state. */
  readonly uses: number;
  /** For a test of membership: a set that holds, in every state, all that could pass it. */
  readonly within?: Expr;
}

export interface Term extends Piece {
  readonly sort: TypedSort;
  readonly place?: StatePath;
  /** A set that holds its value in every state. */
  readonly range?: Expr;
}

/** One quantifier of a lemma. */
export interface Binder {
  readonly variable: Variable;
  readonly domain: Expr;
  /** What must hold for the domain to have a value. */
  readonly guards: readonly Expr[];
  /** The one variant that it takes, of a union. */
  readonly only?: Expr;
  /** The guards that the domain makes true. */
  readonly gives: readonly Expr[];
  readonly term: Term;
  readonly weight: number;
  /** The same for binders that can change places. */
  readonly key: string;
}

export const STATE = 1 << 16;
const MAX_CONSTANTS = 4;
const MAX_TERMS = 160;

export function combined(parts: readonly Piece[], weight: number): Omit<Piece, "expr"> {
  const guards = new Map(parts.flatMap((part) => part.guards.map((one) => [keyOf(one), one])));
  return {
    guards: [...guards.values()],
    weight: parts.reduce((sum, part) => sum + part.weight, weight),
    uses: parts.reduce((bits, part) => bits | part.uses, 0),
  };
}

export const literal = (value: string | boolean, type: Type): Expr => ({
  kind: "literal",
  value,
  type,
});
export const lengthOf = (array: Expr): Expr => op("length", INT, array);
export const hasKey = (map: Expr, key: Expr): Expr => op("has", BOOL, keysOf(map), key);
export const isVariant = (base: Expr, tag: string): Expr => ({
  kind: "isVariant",
  base,
  tag,
  type: BOOL,
});

export function isPosition(array: Expr, index: Expr): Expr[] {
  const below = op("lt", BOOL, index, lengthOf(array));
  const isNatural = index.kind === "literal" && (index.value as number) >= 0;
  return isNatural ? [below] : [op("ge", BOOL, index, int(0)), below];
}

/** A part of a record, a tuple, an option or a union, and the test that it is there. */
export function partIn(base: Expr, tag: string, { name, type }: Component): [Expr, Expr[]] {
  if (base.type.kind === "option")
    return [op("unwrap", type, base), [op("not", BOOL, op("isNull", BOOL, base))]];
  if (base.type.kind === "tuple") return [{ kind: "item", base, index: Number(name), type }, []];
  return [{ kind: "field", base, name, type }, tag === "" ? [] : [isVariant(base, tag)]];
}

/** Every way to choose one piece from each list within a weight. A repeat weighs a little. */
export function* choices<T extends Piece>(
  lists: readonly (readonly T[])[],
  room: number,
  chosen: readonly T[] = [],
): Generator<[T[], number]> {
  if (chosen.length === lists.length) return yield [[...chosen], 0];
  for (const piece of lists[chosen.length]) {
    const extra = chosen.includes(piece) ? 0.5 : 0;
    if (piece.weight + extra <= room)
      for (const [all, more] of choices(lists, room - piece.weight - extra, [...chosen, piece]))
        yield [all, more + extra];
  }
}

export function filled(
  { expr, blanks, weight }: Phrase,
  args: readonly Piece[],
  lexicon: Lexicon,
): Piece {
  const { guards, uses, weight: total } = combined(args, weight);
  return {
    expr: blanks.reduce((body, { variable }, i) => substitute(body, variable, args[i].expr), expr),
    ...{ guards, weight: total },
    uses: uses | (freeVariables(expr).has(lexicon.inlined.state) ? STATE : 0),
  };
}

export class Terms {
  /** Lightest first. */
  readonly all: Term[] = [];
  private readonly seen = new Set<string>();
  private readonly given: ReadonlySet<string>;
  private readonly variants: ReadonlyMap<string, string>;

  constructor(
    private readonly lexicon: Lexicon,
    binders: readonly Binder[],
    private readonly limit: number,
  ) {
    const tests = binders.flatMap(({ guards, only, gives }) => [
      ...guards,
      ...(only ? [only] : []),
      ...gives,
    ]);
    this.given = new Set(tests.map(keyOf));
    this.variants = new Map(
      tests.flatMap((one) => (one.kind === "isVariant" ? [[keyOf(one.base), one.tag]] : [])),
    );
    for (const { term } of binders) this.add(term);
    const { state, root: place, stateSort } = lexicon;
    this.addParts({
      expr: state,
      sort: stateSort,
      place,
      guards: [],
      weight: 1,
      uses: STATE,
    });
    for (let before = 0; before < this.all.length && this.all.length < MAX_TERMS;) {
      before = this.all.length;
      this.grow();
    }
    this.all.sort((a, b) => a.weight - b.weight).splice(MAX_TERMS);
  }

  /** The variant that the binders fix for a term, if they do. */
  variantOf({ expr }: Term): string | undefined {
    return this.variants.get(keyOf(expr));
  }

  /** The terms of a sort, and the values of it that the model names. */
  like(sort: TypedSort): Term[] {
    return [...this.all.filter((term) => term.sort.fits(sort)), ...this.constants(sort)];
  }

  constants(sort: TypedSort): Term[] {
    const { lexicon } = this;
    const { type } = sort;
    const named = (): Expr[] => {
      const { constants, isCounted } = lexicon.sorts.of(sort);
      const printable = [...constants, ...(isCounted ? [int(0)] : [])].filter((one) =>
        lexicon.canPrint(one),
      );
      const byValue = new Map(
        printable.toReversed().map((one) => [lexicon.valuesOf(one).join(), one]),
      );
      return [...byValue.values()]
        .reverse()
        .slice(0, MAX_CONSTANTS + (type.kind === "string" ? 8 : 0));
    };
    const values =
      type.kind === "enum" ? type.members : type.kind === "bool" ? [true, false] : null;
    return (values?.map((value) => literal(value, type)) ?? named()).map((expr) => ({
      ...{ expr, sort, guards: [], weight: values ? 0 : 0.5, uses: 0 },
      range: { kind: "collection", items: [expr], type: setType(type) },
    }));
  }

  private add(term: Term): void {
    const key = keyOf(term.expr);
    if (term.weight > this.limit || this.seen.has(key)) return;
    this.seen.add(key);
    const guards = term.guards.filter((guard) => !this.given.has(keyOf(guard)));
    const added = { ...term, guards, range: term.range ?? this.lexicon.rangeAt(term.place) };
    this.all.push(added);
    this.addParts(added);
  }

  private addParts(whole: Term): void {
    const fixed = this.variantOf(whole);
    for (const [tag, row] of layoutOf(whole.expr.type))
      if (fixed === undefined || fixed === tag)
        row.forEach((part, i) => {
          const [expr, guards] = partIn(whole.expr, tag, part);
          this.add({
            ...{
              expr,
              guards: [...whole.guards, ...guards],
              weight: whole.weight,
              uses: whole.uses,
            },
            sort: whole.sort.component(tag, part),
            place: whole.place?.parts.get(tag)?.[i],
          });
        });
  }

  private grow(): void {
    const { lexicon } = this;
    for (const term of [...this.all]) {
      const { kind } = term.expr.type;
      if (kind === "map" || kind === "seq")
        for (const key of this.like(term.sort.key)) this.addEntry(term, key);
      if (kind === "seq" && !lexicon.fixedKeysAt(term.place)) this.addEnds(term);
    }
    for (const phrase of lexicon.phrases) {
      const { sort, blanks, weight } = phrase;
      // A constant is a term only where its sort is compared with.
      if (sort.type.kind === "bool" || (sort.isScalar && freeVariables(phrase.expr).size === 0))
        continue;
      const lists = blanks.map((blank) => this.all.filter((term) => term.sort.fits(blank.sort)));
      for (const [args, extra] of [...choices(lists, this.limit - weight)]) {
        const piece = filled(phrase, args, lexicon);
        this.add({
          ...piece,
          weight: piece.weight + extra,
          sort,
          range: this.imageOf(phrase, args),
        });
      }
    }
  }

  private imageOf(
    { expr, blanks }: Phrase,
    [{ range } = {} as Term]: readonly Term[],
  ): Expr | undefined {
    if (blanks.length !== 1 || !range || freeVariables(expr).size !== 1) return undefined;
    const type: Type = { kind: range.type.kind === "seq" ? "seq" : "set", of: expr.type };
    return {
      kind: "bind",
      binder: "map",
      variable: blanks[0].variable,
      domain: range,
      body: expr,
      type,
    };
  }

  private addEntry(table: Term, key: Term): void {
    const { expr, place, sort, uses } = table;
    const isMap = expr.type.kind === "map";
    const keys = uses === 0 && isMap ? keysOf(expr) : this.lexicon.fixedKeysAt(place);
    const isSure =
      key.expr.type.kind === "enum" && keys
        ? this.coversEnum(keys, key)
        : this.lexicon.isWithin(key.range, keys);
    const tests = isSure ? [] : isMap ? [hasKey(expr, key.expr)] : isPosition(expr, key.expr);
    const entry = isMap ? sort.value : sort.element;
    const piece = combined([table, key], 0);
    this.add({
      ...{ ...piece, guards: [...piece.guards, ...tests], sort: entry },
      expr: op(isMap ? "get" : "at", entry.type, expr, key.expr),
      place: isMap ? place?.image : place?.member,
    });
  }

  private coversEnum(keys: Expr, key: Term): boolean {
    const items = this.constants(key.sort).map(({ expr }) => expr);
    return this.lexicon.isWithin(key.range ?? { kind: "collection", items, type: keys.type }, keys);
  }

  /** The length of a queue, its head and its last element. */
  private addEnds(queue: Term): void {
    const length = lengthOf(queue.expr);
    const piece = combined([queue], 0.5);
    this.add({ ...piece, expr: length, sort: queue.sort.key });
    const sort = queue.sort.element;
    [int(0), op("sub", INT, length, int(1))].forEach((index, i) =>
      this.add({
        ...{ ...combined([queue], 0.5 + i / 2), sort, place: queue.place?.member },
        expr: op("at", sort.type, queue.expr, index),
        guards: [...queue.guards, op("gt", BOOL, length, int(0))],
      }),
    );
  }
}

/** The variable of the binder at a position. Its name serves only to tell it from the others. */
export function variableAt(
  position: number,
  sort: TypedSort,
  more: Partial<Term> = {},
): [Variable, Term] {
  const variable = { name: `$${position}`, type: sort.type };
  return [
    variable,
    { expr: use(variable), sort, guards: [], weight: 0, uses: 1 << position, ...more },
  ];
}
