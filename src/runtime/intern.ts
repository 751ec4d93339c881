/**
 * Gives every value one integer id and one frozen representative, so that equality is identity.
 * An odd id is a small integer itself; an even id points into a table of [kind, …ids of parts].
 * Ids depend on the order in which values were met, so they never leave the process.
 */
import { TupleTable, withRoom } from "./tuple-table.js";

export const MAX_DEPTH = 100;
const SMALL = 2 ** 29;

/** Kinds of table entry. Each set of record field names is a further kind, from RECORD up. */
const ATOM = 0;
const ARRAY = 1;
export const SET = 2;
export const MAP = 3;
export const BAG = 4;
const RECORD = 5;

type Atom = string | number | boolean | null | undefined;
type Fields = Record<string, unknown>;

/** A model built or asked for something that has no value in TLA+ and Isabelle either. */
export class ValueError extends Error {
  override name = "ValueError";
}

/** An integer that JavaScript's numbers cannot hold exactly. */
export class UnsafeInteger extends ValueError {
  constructor(value: number) {
    super(`${value} is too large to be an exact integer in JavaScript, whose limit is 2^53`);
  }
}

/** The key under which a draft of `update` gives the value that it stands for by now. */
export const CURRENT = Symbol("current");

let allowsUndefined = true;

const table = new TupleTable();
const representatives: unknown[] = [];
const depths: number[] = [];
const atomIds = new Map<Atom, number>();
/** Parts of the values under construction, as a stack, since a part may need interning too. */
let scratch: Int32Array = new Int32Array(1024);

/** Returning the argument makes a subclass put its private field on that object. */
class Adopter {
  constructor(object: object) {
    return object;
  }
}

/** A private field is unseen by spread, JSON and test matchers, and faster than a WeakMap. */
class Stamp extends Adopter {
  readonly #id: number;
  constructor(object: object, id: number) {
    super(object);
    this.#id = id;
  }
  static read(object: object): number {
    return #id in object ? object.#id : -2;
  }
  /** The same for few kinds of object, which V8 then tells apart at once. */
  static readOwn(collection: object): number {
    return (collection as Stamp).#id;
  }
}

/** A tree of field names in the order written, so that a record finds its kind without sorting. */
interface Shape {
  /** Its last field, and the shape without that. */
  readonly name: string;
  readonly before: Shape | null;
  readonly next: Map<string, Shape>;
  /** The one of those that was asked for last. */
  latest: Shape | null;
  layout: Layout | null;
}

interface Layout {
  readonly kind: number;
  readonly names: readonly string[];
  /** For each field as written, its place among the sorted names. */
  readonly places: readonly number[];
}

const newShape = (before: Shape | null, name: string): Shape => ({
  name,
  before,
  next: new Map(),
  latest: null,
  layout: null,
});
const noFields = newShape(null, "");
const recordKinds = new Map<string, number>();
/** The keys of each kind of record that has been written in more than one order. */
export const reorderedKeys: (readonly string[])[] = [];
const kindNames = ["0", "1", "2", "3", "4"];

function withField(shape: Shape, name: string): Shape {
  if (shape.latest?.name === name) return shape.latest;
  let next = shape.next.get(name);
  if (!next) shape.next.set(name, (next = newShape(shape, name)));
  return (shape.latest = next);
}

function layoutOf(shape: Shape): Layout {
  const names: string[] = [];
  for (let at = shape; at.before; at = at.before) names.unshift(at.name);
  const sorted = names.toSorted();
  const key = JSON.stringify(sorted);
  if (recordKinds.has(key)) reorderedKeys.push(sorted);
  else recordKinds.set(key, kindNames.push(key) - 1);
  return {
    kind: recordKinds.get(key) ?? RECORD,
    names,
    places: names.map((name) => sorted.indexOf(name)),
  };
}

const tooDeep = (): ValueError =>
  new ValueError(`a value is nested more than ${MAX_DEPTH} levels deep, or contains itself`);

function reserve(length: number): void {
  if (length > scratch.length) scratch = withRoom(scratch, length);
}

/** The id of `scratch[from..to)`, or a negative number if it is new. */
const knownId = (from: number, to: number): number => table.find(scratch, from, to) << 1;

