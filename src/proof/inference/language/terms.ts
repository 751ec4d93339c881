/** Bottom-up enumeration of the terms that a lemma can use under a quantifier prefix, by weight. */
import { sumBy } from "es-toolkit";
import {
  at,
  bind,
  collection,
  get,
  hasKey,
  int,
  ite,
  keysOf,
  lengthOf,
  literal,
  op,
  over,
  select,
  use,
} from "../../../compiler/ir/build.js";
import type { Expr, Variable } from "../../../compiler/ir/expr.js";
import { BOOL, INT, setType } from "../../../compiler/ir/types.js";
import { freeVariables, substitute } from "../../../compiler/ir/walk.js";
import { partIn, type StatePath } from "../../type-invariants/access-paths.js";
import { keyOf } from "./keys.js";
import type { Vocabulary } from "./vocabulary.js";
import type { Template } from "./templates.js";
import type { TypedSort } from "./typed-sorts.js";

/** What terms and atoms have in common. */
export interface Fragment {
  readonly expr: Expr;
  /** The conditions under which `expr` is defined, in the order in which to test them. */
  readonly guards: readonly Expr[];
  /** The cost of the fragment. Lighter ones make simpler lemmas, and are tried first. */
  readonly weight: number;
  /** A bit for each variable that it mentions, and `STATE` if it reads the state. */
  readonly uses: number;
  /** For a membership test: a set that, in every state, contains every value that passes it. */
  readonly within?: Expr;
  /** Set for a quorum test of the provenance lemmas, which is never a premise. */
  readonly isQuorum?: true;
  /** Set for an atom that was read off the samples, and so is a whole lemma or of no use. */
  readonly standsAlone?: true;
  /** Set for an equation or inequality that has a count among its terms, and no balance. */
  readonly hasCount?: boolean;
}

export interface LemmaTerm extends Fragment {
  readonly sort: TypedSort;
  readonly path?: StatePath;
  /** A set that contains the term's value in every state. Null if not even its path's does. */
  readonly range?: Expr | null;
}

/** One quantifier of a lemma. */
export interface PrefixEntry {
  readonly variable: Variable;
  readonly domain: Expr;
  /** What must hold for the domain to have a value. */
  readonly guards: readonly Expr[];
  /** For a domain of unions: the test that restricts the variable to one variant. */
  readonly only?: Expr;
  /** The guards that follow from membership in the domain. */
  readonly gives: readonly Expr[];
  readonly term: LemmaTerm;
  /** What the domain mentions, as in `Fragment.uses`. */
  readonly reads: number;
  readonly weight: number;
  /** Orders the quantifiers. Those with equal keys are interchangeable. */
  readonly key: string;
}

export type Prefix = readonly PrefixEntry[];

export const STATE = 1 << 16;
const MAX_CONSTANTS = 4;
const MAX_TERMS = 160;
/** Much is true of a limit on the length of runs, and little of it is needed. */
const LIMIT_WEIGHT = 2.5;

export const unguarded = (expr: Expr, weight: number, uses: number): Fragment => {
  return { expr, guards: [], weight, uses };
};

/** A fragment built from `parts`, with their guards, and their total weight plus `more`. */
export function combined(expr: Expr, parts: readonly Fragment[], more: number): Fragment {
  const guards = new Map(parts.flatMap((part) => part.guards.map((one) => [keyOf(one), one])));
  return {
    expr,
    guards: [...guards.values()],
    weight: more + sumBy(parts, ({ weight }) => weight),
    uses: parts.reduce((bits, part) => bits | part.uses, 0),
  };
}

/** Identifies a fragment. Fields of one name in two variants differ only in their guards. */
export const guardedKeyOf = ({ expr, guards }: Fragment): string =>
  [expr, ...guards.filter(({ kind }) => kind === "isVariant")].map(keyOf).join();

/** The tests that a quantifier adds to the premises of its lemma. */
export const premisesOf = ({ guards, only }: PrefixEntry): Expr[] => [
  ...guards,
  ...(only ? [only] : []),
];

/** Whether the quantifier is over the positions of an array whose length varies. */
export const isOverPositions = ({ gives }: PrefixEntry): boolean => gives.length > 1;

export function isPosition(array: Expr, index: Expr): Expr[] {
  const below = op("lt", BOOL, index, lengthOf(array));
  const isNatural = index.kind === "literal" && (index.value as number) >= 0;
  return isNatural ? [below] : [op("ge", BOOL, index, int(0)), below];
}

