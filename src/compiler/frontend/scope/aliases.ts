/**
 * Flow-sensitive alias analysis. A mutation in place is compiled as an assignment of an updated
 * copy to one variable, which is sound only if the object has no other live reference. This tracks,
 * statement by statement, which objects may have one, and refuses their mutation.
 */
import type { ts } from "ts-morph";
import type { Expr, Variable } from "../../ir/expr.js";
import { componentTypes, type Type, typesWithin } from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import { spanOf } from "../source/syntax.js";
import { formOf, isArray, isBottom, isText, withoutNull } from "../types/basic.js";
import { isUntagged } from "../../ir/untagged.js";

/** The root of an access path: a reassigned or mutated variable, or the draft of an `update`. */
export interface Root {
  readonly name: string;
  /** The root's value. A record's draft is an update of its base, with a variable per field. */
  readonly whole: Expr;
  readonly variable: Variable | null;
  /** The call frame that owns it. No other frame may assign it. */
  readonly frame: object;
  readonly declaredAt: number;
  readonly isDraft: boolean;
  readonly isMutated: boolean;
  /** Whether its type was inferred from its initial value, as no declared type was usable. */
  readonly isTypeInferred: boolean;
}

/** The fields from a root to an object; null is a wildcard for any index, key or field. */
export type Selectors = readonly (string | null)[];

export interface AbstractLocation {
  readonly root: Root;
  readonly selectors: Selectors;
}

export interface PathStep {
  readonly name: string | null;
  read(owner: Expr): Expr;
  /** `isThere`: the element is known to exist, so this cannot append. */
  write(owner: Expr, value: Expr, isThere: boolean): Expr;
}

/** A root, or a part of one. An alias also has its path's length, creation time and snapshot. */
export interface MutablePath {
  readonly kind: "path";
  readonly root: Root;
  readonly steps: readonly PathStep[];
  readonly alias?: { readonly depth: number; readonly since: number; readonly value?: Expr };
}

export const inside = (
  { root, selectors }: AbstractLocation,
  ...more: Selectors
): AbstractLocation => ({
  root,
  selectors: [...selectors, ...more],
});

export const locationOf = ({ root, steps }: MutablePath): AbstractLocation => ({
  root,
  selectors: steps.map(({ name }) => name),
});

/**
 * An event at a location:
 * - "changed", "resized": the object was mutated, or had elements added or removed.
 * - "grown": an index was assigned, which may have appended.
 * - "moved": the location may now hold another object.
 * - "escaped": a value of type `holder` refers to the object too.
 * - "foreign": the object was not fresh when it was stored here.
 */
interface Fact extends AbstractLocation {
  readonly kind: "changed" | "resized" | "grown" | "moved" | "escaped" | "foreign";
  readonly at: ts.Node;
  readonly time: number;
  readonly holder?: Type;
}

const isPrefix = (front: Selectors, whole: Selectors): boolean =>
  front.length <= whole.length &&
  front.every((name, i) => name === null || whole[i] === null || name === whole[i]);

/** Whether one object can be a value of both types. */
function mayAlias(a: Type, b: Type): boolean {
  const [left, right] = [withoutNull(a), withoutNull(b)];
  if ([left, right].some((type) => isBottom(type) || isUntagged(type))) return true;
  const namesOf = (type: Type): string[] | null => {
    if (type.kind === "union") return [type.discriminant];
    return type.kind === "record" ? type.fields.map(({ name }) => name) : null;
  };
  const [ours, theirs] = [namesOf(left), namesOf(right)];
  if (ours && theirs) return left.kind !== right.kind || ours.some((name) => theirs.includes(name));
  if (ours || theirs) return [left, right].some((type) => formOf(type) === "dictionary");

  if (isArray(left) && isArray(right))
    return componentTypes(left).some((x) => componentTypes(right).some((y) => mayAlias(x, y)));
  return left.kind === right.kind || (isText(left) && isText(right));
}

export class AliasAnalysis {
  private facts: readonly Fact[] = [];
  /** Facts from control paths that jumped out of their block, to be merged at the jump's target. */
  private parked: Fact[] = [];
  private clock = 0;

  now(): number {
    return ++this.clock;
  }

  note(kind: Fact["kind"], location: AbstractLocation, at: ts.Node, holder?: Type): void {
    if (location.root.isMutated)
      this.facts = [...this.facts, { ...location, kind, at, holder, time: this.now() }];
  }

