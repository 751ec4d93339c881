/**
 * Hash-consing: every value gets one integer id and one frozen representative, so that equality is
 * identity. An id is the number of the tuple [kind, …ids of the value's parts] in a table.
 * Ids depend on the order in which values were met, so they never leave the process.
 * A value stays for ever, unless only an `Arena` has met it.
 */
import { shared, sharedClass } from "./copies.js";
import {
  ARRAY,
  ATOM,
  BAG,
  keepKinds,
  kindNames,
  layoutOf,
  MAP,
  NATIVE_MAP,
  NATIVE_SET,
  SET,
} from "./kinds.js";
import {
  asReadOnly,
  insertionOrder,
  isNativeSet,
  isPlainNative,
  type Native,
  unwatched,
} from "./native.js";
import { TupleTable, withRoom } from "./tuple-table.js";

export { BAG, MAP, SET };
export { inKnownOrder } from "./kinds.js";

export const MAX_DEPTH = 100;

type Atom = string | number | bigint | boolean | null | undefined;
type Fields = Record<string, unknown>;

/** A model built or asked for something that has no value in TLA+ and Isabelle either. */
export class ValueError extends Error {
  override name = "ValueError";
}

/** An integer that JavaScript's numbers cannot hold exactly. */
export class UnsafeInteger extends ValueError {
  constructor(value: number | bigint) {
    super(
      typeof value === "bigint"
        ? `${value}n is too large: a search holds integers up to 2^53, bigints too`
        : `${value} is too large to be an exact integer in JavaScript, whose limit is 2^53`,
    );
  }
}

sharedClass("ValueError", ValueError);
sharedClass("UnsafeInteger", UnsafeInteger);

/** The key under which a draft of `update` gives its current value. */
export const CURRENT = Symbol.for("stdform draft");

const table = shared("table", new TupleTable());
const representatives = shared<unknown[]>("representatives", []);
const depths = shared<number[]>("depths", []);
const atomIds = shared("atomIds", new Map<Atom, number>());
/** Room for the tuple that is being looked up. */
let tuple: Int32Array = new Int32Array(0);
/** The ids from `first` up belong to `owner`, the arena that ran last, which may free them. */
const scratch = shared("scratch", { first: 0, owner: null as Arena | null, isRunning: false });

/** Gives `id`. Outside an arena, that makes it permanent, and its parts too, whose ids are lower. */
function handedOut(id: number): number {
  if (id >= scratch.first && !scratch.isRunning) scratch.first = id + 1;
  return id;
}

/** Returning the argument makes a subclass put its private field on that object. */
class Adopter {
  constructor(object: object) {
    return object;
  }
}

/** Keeps a representative's id in a private field, which spread, JSON and test matchers do not see. */
class OwnStamp extends Adopter {
  #id: number;
  constructor(object: object, id: number) {
    super(object);
    this.#id = id;
  }
  static read(object: object): number {
    return #id in object ? object.#id : -1;
  }
  static write(object: object, id: number): void {
    (object as OwnStamp).#id = id;
  }
}

const Stamp = shared("Stamp", OwnStamp);

/** The id of an object that is a representative, or else -1. */
export const stampOf = (object: object): number => Stamp.read(object);

const tooDeep = (): ValueError =>
  new ValueError(`a value is nested more than ${MAX_DEPTH} levels deep, or contains itself`);

/** The id of the value of this kind with these parts. `build` makes its representative if it is new. */
function compoundId(kind: number, parts: readonly number[], build: () => object): number {
  const length = 1 + parts.length;
  tuple = withRoom(tuple, length);
  tuple[0] = kind;
  for (let i = 1; i < length; i++) tuple[i] = parts[i - 1];
  const known = table.find(tuple, 0, length);
  if (known >= 0) return handedOut(known);
  const depth = 1 + parts.reduce((deepest, part) => Math.max(deepest, depths[part]), 0);
  if (depth > MAX_DEPTH) throw tooDeep();
  const id = table.add(tuple, 0, length);
  representatives[id] = Object.freeze(new Stamp(build(), id));
  depths[id] = depth;
  return handedOut(id);
}

function atomId(atom: Atom): number {
  let id = atomIds.get(atom);
  if (id === undefined) {
    id = table.add(Int32Array.of(ATOM, table.size));
    atomIds.set(atom, id);
    representatives[id] = atom;
    depths[id] = 0;
  }
  return handedOut(id);
}

function integerId(value: number): number {
  // Adding 0 turns -0 into 0.
  if (Number.isSafeInteger(value)) return atomId(value + 0);
  if (Number.isInteger(value)) throw new UnsafeInteger(value);
  throw new ValueError(`${value} is not an exact integer, and a model has no other numbers`);
}

/** A value has the same range in every engine, and the others hold a bigint as a number. */
function bigintId(value: bigint): number {
  if (Number.isSafeInteger(Number(value))) return atomId(value);
  throw new UnsafeInteger(value);
}