/** Enters `scratch[from..to)`, with `object` as its representative. */
function newId(from: number, to: number, object: object): number {
  let depth = 0;
  for (let i = from + 1; i < to; i++)
    if ((scratch[i] & 1) === 0) depth = Math.max(depth, depths[scratch[i] >> 1]);
  if (depth >= MAX_DEPTH) throw tooDeep();
  const id = table.add(scratch, from, to) << 1;
  representatives.push(Object.freeze(new Stamp(object, id)));
  depths.push(depth + 1);
  return id;
}

function atomId(atom: Atom): number {
  let id = atomIds.get(atom);
  if (id === undefined) {
    id = table.add(Int32Array.of(ATOM, atomIds.size), 0, 2) << 1;
    atomIds.set(atom, id);
    representatives.push(atom);
    depths.push(0);
  }
  return id;
}

const NULL_ID = atomId(null);

function arrayId(array: readonly unknown[], top: number, depth: number): number {
  const end = top + 1 + array.length;
  reserve(end);
  for (let i = 0; i < array.length; i++) {
    if (array[i] === undefined && !(i in array))
      throw new ValueError(`an array of ${array.length} has a hole at index ${i}`);
    const id = internAt(array[i], end, depth);
    scratch[top + 1 + i] = id;
  }
  scratch[top] = ARRAY;
  const id = knownId(top, end);
  return id >= 0 ? id : newId(top, end, arrayAt(top + 1, array));
}

// These two stand apart, since a function that holds a closure is slower at each call.
const arrayAt = (from: number, like: readonly unknown[]): unknown[] =>
  like.map((_, i) => valueOf(scratch[from + i]));

const recordAt = (from: number, names: readonly string[]): Fields =>
  Object.fromEntries(names.map((name, i) => [name, valueOf(scratch[from + i])]));

function recordId(record: Fields, top: number, depth: number): number {
  const prototype: unknown = Object.getPrototypeOf(record);
  if (prototype !== Object.prototype && prototype !== null)
    throw new ValueError(
      `an instance of ${record.constructor?.name ?? "a class"} is not a model value; ` +
        "use records, arrays, setOf and mapOf",
    );
  let shape = noFields;
  let from = top;
  for (const name in record) {
    const field = record[name];
    // A field that is undefined counts as left out.
    if (field === undefined && allowsUndefined) continue;
    const id = internAt(field, from, depth);
    reserve(from + 1);
    scratch[from++] = id;
    shape = withField(shape, name);
  }
  const { names, kind, places } = (shape.layout ??= layoutOf(shape));
  const to = from + 1 + names.length;
  reserve(to);
  scratch[from] = kind;
  for (let i = 0; i < names.length; i++) scratch[from + 1 + places[i]] = scratch[top + i];
  const id = knownId(from, to);
  return id >= 0 ? id : newId(from, to, recordAt(top, names));
}

/** A draft may intern values to work out its own, which would overwrite the parts so far. */
function currentOf(draft: { [CURRENT]: unknown }, top: number): unknown {
  const soFar = scratch.slice(0, top);
  const current = draft[CURRENT];
  scratch.set(soFar);
  return current;
}

function internAt(value: unknown, top: number, depth: number): number {
  if (typeof value === "number") {
    // The shift also turns -0 into 0.
    if ((value | 0) === value && value < SMALL && value > -SMALL) return (value << 1) | 1;
    if (Number.isSafeInteger(value)) return atomId(value);
    if (Number.isInteger(value)) throw new UnsafeInteger(value);
    throw new ValueError(`${value} is not an exact integer, and a model has no other numbers`);
  }
  if (typeof value === "object" && value !== null) {
    const id = Stamp.read(value);
    if (id >= 0) return id;
    if (depth > MAX_DEPTH) throw tooDeep();
    if (CURRENT in value) return internAt(currentOf(value, top), top, depth);
    return Array.isArray(value)
      ? arrayId(value, top, depth + 1)
      : recordId(value as Fields, top, depth + 1);
  }
  if (value === null) return NULL_ID;
  if (typeof value === "string" || typeof value === "boolean") return atomId(value);
  if (value !== undefined) throw new ValueError(`a ${typeof value} is not a model value`);
  if (allowsUndefined) return atomId(value);
  throw new ValueError(
    "undefined is not a value of this model's state; declare T | undefined where it may stand",
  );
}

