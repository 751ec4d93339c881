/** A structural diff of two values, which names the smallest parts that differ. */
import { BagOf, MapOf, SetOf } from "../runtime/index.js";
import { showValue } from "../runtime/show.js";
import { areAlike } from "../runtime/intern.js";
import { asOwnCollection } from "../runtime/native-forms.js";

/** `before` is null for something added, and `after` for something removed. */
export interface ValueChange {
  /** Such as `in1{agent: 2}.next`. */
  readonly path: string;
  readonly before: string | null;
  readonly after: string | null;
}

type Fields = Readonly<Record<string, unknown>>;

const isRecord = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** An array that is too long to compare by eye. */
const isTable = (value: unknown): value is readonly unknown[] =>
  Array.isArray(value) && showValue(value).length > 80;

/** The elements as text, in natural sort order. */
function shownElements(set: SetOf<unknown>): string[] {
  return Array.from(set, showValue).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}

function sameFields(a: Fields, b: Fields): boolean {
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) => Object.hasOwn(b, name));
}

/** Shows a replaced record of a set as an edit, identified by its unchanged scalar fields. */
function editedElement(path: string, before: unknown, after: unknown): ValueChange[] | null {
  if (!isRecord(before) || !isRecord(after) || !sameFields(before, after)) return null;
  const kept = Object.keys(before).filter(
    (name) => typeof before[name] !== "object" && before[name] === after[name],
  );
  if (kept.length === 0) return null;
  const key = kept.map((name) => `${name}: ${showValue(before[name])}`).join(", ");
  return changesOf(before, after, `${path}{${key}}`);
}

function setChanges(path: string, before: SetOf<unknown>, after: SetOf<unknown>): ValueChange[] {
  const removed = before.difference(after);
  const added = after.difference(before);
  const single = removed.size === 1 && added.size === 1;
  return (
    (single && editedElement(path, removed.only(), added.only())) || [
      ...shownElements(removed).map((text) => ({ path, before: text, after: null })),
      ...shownElements(added).map((text) => ({ path, before: null, after: text })),
    ]
  );
}

function mapChanges(
  path: string,
  before: MapOf<unknown, unknown>,
  after: MapOf<unknown, unknown>,
): ValueChange[] {
  return [...before.keys().union(after.keys())].flatMap((key): ValueChange[] => {
    const at = `${path}[${showValue(key)}]`;
    if (!before.has(key)) return [{ path: at, before: null, after: showValue(after.get(key)) }];
    if (!after.has(key)) return [{ path: at, before: showValue(before.get(key)), after: null }];
    return changesOf(before.get(key), after.get(key), at);
  });
}

function bagChanges(path: string, before: BagOf<unknown>, after: BagOf<unknown>): ValueChange[] {
  const beyond = (bag: BagOf<unknown>, other: BagOf<unknown>): string[] =>
    Array.from(
      [...other].reduce((rest: BagOf<unknown>, one) => rest.without(one), bag),
      showValue,
    );
  return [
    ...beyond(before, after).map((text) => ({ path, before: text, after: null })),
    ...beyond(after, before).map((text) => ({ path, before: null, after: text })),
  ];
}

/** False if the records differ in their field names and in a string, which may be a union's tag. */
function isSameKind(before: Fields, after: Fields): boolean {
  const isOtherText = (name: string): boolean =>
    typeof before[name] === "string" && name in after && before[name] !== after[name];
  return sameFields(before, after) || !Object.keys(before).some(isOtherText);
}

function fieldChanges(path: string, before: Fields, after: Fields): ValueChange[] {
  return Object.keys({ ...after, ...before }).flatMap((name) =>
    changesOf(before[name], after[name], path === "" ? name : `${path}.${name}`),
  );
}

export function changesOf(first: unknown, second: unknown, path = ""): ValueChange[] {
  if (areAlike(first, second)) return [];
  const [before, after] = [first, second].map(asOwnCollection);
  if (before instanceof SetOf && after instanceof SetOf) return setChanges(path, before, after);
  if (before instanceof MapOf && after instanceof MapOf) return mapChanges(path, before, after);
  if (before instanceof BagOf && after instanceof BagOf) return bagChanges(path, before, after);
  if (isTable(before) && isTable(after) && before.length === after.length)
    return before.flatMap((row, i) => changesOf(row, after[i], `${path}[${i}]`));
  if (isRecord(before) && isRecord(after) && (path === "" || isSameKind(before, after)))
    return fieldChanges(path, before, after);
  return [{ path: path || "state", before: showValue(before), after: showValue(after) }];
}

/** Every field of a state, as additions. A long set gets a line for each element. */
export function wholeState(state: Fields): ValueChange[] {
  return Object.entries(state).flatMap(([path, field]): ValueChange[] => {
    const value = asOwnCollection(field);
    if (value === undefined) return [];
    if (value instanceof SetOf && showValue(value).length > 80)
      return shownElements(value).map((text) => ({ path, before: null, after: text }));
    return [{ path, before: "", after: showValue(value) }];
  });
}

export function showChange({ path, before, after }: ValueChange): string {
  if (before === null) return `${path} + ${after}`;
  if (after === null) return `${path} − ${before}`;
  return before === "" ? `${path} = ${after}` : `${path}: ${before} → ${after}`;
}
