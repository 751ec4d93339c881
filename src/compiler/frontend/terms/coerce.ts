/**
 * Coercion insertion: converts an expression to another type, which makes TypeScript's subtyping
 * explicit. A downcast is partial in the IR, and is requested only where TypeScript has narrowed.
 */
import {
  and,
  at,
  collection,
  fail,
  field,
  get,
  hasKey,
  ifThen,
  int,
  isNull,
  isVariant,
  item,
  keysOf,
  literal,
  op,
  or,
  over,
  share,
} from "../../ir/build.js";
import { isCheck } from "../../ir/checks.js";
import type { Expr, ExprOf, FieldValue } from "../../ir/expr.js";
import {
  BOOL,
  type Field,
  INT,
  isRecursive,
  type RecordType,
  setType,
  STRING,
  type Type,
  type UnionType,
} from "../../ir/types.js";
import { ownKeysOf, withOwnKeys } from "./own-keys.js";
import { refuse, unlessRefused } from "../source/refusals.js";
import {
  coversNames,
  fieldNamed,
  formOf,
  haveSameParts,
  identical,
  isText,
  type MapType,
  mayBeUndefined,
  NEVER,
  NUMERAL,
  REFUSED,
  showType,
  withoutNull,
} from "../types/basic.js";
import { storageFault } from "../types/storable.js";
import { fitsKey } from "../types/subtyping.js";
import { joinMixed, joinOf } from "../types/join.js";
import type { TypeTable } from "../types/table.js";
import { type Case, cases, refused, unreachable } from "./placeholders.js";
import { insteadOf, trusting } from "./throws/may-throw.js";
import { decimal } from "../../ir/text.js";
import { isUntagged, membersOf, memberType, typeNameIn, typeNameOf } from "../../ir/untagged.js";

/** The operand of each coercion, so that two in a row collapse into one, or none. */
const origins = new WeakMap<Expr, Expr>();

/** The recursive types that are being coerced, to detect a coercion that would not terminate. */
const unfolding: Type[] = [];

export function coerce(expr: Expr, to: Type): Expr {
  if (identical(expr.type, to)) return expr;
  if (!isRecursive(expr.type)) return withOwnKeys(changed(expr, to), ownKeysOf(expr));
  if (unfolding.includes(expr.type) && isRecursive(to)) return mismatch(expr.type, to);
  unfolding.push(expr.type);
  try {
    return changed(expr, to);
  } finally {
    unfolding.pop();
  }
}

function changed(expr: Expr, to: Type): Expr {
  if (expr.type === REFUSED || to === REFUSED) return refused();
  if (expr.kind === "fail") return { ...fail(expr.message, to), span: expr.span };
  if (expr.type === NUMERAL && isUntagged(withoutNull(to))) return coerce(coerce(expr, STRING), to);
  if (expr.type === NUMERAL && isText(withoutNull(to)))
    return coerce(decimal({ ...expr, type: INT }), to);
  const keyedByDigits = withDigitKeys(expr, withoutNull(to));
  if (keyedByDigits) return converted(keyedByDigits, to);
  const origin = origins.get(expr);
  if (expr.kind === "let" && !(origin && isCheck(expr.variable)))
    return { ...expr, body: coerce(expr.body, to), type: to };
  if (expr.kind === "cast") return { ...expr, value: coerce(expr.value, to), type: to };
  if (origin) return coerce(origin, to);
  const inPlace = retyped(expr, to);
  if (inPlace) return inPlace;
  if (expr.type === NEVER || to === NEVER) return unreachable(to);
  const result = converted(expr, to);
  origins.set(result, expr);
  return result;
}

/** A `Record<number, T>` with its keys as strings, if `to` is a `Record<string, T>`. */
function withDigitKeys(expr: Expr, to: Type): Expr | null {
  const { type } = expr;
  if (type.kind !== "map" || type.form !== "dictionary" || to.kind !== "map") return null;
  const isNumbered = type.key === INT || type.key === NUMERAL;
  return isNumbered && to.key.kind === "string"
    ? { ...expr, type: { ...type, key: NUMERAL } }
    : null;
}

