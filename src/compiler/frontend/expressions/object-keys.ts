/** Compiles the operations on an object's keys: `in`, and `Object.keys`, `values` and `entries`. */
import { ts } from "ts-morph";
import {
  and,
  bool,
  collection,
  type Definition,
  hasKey,
  isNull,
  isVariant,
  literal,
  not,
  op,
  or,
  over,
  share,
  shared,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { INT, type RecordType, setType, STRING } from "../../ir/types.js";
import type { Scope } from "../scope/scope.js";
import { someMember, unionMembers } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import { spanOf } from "../source/syntax.js";
import { coerce, keyLiteral, present, requireDefined } from "../terms/coerce.js";
import { type BagComprehension, comprehensionOver, entriesOf } from "../terms/comprehensions.js";
import {
  fieldNamed,
  formOf,
  isBottom,
  isStructure,
  isText,
  mapType,
  type MapType,
  mayBeUndefined,
  missingIn,
  NEVER,
  NUMERAL,
  showType,
} from "../types/basic.js";
import { join } from "../types/join.js";
import { fitsKey } from "../types/subtyping.js";
import { isKey, member, memberByKey, variantsAt } from "./access.js";
import { compileExpr } from "./expressions.js";
import { textIn } from "../../ir/text.js";
import { isUntagged } from "../../ir/untagged.js";
import { byMember } from "./typeof.js";

/** As a key, a number and its decimal string are the same in JavaScript. */
export const asKey = (key: Expr): Expr => (key.type === NUMERAL ? { ...key, type: INT } : key);

export function dictionaryKey({ type }: Expr, key: Expr): Expr {
  const wanted = (type as MapType).key;
  if (wanted === STRING && isUntagged(key.type))
    return byMember(key, (member) => dictionaryKey({ ...key, type }, member));
  if (wanted === STRING && key.type.kind === "int")
    return coerce(isBottom(key.type) ? key : asWritten(key), STRING);
  const text = key.kind === "literal" && wanted === INT && key.value;
  const isDigits = typeof text === "string" && fitsKey(text, INT);
  return isDigits ? literal(Number(text), INT) : coerce(asKey(key), wanted);
}

/** As `dictionaryKey`, for a key that is written to. */
export function writtenKey(dictionary: Expr, given: Expr, { compilation }: Scope): Expr {
  const key = dictionaryKey(dictionary, given);
  const isOther = key.type.kind === "int" || (key.kind === "literal" && key.value !== "__proto__");
  if (!isOther && compilation.mentionsPrototype)
    refuse(
      undefined,
      "unsupported",
      'this key may be "__proto__", which sets a prototype in JavaScript',
      "Use a MapOf, or another text.",
    );
  return key;
}

/** `{ ...dictionary, [key]: value }`. */
export function withEntry(dictionary: Expr, key: Expr, value: Expr, scope: Scope): Expr {
  const old = dictionary.type as MapType;
  const isNamed = isText(key.type) && !(old.key === INT && fitsKey(textIn(key) ?? "", INT));
  const keys = isNamed ? STRING : isBottom(old.key) ? INT : old.key;
  const values = join(scope.types, [old.value, requireDefined(value).type]);
  const type = mapType(keys, values, "dictionary");
  const wide = coerce(dictionary, type);
  return op("put", type, wide, writtenKey(wide, key, scope), coerce(value, type.value));
}

/** A key as `Object.keys` returns it: always a string. */
export const asWritten = (key: Expr): Expr =>
  key.type.kind === "int" ? { ...key, type: NUMERAL } : key;

/** In the IR a field is present iff it is defined, so the model must never set it to undefined. */
function requireNeverUndefined(name: string, at: ts.Node, scope: Scope): void {
  const site = scope.compilation.undefinedAt(name);
  if (site)
    refuse(
      at,
      "undefined",
      `the field ${name} may be left out or set to undefined (line ${spanOf(site).line}), and only one of these has a key`,
      "Compare the field with undefined, or take it out with delete.",
    );
}

const hasField = (record: Expr, name: string, at: ts.Node, scope: Scope): Expr => {
  const value = member(record, name, at, scope);
  return mayBeUndefined(value.type) ? not(isNull(value)) : bool(true);
};

/** Whether the record has the field that `key` names, one of `names`. */
const hasOneOf = (record: Expr, key: Expr, names: string[], at: ts.Node, scope: Scope): Expr =>
  or(...names.map((name) => and(isKey(key, name), hasField(record, name, at, scope))));

/** Makes an element from a key and its value, which is compiled only on demand. */
export type EntryImage = (key: Expr, value: () => Expr) => Expr;

function recordEntries(
  base: Expr,
  { fields }: RecordType,
  node: ts.Node,
  scope: Scope,
  element: EntryImage,
): BagComprehension {
  const gaps = fields.filter(({ type }) => mayBeUndefined(type));
  for (const { name } of gaps) requireNeverUndefined(name, node, scope);
  const names = fields.map(({ name }) => name);
  const type = names.every((name) => fitsKey(name, INT))
    ? INT
    : scope.types.toNamed(scope.types.enumOf(names, spanOf(node)));
  const keys = collection(
    setType(type),
    names.map((name) => keyLiteral(name, type)),
  );
  const lets: Definition[] = [];
  const record = shared(base, "record", lets);
  const valueAt = (key: Expr): Expr => {
    const value = memberByKey(record, key, names, node, scope);
    return missingIn(value.type) === "undefined" ? present(value) : value;
  };
  const there =
    gaps.length > 0
      ? over("filter", "key", keys, (key) => hasOneOf(record, key, names, node, scope))
      : keys;
  const entry = (key: Expr): Expr => element(asWritten(key), () => valueAt(key));
  return comprehensionOver("key", there, entry, lets);
}

/** A comprehension of `element(key, value)` over the entries of the object at `node`. */
export function objectEntries(
  node: ts.Expression,
  scope: Scope,
  element: EntryImage,
): BagComprehension {
  const base = compileExpr(node, scope);
  const { type } = base;
  if (isBottom(type)) return comprehensionOver("key", coerce(base, setType(type)), () => base);
  if (type.kind === "record" && type.fields.length === 0)
    return entriesOf(collection(mapType(NEVER, NEVER, "dictionary"), []), (key, value) =>
      element(key, () => value),
    );
  if (type.kind === "record") return recordEntries(base, type, node, scope, element);
  if (formOf(type) === "dictionary")
    return entriesOf(base, (key, value) => element(asWritten(key), () => value));
  return refuse(
    node,
    "unsupported",
    `the keys of a ${showType(type)} are not supported`,
    "Give it a record, or use its own methods.",
  );
}

/** `key in owner`. */
export function hasMember(owner: ts.Expression, written: ts.Expression, scope: Scope): Expr {
  const [base, key] = [compileExpr(owner, scope), compileExpr(written, scope)];
  const { type } = base;
  if (isBottom(type) || isBottom(key.type)) return isBottom(type) ? base : key;
  if (formOf(type) === "dictionary") return hasKey(base, dictionaryKey(base, key));
  const name = key.kind === "literal" ? String(key.value) : null;
  const { checker } = scope;
  const isExact = unionMembers(checker.getTypeAtLocation(owner)).every((one) => {
    const field = one.getProperty(name ?? "");
    return !field || !someMember(checker.getTypeOfSymbol(field), ts.TypeFlags.Undefined);
  });
  const isOneRecord = !checker.getTypeAtLocation(owner).getNonNullableType().isUnion();
  if (type.kind === "record" && isOneRecord && (key.type.kind === "enum" || name !== null)) {
    const wanted = key.type.kind === "enum" && name === null ? key.type.members : [name as string];
    const fields = type.fields.filter((field) => wanted.includes(field.name));
    for (const field of fields)
      if (mayBeUndefined(field.type)) requireNeverUndefined(field.name, owner.parent, scope);
    const names = fields.map((field) => field.name);
    if (name !== null) return names.length > 0 ? hasField(base, name, owner, scope) : bool(false);
    return share(base, "record", (record) =>
      share(key, "key", (known) => hasOneOf(record, known, names, owner, scope)),
    );
  }
  if (name === null || !isExact || !isStructure(type))
    refuse(
      owner.parent,
      "unsupported",
      "in is supported for a record, and for a field that some records of a union have",
      "Compare the field with undefined, or use has.",
    );
  if (type.kind === "record")
    return fieldNamed(type.fields, name) ? hasField(base, name, owner, scope) : bool(false);
  if (name === type.discriminant) return bool(true);
  const { escapesNarrowing } = scope.compilation.mutations;
  const possible = escapesNarrowing ? type.variants : variantsAt(type, owner, scope);
  const having = possible.filter(({ fields }) => fieldNamed(fields, name));
  if (having.some(({ fields }) => mayBeUndefined(fieldNamed(fields, name)?.type ?? INT)))
    refuse(
      owner.parent,
      "unsupported",
      `two records with one tag differ in the field ${name}`,
      "Give each its own tag.",
    );
  return share(base, "value", (value) => or(...having.map(({ tag }) => isVariant(value, tag))));
}
