/** Compiles property and element access: `a.b` and `a[i]`. */
import { ts } from "ts-morph";
import {
  at,
  bool,
  field,
  get,
  integerOf,
  isVariant,
  item,
  keysOf,
  literal,
  not,
  op,
  or,
  share,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, type Field, INT, STRING, type UnionType, type Variant } from "../../ir/types.js";
import { unionMembers } from "../source/checker.js";
import { coerce, keyLiteral, present, unifyMixed } from "../terms/coerce.js";
import { cases, textLiteral, undefinedValue, unreachable } from "../terms/placeholders.js";
import { trusting } from "../terms/throws/may-throw.js";
import { asSequence } from "./collections.js";
import { asInteger, compileExpr, refuseUnsupported } from "./expressions.js";
import { dictionaryKey } from "./object-keys.js";
import {
  comprehensionOf,
  countOf,
  isUnorderedArray,
  nonEmptyTestOf,
  withNonEmptyTest,
} from "../terms/comprehensions.js";
import { readsMutable } from "../terms/variables.js";
import { entryOrUndefined, itemOrUndefined } from "../terms/optional-lookups.js";
import { recordFrom } from "./records.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import { bare, calleeOwner, methodOf } from "../source/syntax.js";
import { fieldNamed, formOf, identical, isArray, isBottom, showType } from "../types/basic.js";
import { characterAt, isString } from "./strings.js";
import { codeUnits } from "../../ir/text.js";
import { isUntagged } from "../../ir/untagged.js";

export function parameter(name: string, at: ts.Node, scope: Scope): Expr {
  const found = fieldNamed(scope.compilation.parameters, name);
  if (!found)
    refuse(
      at,
      "model-shape",
      `the model has no parameter ${name}`,
      "Add it to the parameters' type.",
    );
  return { kind: "parameter", name, type: found.type };
}

/** The parameters as a value, for the rare function that stores or spreads them. */
export function parametersRecord(at: ts.Node, scope: Scope): Expr {
  const fields = scope.compilation.parameters.map(({ name }) => ({
    name,
    value: parameter(name, at, scope),
  }));
  return recordFrom(fields, at, scope);
}

/** The object of an access, unwrapped: TypeScript has checked that it is not null. */
export function compileOwner(node: ts.AccessExpression, scope: Scope): Expr {
  return present(compileExpr(node.expression, scope));
}

/** The variants that TypeScript has not ruled out for the value at `node`. */
export function variantsAt(union: UnionType, node: ts.Node, scope: Scope): readonly Variant[] {
  const { checker } = scope;
  const whole = checker.getApparentType(scope.typeOf(node).getNonNullableType());
  const symbol = whole.getProperty(union.discriminant);
  const tags = symbol ? unionMembers(checker.getTypeOfSymbol(symbol)) : [];
  if (tags.length > 0 && tags.every((tag) => tag.isStringLiteral()))
    return union.variants.filter((variant) => tags.some((tag) => tag.value === variant.tag));
  // A type parameter, or a type that only lists some fields.
  const needed = whole.getProperties().filter((property) => property !== symbol);
  return union.variants.filter(({ fields }) =>
    needed.every(({ name }) => fieldNamed(fields, name)),
  );
}

/** The value whose test holds first. If none holds: the last value, or a throw if `isPartial`. */
export function firstMatch(tests: Expr[], given: Expr[], scope: Scope, isPartial = false): Expr {
  const values = unifyMixed(scope.types, given, scope.compilation.state.span);
  const { type } = values[0];
  const all = tests.map((test, i) => ({ test, value: values[i] }));
  return cases(isPartial ? [...all, { test: bool(true), value: unreachable(type) }] : all, type);
}

function unionField(base: Expr, name: string, variants: readonly Variant[], scope: Scope): Expr {
  const groups: { type: Field["type"]; tags: string[] }[] = [];
  for (const { tag, fields } of variants) {
    const type = fieldNamed(fields, name)?.type;
    if (!type)
      refuse(undefined, "undefined", `a "${tag}" has no field ${name}`, "Test the tag first.");
    const group = groups.find((other) => identical(other.type, type));
    if (group) group.tags.push(tag);
    else groups.push({ type, tags: [tag] });
  }
  if (groups.length <= 1) return groups[0] ? field(base, name, groups[0].type) : unreachable();
  return share(base, "value", (value) => {
    const tests = groups.map(({ tags }) => or(...tags.map((tag) => isVariant(value, tag))));
    const values = groups.map(({ type }) => field(value, name, type));
    return firstMatch(tests, values, scope);
  });
}

/** The property `name` of `base`, which is the value at `owner`. */
export function member(base: Expr, name: string, owner: ts.Node, scope: Scope): Expr {
  const { type } = base;
  if (isBottom(type)) return base;
  if (type.kind === "record") {
    const found = fieldNamed(type.fields, name);
    if (found) return field(base, name, found.type);
    // An argument for a `Partial<T>` that leaves this field out.
    const declared = scope.typeOf(owner).getProperty(name);
    if (declared && declared.flags & ts.SymbolFlags.Optional) return undefinedValue();
  }
  if (type.kind === "union" && !type.untagged)
    return name === type.discriminant
      ? op("tagOf", scope.types.tagType(type), base)
      : unionField(base, name, variantsAt(type, owner, scope), scope);
  if (formOf(type) === "dictionary")
    return entryAt(base, textLiteral(scope.types, name, owner), owner.parent, scope);
  if (isUnorderedArray(base) ? name === "length" : name === "size" && formOf(type) === "bag")
    return withNonEmptyTest(countOf(comprehensionOf(base)), nonEmptyTestOf(base));
  if (name === "size" && type.kind === "set") return op("size", INT, base);
  if (name === "size" && type.kind === "map") return op("size", INT, keysOf(base));
  if (name === "length" && type.kind === "seq")
    return withNonEmptyTest(op("length", INT, base), nonEmptyTestOf(base));
  if (name === "length" && type.kind === "tuple") return literal(type.items.length, INT);
  if (name === "length" && isString(type))
    return op("length", INT, codeUnits(coerce(base, STRING)));
  return refuseUnsupported(owner.parent, `reading ${name} of ${showType(type)}`);
}