/** Coerces the expressions to the join of their types. */
export function unify(table: TypeTable, exprs: readonly Expr[]): Expr[] {
  const type = joinOf(table, exprs);
  return exprs.map((expr) => coerce(expr, type));
}

/** As `unify`, for values of which one is chosen, so that they may be a number and a string. */
export function unifyMixed(
  table: TypeTable,
  exprs: readonly Expr[],
  span = exprs.find((expr) => expr.span)?.span,
): Expr[] {
  const types = exprs.map(({ type }) => type);
  const type = span ? joinMixed(table, types, span) : joinOf(table, exprs);
  return exprs.map((expr) => coerce(expr, type));
}

/** Widens `expr` to the model's named types, where they fit. */
export function atNamedType(table: TypeTable, expr: Expr): Expr {
  return coerce(expr, table.toNamed(expr.type));
}

/** As `coerce`, but a record that has more fields than `to` keeps them. */
export const coerceKeepingFields = (table: TypeTable, expr: Expr, to: Type): Expr =>
  unlessRefused(() => coerce(expr, to), "extra-fields") ?? atNamedType(table, expr);

/** Unwraps an option, which is partial on null. Returns any other value unchanged. */
export const present = (value: Expr): Expr => coerce(value, withoutNull(value.type));

/** As `present`, and of a union such as `"none" | Job` its object, which is partial too. */
export function objectIn(value: Expr): Expr {
  const type = withoutNull(value.type);
  const variant = isUntagged(type) && type.variants.find((one) => typeNameIn(one) === "object");
  return variant ? coerce(value, variant.fields[0].type) : present(value);
}

/** Pushes the coercion into `expr`, if its form allows that. */
function retyped(expr: Expr, to: Type): Expr | null {
  if (expr.kind === "if")
    return { ...expr, then: coerce(expr.then, to), else: coerce(expr.else, to), type: to };
  if (expr.kind === "literal") {
    if (expr.value === null) return to.kind === "option" ? literal(null, to) : unreachable(to);
    if (typeof expr.value !== "string" || !isText(to)) return null;
    const fits = to.kind !== "enum" || to.members.includes(expr.value);
    return fits ? literal(expr.value, to) : unreachable(to);
  }
  if (expr.kind === "collection") {
    if (to.kind === "tuple" && expr.type.kind !== "set" && to.items.length === expr.items.length)
      return collection(
        to,
        expr.items.map((item, i) => coerce(item, to.items[i])),
      );
    const kind = expr.type.kind === "tuple" ? "seq" : expr.type.kind;
    if (to.kind !== kind) return null;
    return collection(to, "of" in to ? expr.items.map((item) => coerce(item, to.of)) : []);
  }
  if (expr.kind === "op") return retypedOp(expr, to);
  if (expr.kind !== "bind" || expr.type.kind !== to.kind) return null;
  if (expr.binder === "flatMap") return { ...expr, body: coerce(expr.body, to), type: to };
  if (expr.binder === "map" && "of" in to)
    return { ...expr, body: coerce(expr.body, to.of), type: to };
  if (expr.binder === "toMap" && to.kind === "map" && identical(expr.variable.type, to.key))
    return { ...expr, body: coerce(expr.body, to.value), type: to };
  return null;
}

function retypedOp(expr: ExprOf<"op">, to: Type): Expr | null {
  const at = (...types: Type[]): Expr => ({
    ...expr,
    args: expr.args.map((arg, i) => (types[i] ? coerce(arg, types[i]) : arg)),
    type: to,
  });
  if (expr.op === "tagOf" && to.kind === "string") return at();
  if (expr.type.kind !== to.kind) return null;
  if (to.kind === "map") return expr.op === "put" ? at(to, to.key, to.value) : null;
  if (to.kind !== "set" && to.kind !== "seq") return null;
  if (expr.op === "insert" || expr.op === "append") return at(to, to.of);
  if (expr.op === "union" || expr.op === "concat") return at(to, to);
  if (expr.op === "replace") return at(to, expr.args[1].type, to.of);
  if (expr.op === "elements") return at({ kind: "seq", of: to.of });
  return null;
}