/** Equal values, and only those, have the same id. Throws a ValueError on a non-value. */
export function idOf(value: unknown): number {
  return internAt(value, 0, 0);
}

/** As `idOf`, for a set or a map in one of its own methods. */
export const ownId = (collection: object): number => Stamp.readOwn(collection);

/** The id of an object that is canonical already, or else a negative number. */
export const stampOf = (object: object): number => Stamp.read(object);

/** As `idOf`, for a value whose type has no room for undefined. */
export function definedIdOf(value: unknown): number {
  allowsUndefined = false;
  try {
    return internAt(value, 0, 0);
  } finally {
    allowsUndefined = true;
  }
}

export function valueOf(id: number): unknown {
  return (id & 1) === 1 ? id >> 1 : representatives[id >> 1];
}

/** The engine runs a loop fastest if all its arrays are of one kind, so this one is never of integers alone. */
export function valuesOf<T>(ids: readonly number[]): T[] {
  const values = new Array<unknown>(ids.length).fill(null);
  for (let i = 0; i < ids.length; i++) values[i] = valueOf(ids[i]);
  return values as T[];
}

/** The one frozen value that equals `value`. */
export function canonical<T>(value: T): T {
  return valueOf(idOf(value)) as T;
}

/** The representative of the set, map or bag with these parts, which must be in canonical order. */
export function internCollection<C extends object>(
  kind: typeof SET | typeof MAP | typeof BAG,
  parts: readonly number[],
  build: () => C,
): C {
  reserve(parts.length + 1);
  scratch[0] = kind;
  for (let i = 0; i < parts.length; i++) scratch[i + 1] = parts[i];
  const id = knownId(0, parts.length + 1);
  return valueOf(id >= 0 ? id : newId(0, parts.length + 1, build())) as C;
}

/** The id of one of the parts that `partIds` lists. */
export function partId(id: number, index: number): number {
  return table.parts[table.starts[id >> 1] + 1 + index];
}

/** Where `part` is among those that `partIds` lists, or -1. */
export function placeOfPart(id: number, part: number): number {
  const { parts, starts } = table;
  const first = starts[id >> 1] + 1;
  for (let i = first, end = starts[(id >> 1) + 1]; i < end; i++)
    if (parts[i] === part) return i - first;
  return -1;
}

/** The ids of a set's elements, or of a map's key set and then its values, as a fresh array. */
export function partIds(collection: object): number[] {
  const index = idOf(collection) >> 1;
  const { parts, starts } = table;
  const first = starts[index] + 1;
  const ids = new Array<number>(starts[index + 1] - first);
  for (let i = 0; i < ids.length; i++) ids[i] = parts[first + i];
  return ids;
}

const kindOf = (id: number): number => ((id & 1) === 1 ? ATOM : table.parts[table.starts[id >> 1]]);

function compareAtoms(a: Atom, b: Atom): number {
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return (a as string) < (b as string) ? -1 : 1;
}

/** A total order that depends on the values alone, so that every run visits a set alike. */
export function compareIds(a: number, b: number): number {
  if (a === b) return 0;
  if ((a & b & 1) === 1) return a - b;
  const kind = kindOf(a);
  const otherKind = kindOf(b);
  if (kind !== otherKind) return kindNames[kind] < kindNames[otherKind] ? -1 : 1;
  if (kind === ATOM) return compareAtoms(valueOf(a) as Atom, valueOf(b) as Atom);
  const { parts, starts } = table;
  const endA = starts[(a >> 1) + 1];
  const endB = starts[(b >> 1) + 1];
  let i = starts[a >> 1] + 1;
  let j = starts[b >> 1] + 1;
  for (; i < endA && j < endB; i++, j++)
    if (parts[i] !== parts[j]) return compareIds(parts[i], parts[j]);
  return i < endA ? 1 : -1;
}

/** Whether two values have the same contents. On records and arrays, `===` does not tell. */
export function equal<T>(a: T, b: T): boolean {
  return idOf(a) === idOf(b);
}
