/** The symmetry group, a product of symmetric groups, as data that can be posted to a thread. */
import {
  ELEMENT,
  KEY,
  type Sort,
  sortsWithin,
  VALUE,
} from "../../../compiler/analysis/sorts/sort.js";
import type { SymmetryMode } from "../../../compiler/targets/fast/context.js";

/** Where points (the permuted numbers or strings) occur in a value. Null means nowhere. */
export interface PointLayout {
  /** If the value may itself be a point, a map from ids to point numbers. */
  points: ReadonlyMap<number, number> | null;
  element: PointLayout | null;
  key: PointLayout | null;
  value: PointLayout | null;
  readonly items: (PointLayout | null)[];
  readonly fields: Map<string, PointLayout>;
}

export interface SymmetryGroup {
  /** The id of each point. */
  readonly points: readonly number[];
  /** For each point, the first point of its class. The points of a class are consecutive. */
  readonly classes: readonly number[];
  readonly layouts: readonly (PointLayout | null)[];
}

/** What a program needs to run under symmetry. */
export interface Permuting extends SymmetryMode {
  readonly group: SymmetryGroup;
}

/** The group that permutes each of these classes of ids, for values of these sorts. */
export function groupOf(
  classesBySort: ReadonlyMap<Sort, readonly (readonly number[])[]>,
  sorts: readonly Sort[],
): SymmetryGroup {
  const [points, classes]: number[][] = [[], []];
  const layouts = new Map<Sort, PointLayout>();
  for (const sort of sortsWithin(sorts))
    if ([...sortsWithin([sort])].some((part) => classesBySort.has(part)))
      layouts.set(sort, {
        points: null,
        element: null,
        key: null,
        value: null,
        items: [],
        fields: new Map(),
      });
  const layoutOf = (sort?: Sort): PointLayout | null => (sort && layouts.get(sort.root)) ?? null;
  for (const [sort, own] of classesBySort) {
    const numbers = new Map<number, number>();
    for (const ids of own) {
      const first = points.length;
      for (const id of ids) {
        numbers.set(id, points.push(id) - 1);
        classes.push(first);
      }
    }
    Object.assign(layoutOf(sort) ?? {}, { points: numbers });
  }
  for (const [{ parts }, layout] of layouts) {
    [layout.element, layout.key, layout.value] = [ELEMENT, KEY, VALUE].map((name) =>
      layoutOf(parts.get(name)),
    );
    for (const [name, part] of parts) {
      const inner = layoutOf(part);
      if (inner && name.startsWith(".")) layout.fields.set(name.slice(1), inner);
      if (name.startsWith("#")) layout.items[Number(name.slice(1))] = inner;
    }
  }
  return { points, classes, layouts: sorts.map(layoutOf) };
}