function converted(expr: Expr, to: Type): Expr {
  const from = expr.type;
  if (haveSameParts(from, to)) return { ...expr, type: to };
  if (to.kind === "option") {
    if (from.kind !== "option") return op("some", to, coerce(expr, to.of));
    if (from.of === NEVER) return insteadOf(expr, literal(null, to));
    if (to.of === NEVER) return trusting(isNull(expr), literal(null, to));
    return share(expr, "option", (value) =>
      ifThen(isNull(value), literal(null, to), converted(op("unwrap", from.of, value), to)),
    );
  }
  if (from.kind === "option") return coerce(op("unwrap", from.of, expr), to);
  if (formOf(from) === "unordered" && to.kind !== "map") throw storageFault(from, expr.span);
  if (isUntagged(from)) return fromUntagged(expr, to);
  if (isUntagged(to)) return toUntagged(expr, to);
  if (from.kind === "record" && to.kind === "map") return toDictionary(expr, from, to);
  if (from.kind === "map" && to.kind === "record") return fromDictionary(expr, from, to);
  if (isText(from) && isText(to)) return op("convert", to, expr);
  if ((to.kind === "set" || to.kind === "seq") && from.kind === to.kind) {
    if (from.of === NEVER) return insteadOf(expr, collection(to, []));
    if (to.of === NEVER) return emptied(expr, to);
    return { ...over("map", "x", expr, (x) => coerce(x, to.of)), type: to };
  }
  if (to.kind === "map" && from.kind === "map") {
    if ([from.key, from.value].includes(NEVER)) return insteadOf(expr, collection(to, []));
    if ([to.key, to.value].includes(NEVER)) return emptied(expr, to);
    return share(expr, "map", (map) => ({
      ...over("toMap", "key", coerce(keysOf(map), setType(to.key)), (key) =>
        coerce(get(map, keyBefore(key, map, from.key)), to.value),
      ),
      type: to,
    }));
  }
  if (from.kind === "tuple" && (to.kind === "seq" || to.kind === "tuple"))
    return share(expr, "tuple", (base) => {
      const items = from.items.map((_, index) => item(base, index));
      return retyped(collection(from, items), to) ?? mismatch(from, to);
    });
  if (from.kind === "seq" && to.kind === "tuple")
    return share(expr, "items", (seq) =>
      collection(
        to,
        to.items.map((type, i) => coerce(at(seq, int(i)), type)),
      ),
    );
  if (to.kind !== "record" && to.kind !== "union") return mismatch(from, to);
  if (from.kind === "union") return share(expr, "value", (base) => fromUnion(base, from, to));
  if (from.kind !== "record") return mismatch(from, to);
  if (expr.kind === "record") return fromFields(expr.fields, from, to);
  return share(expr, "record", (base) => fromFields(projections(base, from.fields), from, to));
}

/** Whether some value of `from`, which is no untagged union, may be a value of `to`. */
function mayBe(from: Type, to: Type): boolean {
  if (isUntagged(to)) return to.variants.some((one) => mayBe(from, memberType(one, to)));
  if (from.kind === "enum" && isText(to)) return from.members.some((text) => admits(to, text));
  return typeNameOf(from) === typeNameOf(to);
}

function fromUntagged(expr: Expr, to: Type): Expr {
  const { variants } = expr.type as UnionType;
  return share(expr, "value", (base) => {
    const kept = membersOf(base).filter(({ member }) => mayBe(member.type, to));
    if (kept.length === 0) return mismatch(expr.type, to);
    const all = kept.map(({ test, member }) => ({ test, value: coerce(member, to) }));
    // Reading a variant's field is partial already.
    const isChecked =
      kept.length === variants.length || kept[kept.length - 1].member.kind === "field";
    return isChecked ? cases(all, to) : trustedCases(all, to);
  });
}