/** Each choice of one fragment per list within weight `room`, with its penalty for repeats. */
export function* selections<T extends Fragment>(
  lists: readonly (readonly T[])[],
  room: number,
  chosen: readonly T[] = [],
): Generator<[T[], number]> {
  if (chosen.length === lists.length) return yield [[...chosen], 0];
  for (const fragment of lists[chosen.length]) {
    const extra = chosen.includes(fragment) ? 0.5 : 0;
    const left = room - fragment.weight - extra;
    if (left < 0) continue;
    for (const [all, more] of selections(lists, left, [...chosen, fragment]))
      yield [all, more + extra];
  }
}

/** The template with `args` in its holes, and `more` weight. */
export function filled(template: Template, args: readonly Fragment[], more: number): Fragment {
  const { expr, holes } = template;
  const body = holes.reduce((left, hole, i) => substitute(left, hole.variable, args[i].expr), expr);
  const own = unguarded(expr, template.weight, template.readsState ? STATE : 0);
  return combined(body, [...args, own], more);
}

/** The range of a template with one hole, from that of its argument. */
function imageOf({ expr, holes }: Template, args: readonly LemmaTerm[]): Expr | undefined {
  const range = holes.length === 1 && freeVariables(expr).size === 1 ? args[0].range : undefined;
  return range ? bind("map", holes[0].variable, range, expr) : undefined;
}

const isOwnLength = (index: Expr, array: Expr): boolean => keyOf(index) === keyOf(lengthOf(array));

export class Terms {
  /** The terms, lightest first. */
  readonly all: LemmaTerm[] = [];
  private readonly seen = new Set<string>();
  private readonly given: ReadonlySet<string>;
  private readonly variants: ReadonlyMap<string, string>;

  constructor(
    readonly vocabulary: Vocabulary,
    prefix: Prefix,
    private readonly limit: number,
  ) {
    const tests = prefix.flatMap((entry) => [...premisesOf(entry), ...entry.gives]);
    this.given = new Set(tests.map(keyOf));
    this.variants = new Map(
      tests.flatMap((one) => (one.kind === "isVariant" ? [[keyOf(one.base), one.tag]] : [])),
    );
    for (const { term } of prefix) this.add(term);
    const { inlined, root: path, stateSort: sort } = vocabulary;
    this.addParts({ ...unguarded(use(inlined.state), 1, STATE), sort, path });
    for (let before = 0; before < this.all.length && this.all.length < MAX_TERMS;) {
      before = this.all.length;
      this.grow();
    }
    this.all.sort((a, b) => a.weight - b.weight).splice(MAX_TERMS);
  }

  /** The variant that the prefix fixes for a term, if it does. */
  variantOf({ expr }: LemmaTerm): string | undefined {
    return this.variants.get(keyOf(expr));
  }

  /** The terms of a sort, and the values of it that the model names. */
  like(sort: TypedSort): LemmaTerm[] {
    return [...this.all.filter((term) => term.sort.fits(sort)), ...this.constants(sort)];
  }

  constants(sort: TypedSort): LemmaTerm[] {
    const { vocabulary } = this;
    const { type } = sort;
    const named = (): Expr[] => {
      const { constants, isCounted } = vocabulary.sorts.of(sort);
      const all = [...constants, ...(isCounted ? [int(0)] : [])];
      const printable = all.filter((one) => vocabulary.canPrint(one));
      // Of constants with equal values the first is kept, at the position of the last.
      const byValue = new Map(
        printable.toReversed().map((one) => [vocabulary.valuesOf(one).join(), one]),
      );
      const most = MAX_CONSTANTS + (type.kind === "string" ? 8 : 0);
      return [...byValue.values()].reverse().slice(0, most);
    };
    const values =
      type.kind === "enum" ? type.members : type.kind === "bool" ? [true, false] : null;
    return (values?.map((value) => literal(value, type)) ?? named()).map((expr) => ({
      expr,
      sort,
      guards: [],
      weight: values ? 0 : vocabulary.sorts.isLimit(expr) ? LIMIT_WEIGHT : 0.5,
      uses: 0,
      range: collection(setType(type), [expr]),
    }));
  }

  private add(term: LemmaTerm): void {
    if (term.weight > this.limit) return;
    const guards = term.guards.filter((guard) => !this.given.has(keyOf(guard)));
    const key = guardedKeyOf({ ...term, guards });
    if (this.seen.has(key)) return;
    this.seen.add(key);
    const { range = this.vocabulary.rangeAt(term.path) } = term;
    const added = { ...term, guards, range };
    this.all.push(added);
    this.addParts(added);
  }