  /** A strong update: the location gets a new value, fresh except at the positions `foreign`. */
  replace(location: AbstractLocation, foreign: readonly Selectors[], at: ts.Node): void {
    const isGone = ({ root, selectors, kind }: Fact): boolean =>
      root === location.root &&
      (kind === "escaped" || kind === "foreign") &&
      location.selectors.every((name, i) => name !== null && name === selectors[i]);
    this.facts = this.facts.filter((fact) => !isGone(fact));
    this.note("moved", location, at);
    for (const more of foreign) this.note("foreign", inside(location, ...more), at);
  }

  /** Records a mutation at `location`, and refuses it if another reference could observe it. */
  change(location: AbstractLocation, type: Type, at: ts.Node): void {
    const isSeen = ({ kind, holder }: Fact): boolean =>
      kind === "foreign" ||
      (kind === "escaped" &&
        (!holder || typesWithin(holder).some((one) => !isBottom(one) && mayAlias(one, type))));
    const fact = this.facts.find(
      (one) =>
        one.root === location.root && isPrefix(one.selectors, location.selectors) && isSeen(one),
    );
    this.note("changed", location, at);
    if (!fact) return;
    const { line } = spanOf(fact.at);
    const what =
      location.selectors.length === 0 ? location.root.name : `a part of ${location.root.name}`;
    if (fact.kind === "escaped")
      refuse(
        at,
        "mutation",
        `this changes ${what} in place, which the value kept on line ${line} could see`,
        "Keep a copy there, as in [...xs] or { ...r }, or make the change first.",
      );
    refuse(
      at,
      "mutation",
      `this changes ${what} in place, which is shared with where it came from on line ${line}`,
      "Change it through the draft of update(value, (draft) => { … }), or change a copy such as [...xs] or { ...r }.",
    );
  }

  /** Whether nothing else may refer to the object at `location`, or to a part of it. */
  isUnshared({ root, selectors }: AbstractLocation): boolean {
    return !this.facts.some(
      (fact) =>
        fact.root === root &&
        (fact.kind === "escaped" || fact.kind === "foreign") &&
        (isPrefix(fact.selectors, selectors) || isPrefix(selectors, fact.selectors)),
    );
  }

  /** The events after the time `since` that affect the object at `location`. */
  since(
    since: number,
    location: AbstractLocation,
  ): Partial<Record<"changed" | "moved", ts.Node>> & Record<"resized" | "grown", ts.Node[]> {
    const recent = this.facts.filter(({ root, time }) => root === location.root && time > since);
    const find = (wanted: Fact["kind"], test: (other: Selectors) => boolean): ts.Node | undefined =>
      recent.find(({ kind, selectors }) => kind === wanted && test(selectors))?.at;
    const isHere = (other: Selectors): boolean =>
      other.length === location.selectors.length && isPrefix(other, location.selectors);
    const allHere = (wanted: Fact["kind"]): ts.Node[] =>
      recent
        .filter(({ kind, selectors }) => kind === wanted && isHere(selectors))
        .map(({ at }) => at);
    return {
      changed: find("changed", (other) => isPrefix(location.selectors, other)),
      moved: find("moved", (other) => isPrefix(other, location.selectors)),
      resized: allHere("resized"),
      grown: allHere("grown"),
    };
  }

  /** Compiles alternative branches and merges their facts. `goesOn` tests for fall-through. */
  branches<T>(arms: readonly (() => T)[], goesOn: (result: T) => boolean): T[] {
    const before = this.facts;
    const after: Fact[] = [];
    const results = arms.map((arm) => {
      this.facts = before;
      const result = arm();
      (goesOn(result) ? after : this.parked).push(...this.facts);
      return result;
    });
    this.facts = [...new Set(after)];
    return results;
  }

  /** Compiles code that may be left early or not run, and merges the facts of all its exits. */
  inBlock<T>(work: () => T): T {
    const [before, outer] = [this.facts, this.parked];
    this.parked = [];
    try {
      return work();
    } finally {
      this.facts = [...new Set([...before, ...this.facts, ...this.parked])];
      this.parked = [...outer, ...this.parked];
    }
  }

  /** Compiles a loop body, twice if it adds facts about outer variables for the next iteration. */
  inLoop<T>(iteration: () => T): T {
    const start = this.now();
    const first = this.inBlock(iteration);
    return this.facts.some(({ time, root }) => time > start && root.declaredAt < start)
      ? this.inBlock(iteration)
      : first;
  }

  /** Compiles a function that cannot mutate outer variables, and discards its facts. */
  isolated<T>(work: () => T): T {
    const [before, outer] = [this.facts, this.parked];
    this.parked = [];
    try {
      return work();
    } finally {
      [this.facts, this.parked] = [before, outer];
    }
  }
}