/** Reads an entry of an object with an index signature. A lenient read may give undefined. */
function entryAt(dictionary: Expr, given: Expr, node: ts.Node, scope: Scope): Expr {
  const key = dictionaryKey(dictionary, given);
  return scope.compilation.lenientReads.isLenient(node)
    ? entryOrUndefined(dictionary, key)
    : get(dictionary, key);
}

/** Compiles `g(s).next().done` as "the generator yields nothing". */
function isDone({ expression, name }: ts.PropertyAccessExpression, scope: Scope): Expr | null {
  if (name.text !== "done" || methodOf(expression) !== "next") return null;
  const yielded = scope.compilation.translators.yieldedBy(bare(calleeOwner(expression)), scope);
  return yielded && not(yielded.answer("any"));
}

export function propertyAccess(node: ts.PropertyAccessExpression, scope: Scope): Expr {
  const done = isDone(node, scope);
  if (done) return done;
  if (scope.resolve(node.expression)?.kind === "parameters")
    return parameter(node.name.text, node, scope);
  return member(compileOwner(node, scope), node.name.text, node.expression, scope);
}

/** Item `index` of a tuple or array. */
export function itemAt(base: Expr, index: Expr, scope: Scope): Expr {
  const known = integerOf(index);
  if (base.type.kind === "tuple" && known !== null && base.type.items[known])
    return item(base, known);
  return at(asSequence(base, scope), index);
}

/** The field names that `key` may equal, by its narrowed TypeScript type. Null if unknown. */
function knownChoices(key: Expr, node: ts.Expression, scope: Scope): readonly string[] | null {
  if (key.kind === "literal") return [String(key.value)];
  if (isUntagged(key.type)) return null;
  if (scope.compilation.mutations.escapesNarrowing && key.type.kind === "enum" && readsMutable(key))
    return key.type.members;
  const parts = unionMembers(scope.typeOf(node));
  const known = parts.every((part) => part.isStringLiteral() || part.isNumberLiteral());
  if (known) return parts.map((part) => String(part.value));
  return key.type.kind === "enum" ? key.type.members : null;
}

export function keyChoices(key: Expr, node: ts.Expression, scope: Scope): readonly string[] {
  return (
    knownChoices(key, node, scope) ??
    refuse(
      node,
      "unsupported",
      "this key is not one of a fixed list of names",
      'Give it a type such as "a" | "b", or give the record the type Record<number, T> or Record<string, T>.',
    )
  );
}

export function isKey(key: Expr, name: string): Expr {
  if (key.type.kind === "enum" && !key.type.members.includes(name)) return bool(false);
  return op("eq", BOOL, key, keyLiteral(name, key.type));
}

export function elementAccess(node: ts.ElementAccessExpression, scope: Scope): Expr {
  const written = bare(node.argumentExpression);
  if (scope.resolve(node.expression)?.kind === "parameters" && ts.isStringLiteralLike(written))
    return parameter(written.text, node, scope);
  const base = compileOwner(node, scope);
  const index = compileExpr(written, scope);
  if (isBottom(base.type)) return base;
  if (isBottom(index.type)) return index;
  if (formOf(base.type) === "dictionary") return entryAt(base, index, node, scope);
  if (isArray(base.type) || isUnorderedArray(base))
    return scope.compilation.lenientReads.isLenient(node)
      ? itemOrUndefined(asSequence(base, scope, node.expression), asInteger(index, written))
      : itemAt(base, asInteger(index, written), scope);
  if (isString(base.type))
    return characterAt(
      base,
      asInteger(index, written),
      scope.compilation.lenientReads.isLenient(node),
    );
  return memberByKey(base, index, keyChoices(index, written, scope), node.expression, scope);
}

/** Whether the key may at run time be outside the literal type that TypeScript gives it. */
export const mayBeMistyped = (key: Expr, scope: Scope): boolean =>
  key.kind !== "literal" &&
  (key.type.kind === "int" || scope.compilation.mutations.escapesNarrowing);

/** `value`, guarded by a check that the key is one of `names`, unless that is already certain. */
export function ifAmong(key: Expr, names: readonly string[], value: Expr, scope: Scope): Expr {
  const { type } = key;
  const areAll = type.kind === "enum" && type.members.every((one) => names.includes(one));
  const isConstant = names.length === 1 && key.kind === "call" && key.args.length === 0;
  if (areAll || isConstant || !mayBeMistyped(key, scope)) return value;
  return trusting(or(...names.map((name) => isKey(key, name))), value);
}

/** `base[index]`, for a record and an index that is one of `names`. */
export function memberByKey(
  base: Expr,
  index: Expr,
  names: readonly string[],
  owner: ts.Node,
  scope: Scope,
): Expr {
  const mayBeStale = scope.compilation.mutations.escapesNarrowing && index.kind !== "literal";
  if (names.length === 1 && !mayBeStale)
    return ifAmong(index, names, member(base, names[0], owner, scope), scope);
  return share(base, "record", (record) =>
    share(index, "key", (key) => {
      const values = names.map((name) => member(record, name, owner, scope));
      const tests = names.map((name) => isKey(key, name));
      // A cast can give any number a literal type.
      return firstMatch(tests, values, scope, mayBeMistyped(key, scope));
    }),
  );
}