function arrayId(array: readonly unknown[], allowsUndefined: boolean, depth: number): number {
  const parts: number[] = [];
  for (let i = 0; i < array.length; i++) {
    if (!(i in array)) throw new ValueError(`an array of ${array.length} has a hole at index ${i}`);
    parts.push(intern(array[i], allowsUndefined, depth));
  }
  return compoundId(ARRAY, parts, () => parts.map(valueOf));
}

/** Whether this is `Object.prototype` of any realm. Under Jest, Node's functions use another. */
const isRoot = (prototype: object): boolean =>
  Object.getPrototypeOf(prototype) === null && prototype.constructor?.name === "Object";

function nativeId(collection: Native, allowsUndefined: boolean, depth: number): number {
  const entries = Array.from(unwatched(collection).entries(), ([key, image]) => {
    if (typeof key === "object" && key !== null)
      throw new ValueError(
        "a Set or Map tells objects apart by identity, which a state does not keep; use a SetOf or MapOf",
      );
    return { key: intern(key, allowsUndefined, depth), image };
  });
  if (entries.some(({ key }, i) => i > 0 && compareIds(entries[i - 1].key, key) > 0)) {
    insertionOrder.losses++;
    entries.sort((a, b) => compareIds(a.key, b.key));
  }
  const keys = entries.map(({ key }) => key);
  const keySet = compoundId(NATIVE_SET, keys, () => asReadOnly(new Set(keys.map(valueOf))));
  if (isNativeSet(collection)) return keySet;
  const images = entries.map(({ image }) => intern(image, allowsUndefined, depth));
  return compoundId(NATIVE_MAP, [keySet, ...images], () =>
    asReadOnly(new Map(keys.map((key, i) => [valueOf(key), valueOf(images[i])]))),
  );
}

function recordId(record: Fields, allowsUndefined: boolean, depth: number): number {
  const prototype = Object.getPrototypeOf(record) as object | null;
  if (prototype !== Object.prototype && prototype !== null && !isRoot(prototype)) {
    if (isPlainNative(record)) return nativeId(record, allowsUndefined, depth);
    throw new ValueError(
      `an instance of ${record.constructor?.name ?? "a class"} is not a model value; ` +
        "use records, arrays, setOf and mapOf",
    );
  }
  const names: string[] = [];
  const ids: number[] = [];
  for (const name in record) {
    const field = record[name];
    // A field that is undefined counts as left out.
    if (field === undefined && allowsUndefined) continue;
    names.push(name);
    ids.push(intern(field, allowsUndefined, depth));
  }
  const { kind, order } = layoutOf(names);
  const build = (): object => Object.fromEntries(names.map((name, i) => [name, valueOf(ids[i])]));
  const parts = order.map((i) => ids[i]);
  return compoundId(kind, parts, build);
}

function intern(value: unknown, allowsUndefined: boolean, depth: number): number {
  if (typeof value === "number") return integerId(value);
  if (typeof value === "object" && value !== null) {
    const id = stampOf(value);
    if (id >= 0) return id;
    if (depth > MAX_DEPTH) throw tooDeep();
    if (CURRENT in value) return intern(value[CURRENT], allowsUndefined, depth);
    return Array.isArray(value)
      ? arrayId(value, allowsUndefined, depth + 1)
      : recordId(value as Fields, allowsUndefined, depth + 1);
  }
  if (value === null || typeof value === "string" || typeof value === "boolean")
    return atomId(value);
  if (typeof value === "bigint") return bigintId(value);
  if (value !== undefined) throw new ValueError(`a ${typeof value} is not a model value`);
  if (allowsUndefined) return atomId(value);
  throw new ValueError(
    "undefined is not a value of this model's state; declare T | undefined where it may stand",
  );
}

/** Equal values, and only those, have the same id. Throws a ValueError on a non-value. */
export const idOf = (value: unknown): number => intern(value, true, 0);

/** As `idOf`, for a value whose type has no room for undefined. */
export const definedIdOf = (value: unknown): number => intern(value, false, 0);

export const valueOf = (id: number): unknown => representatives[id];

/** The one frozen value that equals `value`. */
export function canonical<T>(value: T): T {
  return valueOf(idOf(value)) as T;
}

/** Whether two values have the same contents. On records and arrays, `===` does not tell. */
export function equal<T>(a: T, b: T): boolean {
  return idOf(a) === idOf(b);
}

function areIdsAlike(a: number, b: number): boolean {
  if (a === b) return true;
  const { parts, starts } = table;
  const kindOf = (id: number): number => {
    const kind = parts[starts[id]];
    return kind === NATIVE_SET ? SET : kind === NATIVE_MAP ? MAP : kind;
  };
  const length = starts[a + 1] - starts[a];
  if (kindOf(a) !== kindOf(b) || kindOf(a) === ATOM || length !== starts[b + 1] - starts[b])
    return false;
  for (let i = 1; i < length; i++)
    if (!areIdsAlike(parts[starts[a] + i], parts[starts[b] + i])) return false;
  return true;
}