function toUntagged(expr: Expr, to: UnionType): Expr {
  const fitting = to.variants.filter((one) => mayBe(expr.type, memberType(one, to)));
  if (fitting.length === 0) return mismatch(expr.type, to);
  const [{ tag, fields }] = fitting;
  if (fields.length > 0) {
    const [{ name, type }] = fields;
    return { kind: "variant", tag, fields: [{ name, value: coerce(expr, type) }], type: to };
  }
  const variant = (name: string): Expr => ({ kind: "variant", tag: name, fields: [], type: to });
  if (expr.kind === "literal")
    return fitting.some((one) => one.tag === expr.value)
      ? variant(String(expr.value))
      : unreachable(to);
  return share(expr, "text", (text) => {
    const all = fitting.map((one) => ({
      test: op("eq", BOOL, text, literal(one.tag, text.type)),
      value: variant(one.tag),
    }));
    const isSure = text.type.kind === "enum" && text.type.members.length === all.length;
    return isSure ? cases(all, to) : trustedCases(all, to);
  });
}

/** Coerces a collection to one of `never`, with a check that it is empty. */
function emptied(expr: Expr, to: Type): Expr {
  return trusting(op("eq", BOOL, expr, collection(expr.type, [])), collection(to, []));
}

/** Inverts the coercion of a key. If the coercion added optional fields, searches the map. */
function keyBefore(key: Expr, map: Expr, type: Type): Expr {
  const matches = (old: Expr): Expr => op("eq", BOOL, coerce(old, key.type), key);
  return (
    unlessRefused(() => coerce(key, type)) ??
    op("only", type, over("filter", "old", keysOf(map), matches))
  );
}

export const keyLiteral = (name: string, key: Type): Expr =>
  literal(key.kind === "int" ? Number(name) : name, key);

export function requireDefined(value: Expr): Expr {
  if (!mayBeUndefined(value.type)) return value;
  return refuse(
    undefined,
    "undefined",
    "a key whose value is undefined would still count among the keys",
    "Leave the key out, as with delete in update(), or store null.",
  );
}

function toDictionary(expr: Expr, from: RecordType, to: MapType): Expr {
  if (to.form !== "dictionary" || !from.fields.every(({ name }) => fitsKey(name, to.key)))
    return mismatch(from, to);
  const built = (fields: readonly FieldValue[]): Expr =>
    fields.reduce(
      (map: Expr, { name, value }) =>
        op("put", to, map, keyLiteral(name, to.key), coerce(requireDefined(value), to.value)),
      collection(to, []),
    );
  if (expr.kind === "record") return built(expr.fields);
  return share(expr, "record", (base) => built(projections(base, from.fields)));
}

/** Converts a dictionary to a record. Partial unless its keys match the record's fields. */
function fromDictionary(expr: Expr, from: MapType, to: RecordType): Expr {
  if (from.form !== "dictionary" || !to.fields.every(({ name }) => fitsKey(name, from.key)))
    return mismatch(from, to);
  return share(expr, "entries", (map) => {
    const keys = to.fields.map(({ name }) => keyLiteral(name, from.key));
    const fields = to.fields.map(({ name, type }, i) => {
      const value = coerce(get(map, keys[i]), type);
      if (!mayBeUndefined(type)) return { name, value };
      return { name, value: ifThen(hasKey(map, keys[i]), value, literal(null, type)) };
    });
    const needed = keys.filter((_, i) => !mayBeUndefined(to.fields[i].type));
    const fits = and(
      op("isSubset", BOOL, keysOf(map), collection(setType(from.key), keys)),
      op("isSubset", BOOL, collection(setType(from.key), needed), keysOf(map)),
    );
    const failure = fail(`the keys are not those of ${showType(to)}`, to);
    return ifThen(fits, { kind: "record", fields, type: to }, failure);
  });
}

