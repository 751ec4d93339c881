/** The kinds of interned value. Each set of record field names is a kind of its own. */
import { shared } from "./copies.js";

export const ATOM = 0;
export const ARRAY = 1;
export const SET = 2;
export const MAP = 3;
export const BAG = 4;
/** JavaScript's own Set and Map, whose parts are laid out as those of a SetOf and a MapOf. */
export const NATIVE_SET = 5;
export const NATIVE_MAP = 6;

/** A list of field names that a record has had, in the order written. */
interface Layout {
  readonly names: readonly string[];
  readonly kind: number;
  /** For each of the sorted names, its position as written. */
  readonly order: readonly number[];
}

/** A node in the trie of layouts. */
interface Shape {
  readonly next: Map<string, Shape>;
  layout?: Layout;
}

const shapes = shared<Shape>("shapes", { next: new Map() });
const layouts = shared("layouts", new Set<Layout>());
/** Values of different kinds are ordered by these. A record's is the list of its sorted names. */
export const kindNames = shared(
  "kindNames",
  [ATOM, ARRAY, SET, MAP, BAG, NATIVE_SET, NATIVE_MAP].map(String),
);
/** The first layout of each kind of record, by the kind's name. */
const firstLayouts = shared("firstLayouts", new Map<string, Layout>());
const freeKinds = shared<number[]>("freeKinds", []);
/** The keys of each kind of record that has been written in more than one order. */
export const reorderedKeys = shared("reorderedKeys", new Map<number, readonly string[]>());

/** The field names in the order in which a record first had them; as given, if none has. */
export function inKnownOrder(names: readonly string[]): readonly string[] {
  const shape = names.reduce<Shape | undefined>((at, name) => at?.next.get(name), shapes);
  const key = shape?.layout ? kindNames[shape.layout.kind] : JSON.stringify(names.toSorted());
  return firstLayouts.get(key)?.names ?? names;
}

function newLayout(names: readonly string[]): Layout {
  const sorted = names.toSorted();
  const key = JSON.stringify(sorted);
  const first = firstLayouts.get(key);
  const kind = first?.kind ?? freeKinds.pop() ?? kindNames.length;
  const layout = { names, kind, order: sorted.map((name) => names.indexOf(name)) };
  kindNames[kind] = key;
  if (first) reorderedKeys.set(kind, sorted);
  else firstLayouts.set(key, layout);
  layouts.add(layout);
  return layout;
}

function shapeOf(names: readonly string[]): Shape {
  let shape = shapes;
  for (const name of names) {
    let next = shape.next.get(name);
    if (!next) shape.next.set(name, (next = { next: new Map() }));
    shape = next;
  }
  return shape;
}

export const layoutOf = (names: readonly string[]): Layout =>
  (shapeOf(names).layout ??= newLayout(names));

/** The field names of all kinds of record. */
export const fieldNames = (): Set<string> => new Set([...layouts].flatMap(({ names }) => names));

/** Forgets all other kinds of record. A dictionary with fresh keys makes new ones without end. */
export function keepKinds(used: ReadonlySet<number>): void {
  for (const [key, { kind }] of firstLayouts) {
    if (used.has(kind)) continue;
    firstLayouts.delete(key);
    reorderedKeys.delete(kind);
    freeKinds.push(kind);
  }
  shapes.next.clear();
  shapes.layout = undefined;
  for (const layout of layouts)
    if (used.has(layout.kind)) shapeOf(layout.names).layout = layout;
    else layouts.delete(layout);
}