/** As `equal`, but a Set may stand for a SetOf and a Map for a MapOf, as they do in a trace or log. */
export const areAlike = (a: unknown, b: unknown): boolean => areIdsAlike(idOf(a), idOf(b));

/** The representative of the set, map or bag with these parts, which must be in canonical order. */
export function internCollection<C extends object>(
  kind: typeof SET | typeof MAP | typeof BAG,
  parts: readonly number[],
  build: () => C,
): C {
  return valueOf(compoundId(kind, parts, build)) as C;
}

/** The ids of a set's elements, or of a map's key set and then its values, as a fresh array. */
export function partIds(collection: object): number[] {
  const id = idOf(collection);
  const first = table.starts[id] + 1;
  const ids = new Array<number>(table.starts[id + 1] - first);
  for (let i = 0; i < ids.length; i++) ids[i] = table.parts[first + i];
  return ids;
}

/** The index of the element with this id in a set, or -1, by binary search. */
export function indexInSet(set: object, id: number): number {
  const own = idOf(set);
  const { parts, starts } = table;
  const first = starts[own] + 1;
  for (let low = first, high = starts[own + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    const order = compareIds(parts[middle], id);
    if (order === 0) return middle - first;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return -1;
}

function compareAtoms(a: Atom, b: Atom): number {
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return (a as string) < (b as string) ? -1 : 1;
}

/** A total order that depends on the values alone, so that every run visits a set alike. */
export function compareIds(a: number, b: number): number {
  if (a === b) return 0;
  const { parts, starts } = table;
  const kind = parts[starts[a]];
  const otherKind = parts[starts[b]];
  if (kind !== otherKind) return kindNames[kind] < kindNames[otherKind] ? -1 : 1;
  if (kind === ATOM) return compareAtoms(valueOf(a) as Atom, valueOf(b) as Atom);
  // Lexicographic, by parts.
  let i = starts[a] + 1;
  let j = starts[b] + 1;
  for (; i < starts[a + 1] && j < starts[b + 1]; i++, j++)
    if (parts[i] !== parts[j]) return compareIds(parts[i], parts[j]);
  return i < starts[a + 1] ? 1 : -1;
}

/** For each id from `first` up, whether it is one of the roots or a part of one. */
function reachable(first: number, roots: readonly number[]): Uint8Array {
  const { parts, starts, size } = table;
  const isLive = new Uint8Array(size - first);
  for (const id of roots) if (id >= first) isLive[id - first] = 1;
  for (let id = size - 1; id >= first; id--) {
    if (!isLive[id - first] || parts[starts[id]] === ATOM) continue;
    for (let i = starts[id] + 1; i < starts[id + 1]; i++)
      if (parts[i] >= first) isLive[parts[i] - first] = 1;
  }
  return isLive;
}

/** Mark and compact: drops the arena's values that the roots do not reach, and renumbers the rest. */
function compact(first: number, roots: readonly number[]): void {
  const isLive = reachable(first, roots);
  const { parts, starts, size } = table;
  const oldStarts = starts.slice(first, size + 1);
  const moved = new Int32Array(isLive.length);
  table.truncate(first);
  for (let i = 0; i < isLive.length; i++) {
    const [from, to] = [oldStarts[i], oldStarts[i + 1]];
    const value = representatives[first + i];
    const id = (moved[i] = isLive[i] ? table.size : -1);
    const isAtom = parts[from] === ATOM;
    if (!isAtom) Stamp.write(value as object, id);
    else if (id < 0) atomIds.delete(value as Atom);
    else atomIds.set(value as Atom, id);
    if (id < 0) continue;
    if (isAtom) parts[from + 1] = id;
    else
      for (let j = from + 1; j < to; j++) if (parts[j] >= first) parts[j] = moved[parts[j] - first];
    // The tuple moves down within `parts`, and so overwrites none that is yet to move.
    table.add(parts, from, to);
    representatives[id] = value;
    depths[id] = depths[first + i];
  }
  representatives.length = depths.length = table.size;
  const kinds = new Set<number>();
  for (let id = 0; id < table.size; id++) kinds.add(parts[starts[id]]);
  keepKinds(kinds);
}

/**
 * Lets a long computation free the values that it made and no longer needs. A value that any other
 * code has interned too is never freed, and keeps its id.
 */
export class Arena {
  /** How many values the table holds, in the arena or not. */
  get tableSize(): number {
    return table.size;
  }

  /** Does `work`, which must pass no value to other code before the last `collect`. */
  run<T>(work: () => T): T {
    // The values of another arena may still be in use.
    if (scratch.owner !== this) [scratch.owner, scratch.first] = [this, table.size];
    scratch.isRunning = true;
    try {
      return work();
    } finally {
      scratch.isRunning = false;
    }
  }

  /** Frees all of the arena's values but `roots` and their parts, whose ids may change. */
  collect(roots: Iterable<unknown>): void {
    this.run(() => compact(scratch.first, Array.from(roots, idOf)));
  }
}