export function projections(base: Expr, fields: readonly Field[]): FieldValue[] {
  return fields.map(({ name, type }) => ({ name, value: field(base, name, type) }));
}

function fitted(values: readonly FieldValue[], fields: readonly Field[]): FieldValue[] {
  const byName = new Map(values.map(({ name, value }) => [name, value]));
  return fields.map(({ name, type }) => ({
    name,
    value: coerce(byName.get(name) ?? literal(null, type), type),
  }));
}

function fromFields(
  values: readonly FieldValue[],
  from: RecordType,
  to: RecordType | UnionType,
): Expr {
  if (to.kind === "record") {
    if (!coversNames(from.fields, to.fields)) return misfit(from, from.fields, to, to.fields);
    return { kind: "record", fields: fitted(values, to.fields), type: to };
  }
  const tag = values.find(({ name }) => name === to.discriminant)?.value;
  if (!tag || !isText(tag.type)) return mismatch(from, to);
  const rest = from.fields.filter(({ name }) => name !== to.discriminant);
  const possible = to.variants.filter(
    (variant) =>
      (tag.kind === "literal" ? tag.value === variant.tag : admits(tag.type, variant.tag)) &&
      variant.fields.every(({ name, type }) => fieldNamed(rest, name) || mayBeUndefined(type)),
  );
  const all = possible.map((variant): Case => {
    if (!coversNames(rest, variant.fields)) misfit(from, rest, to, variant.fields);
    const test = op("eq", BOOL, tag, literal(variant.tag, tag.type));
    const fields = fitted(values, variant.fields);
    return { test, value: { kind: "variant", tag: variant.tag, fields, type: to } };
  });
  if (all.length === 0) return mismatch(from, to);
  const isSure =
    tag.kind === "literal" || (tag.type.kind === "enum" && tag.type.members.length === all.length);
  if (!isSure) return trustedCases(all, to);
  return all.length === 1 ? insteadOf(tag, all[0].value) : cases(all, to);
}

const admits = (type: Type, text: string): boolean =>
  type.kind !== "enum" || type.members.includes(text);

function fromUnion(base: Expr, from: UnionType, to: RecordType | UnionType): Expr {
  const { discriminant, span } = from;
  const tagField = to.kind === "record" ? fieldNamed(to.fields, discriminant) : undefined;
  const wanted = (tag: string): boolean =>
    to.kind === "union" && to.discriminant === discriminant
      ? to.variants.some((variant) => variant.tag === tag)
      : !tagField || admits(tagField.type, tag);
  const all = from.variants
    .filter(({ tag }) => wanted(tag))
    .map(({ tag, fields }) => {
      const type: Type = { kind: "enum", name: "", span, members: [tag] };
      const values = [
        { name: discriminant, value: literal(tag, type) },
        ...projections(base, fields),
      ];
      const shape = [{ name: discriminant, span, type }, ...fields];
      const record: RecordType = { kind: "record", name: from.name, span, fields: shape };
      return { test: isVariant(base, tag), value: fromFields(values, record, to) };
    });
  return all.length < from.variants.length ? trustedCases(all, to) : cases(all, to);
}

/** Cases that omit what TypeScript has ruled out, with a check that one of them applies. */
function trustedCases(all: readonly Case[], to: Type): Expr {
  return trusting(or(...all.map(({ test }) => test)), cases(all, to));
}

function misfit(from: Type, has: readonly Field[], to: Type, wants: readonly Field[]): never {
  const extra = has.filter(({ name }) => !fieldNamed(wants, name)).map(({ name }) => name);
  if (extra.length === 0) return mismatch(from, to);
  return refuse(
    undefined,
    "extra-fields",
    `this value has ${extra.join(", ")}, which ${showType(to)} lacks but JavaScript would keep`,
    "Build a new record with just the fields that are wanted.",
  );
}

function mismatch(from: Type, to: Type): never {
  return refuse(
    undefined,
    "mixed-types",
    `a value of type ${showType(from)} is used where ${showType(to)} is wanted`,
    "Give both the same declared type.",
  );
}