  private addParts(whole: LemmaTerm): void {
    const fixed = this.variantOf(whole);
    const { weight, uses } = whole;
    const common = fixed === undefined ? whole.sort.commonFields : [];
    for (const { name, sort } of common)
      this.add({
        expr: select(whole.expr, name, sort.type),
        guards: whole.guards,
        weight,
        uses,
        sort,
      });
    for (const [tag, row] of whole.sort.layout)
      if (fixed === undefined || fixed === tag)
        row.forEach((part, i) => {
          if (common.some(({ name }) => name === part.name)) return;
          const [expr, guards] = partIn(whole.expr, tag, part);
          const [sort, path] = [whole.sort.component(tag, part), whole.path?.parts.get(tag)?.[i]];
          const range =
            whole.range && guards.length === 0
              ? over("map", "x", whole.range, (one) => partIn(one, tag, part)[0])
              : undefined;
          this.add({ expr, guards: [...whole.guards, ...guards], weight, uses, sort, path, range });
        });
  }

  private grow(): void {
    const { vocabulary } = this;
    for (const term of [...this.all]) {
      const { kind } = term.expr.type;
      const isQueue = kind === "seq" && term.uses !== 0 && !vocabulary.fixedKeysAt(term.path);
      if (kind === "map" || kind === "seq")
        for (const key of this.like(term.sort.key))
          if (!isQueue || (key.uses !== 0 && !isOwnLength(key.expr, term.expr)))
            this.addEntry(term, key);
      if (isQueue) this.addEnds(term);
    }
    for (const template of vocabulary.templates) {
      const { sort, holes, weight } = template;
      // Scalar constants are skipped: `constants` supplies them where their sort is needed.
      if (sort.type.kind === "bool" || (sort.isScalar && freeVariables(template.expr).size === 0))
        continue;
      const lists = holes.map((hole) => this.all.filter((term) => term.sort.fits(hole.sort)));
      for (const [args, extra] of [...selections(lists, this.limit - weight)])
        this.add({ ...filled(template, args, extra), sort, range: imageOf(template, args) });
    }
  }

  private addEntry(table: LemmaTerm, key: LemmaTerm): void {
    const { expr, path, sort, uses } = table;
    const isMap = expr.type.kind === "map";
    const keys = uses === 0 && isMap ? keysOf(expr) : this.vocabulary.fixedKeysAt(path);
    const all = (): Expr[] => this.constants(key.sort).map((one) => one.expr);
    const isEnum = key.expr.type.kind === "enum";
    const range = key.range ?? (isEnum && keys ? collection(keys.type, all()) : undefined);
    const tests = isMap ? [hasKey(expr, key.expr)] : isPosition(expr, key.expr);
    const entry = combined((isMap ? get : at)(expr, key.expr), [table, key], 0);
    const isTotal = this.vocabulary.isWithin(range, keys);
    const found = {
      ...entry,
      sort: isMap ? sort.value : sort.member,
      path: isMap ? path?.image : path?.member,
    };
    this.add({ ...found, guards: [...entry.guards, ...(isTotal ? [] : tests)] });
    // As in `counts[key] ?? 0`.
    const fallback = isMap && !isTotal && this.vocabulary.sorts.fallbackOf(sort);
    if (fallback && !this.given.has(keyOf(tests[0])))
      this.add({ ...found, expr: ite(tests[0], entry.expr, fallback), range: null });
  }

  /** Adds the terms for a queue's length, its head and its last element. */
  private addEnds(queue: LemmaTerm): void {
    const length = lengthOf(queue.expr);
    this.add({ ...combined(length, [queue], 0.5), sort: queue.sort.key });
    const [sort, path] = [queue.sort.member, queue.path?.member];
    const guards = [...queue.guards, op("gt", BOOL, length, int(0))];
    // An end is heavier than a quantifier, so that what is true of all elements is said of all.
    [int(0), op("sub", INT, length, int(1))].forEach((index, i) =>
      this.add({ ...combined(at(queue.expr, index), [queue], 1.25 + i / 4), guards, sort, path }),
    );
  }
}

/** The variable of the quantifier at a position. Its name is only a unique placeholder. */
export function variableAt(
  position: number,
  sort: TypedSort,
  more: Partial<LemmaTerm> = {},
): [Variable, LemmaTerm] {
  const variable = { name: `$${position}`, type: sort.type };
  return [variable, { ...unguarded(use(variable), 0, 1 << position), sort, ...more }];
}
