/** Compiles object literals to records, including spreads and computed keys. */
import { ts } from "ts-morph";
import {
  type Definition,
  ifThen,
  isVariant,
  literal,
  or,
  shared,
  withLets,
} from "../../ir/build.js";
import type { Expr, ExprOf, FieldValue } from "../../ir/expr.js";
import { hasIndexSignature, propertyNames, someMember } from "../source/checker.js";
import { refused, unreachable } from "../terms/placeholders.js";
import { firstMatch, ifAmong, isKey, keyChoices, mayBeMistyped, variantsAt } from "./access.js";
import { dictionaryLiteral, isDictionaryLiteral, refuseMethod } from "./dictionaries.js";
import { reads } from "../terms/variables.js";
import { ownKeysOf, withOwnKeys } from "../terms/own-keys.js";
import { atNamedType, projections } from "../terms/coerce.js";
import { compileCondition, compileExpr, conditional } from "./expressions.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import { bare, isBinary, keyText, memberValue, spanOf } from "../source/syntax.js";
import { isBottom, mayBeUndefined, REFUSED, showType } from "../types/basic.js";

type Fields = ReadonlyMap<string, Expr>;

/** One member of a literal, in continuation-passing style: it extends the fields so far. */
type Part = (fields: Fields, rest: (fields: Fields) => Expr) => Expr;

const spreadFields = new WeakSet<Expr>();

/** Recovers `{ ...base, f: e }` as an IR update, if the record has the type of `base`. */
export function asUpdate(record: ExprOf<"record">): Expr {
  const baseOf = ({ name, value }: FieldValue): Expr | null =>
    value.kind === "field" && value.name === name && spreadFields.has(value) ? value.base : null;
  const base = record.fields.map(baseOf).find((candidate) => candidate?.type === record.type);
  if (!base) return record;
  const fields = record.fields.filter((field) => baseOf(field) !== base);
  return fields.length === 0 ? base : { ...record, kind: "update", base, fields };
}

export function recordFrom(values: readonly FieldValue[], at: ts.Node, scope: Scope): Expr {
  const span = spanOf(at);
  const shape = values.map(({ name, value }) => ({ name, span, type: value.type }));
  const type = scope.types.recordOf(shape, span);
  const byName = new Map(values.map((value) => [value.name, value]));
  const fields = type.fields.map(({ name }) => byName.get(name) as FieldValue);
  return { kind: "record", fields, type };
}

/** Calls `build` on the fields of `base`; for a union, once for each possible variant. */
export function withFieldsOf(
  base: Expr,
  at: ts.Node,
  scope: Scope,
  build: (fields: FieldValue[]) => Expr,
): Expr {
  const { type } = base;
  if (isBottom(type)) return base;
  if (type.kind === "record") {
    const fields = projections(base, type.fields);
    for (const { value } of fields) spreadFields.add(value);
    return build(fields);
  }
  if (type.kind !== "union" || type.untagged)
    refuse(
      at,
      "unsupported",
      `a value of type ${showType(type)} cannot be spread into a record`,
      "Spread only records, and test for null first.",
    );
  const variants = variantsAt(type, at, scope);
  const built = variants.map(({ tag, fields }) => {
    const value = literal(tag, scope.types.enumOf([tag], type.span));
    return build([{ name: type.discriminant, value }, ...projections(base, fields)]);
  });
  if (built.length === 0) return unreachable();
  const values = built.map((value) => (built.length > 1 ? atNamedType(scope.types, value) : value));
  const tests = variants.map(({ tag }) => isVariant(base, tag));
  const isNarrowed = variants.length < type.variants.length;
  return firstMatch(
    tests,
    values,
    scope,
    isNarrowed && scope.compilation.mutations.escapesNarrowing,
  );
}

function computedPart(
  name: ts.ComputedPropertyName,
  given: Expr,
  lets: Definition[],
  scope: Scope,
): Part {
  const key = shared(compileExpr(name.expression, scope), "key", lets);
  if (key.type === REFUSED) return refused;
  const names = keyChoices(key, name.expression, scope);
  const isNarrowed =
    key.type.kind === "enum" ? key.type.members.length > names.length : reads(key).size > 0;
  const isUnsure =
    isNarrowed && scope.compilation.mutations.escapesNarrowing && mayBeMistyped(key, scope);
  if (names.length === 1 && !isUnsure)
    return (fields, rest) => ifAmong(key, names, rest(new Map(fields).set(names[0], given)), scope);
  const value = shared(given, "value", lets);
  return (fields, rest) => {
    const changed = new Map(fields);
    for (const choice of names) {
      const old = fields.get(choice);
      if (!old)
        refuse(
          name,
          "unsupported",
          `this key may add the field ${choice}, so the record has no fixed list of fields`,
          "Spread a record that has all of the fields first, or declare it as Record<string, T>.",
        );
      changed.set(choice, conditional(isKey(key, choice), value, old, scope));
    }
    const result = rest(changed);
    return isUnsure
      ? ifThen(or(...names.map((choice) => isKey(key, choice))), result, unreachable(result.type))
      : ifAmong(key, names, result, scope);
  };
}

/** `...(c ? a : b)` and `...(c && a)`, where the two sides may have different fields. */
function chosenSpread(node: ts.Expression, lets: Definition[], scope: Scope): Part | null {
  const isAnd = isBinary(node, "&&");
  if (scope.bound(node) || (!isAnd && !ts.isConditionalExpression(node))) return null;
  const test = isAnd ? node.left : node.condition;
  const sides = (isAnd ? [node.right] : [node.whenTrue, node.whenFalse]).map(bare);
  const fieldsOf = (side: ts.Expression): string => propertyNames(scope.typeOf(side));
  if (!isAnd && fieldsOf(sides[0]) === fieldsOf(sides[1])) return null;
  const condition = shared(compileCondition(test, scope), "chosen", lets);
  const parts = sides.map((side): Part => {
    const own: Definition[] = [];
    const part = spreadPart(side, own, scope);
    return (fields, rest) => withLets(own, part(fields, rest));
  });
  return (fields, rest) => {
    const then = parts[0](fields, rest);
    return conditional(condition, then, parts[1] ? parts[1](fields, rest) : rest(fields), scope);
  };
}

/** Whether TypeScript types the field as defined, assuming no spread sets it to undefined. */
function isTakenAsDefined(name: string, spread: ts.Node, { checker }: Scope): boolean {
  const whole = ts.findAncestor(spread.parent, ts.isObjectLiteralExpression) ?? spread;
  const field = checker.getTypeAtLocation(whole).getProperty(name);
  return !!field && !someMember(checker.getTypeOfSymbol(field), ts.TypeFlags.Undefined);
}

function spreadPart(node: ts.Expression, lets: Definition[], scope: Scope): Part {
  const chosen = chosenSpread(bare(node), lets, scope);
  if (chosen) return chosen;
  const given = compileExpr(node, scope);
  const keys = ownKeysOf(given);
  const isEmpty = given.type.kind === "record" && given.type.fields.length === 0;
  if (isEmpty) return (fields, rest) => rest(fields);
  const base = shared(atNamedType(scope.types, given), "base", lets);
  return (fields, rest) =>
    withFieldsOf(base, node, scope, (all) => {
      const more = all.filter(({ name }) => !keys || keys.includes(name) || !fields.has(name));
      const unsure = more.find(
        ({ name, value }) =>
          fields.has(name) &&
          mayBeUndefined(value.type) &&
          (!keys || isTakenAsDefined(name, node, scope)),
      );
      if (unsure)
        refuse(
          node,
          "undefined",
          `if ${unsure.name} is left out here the earlier one stays, but not if it is undefined, and a model cannot tell which`,
          `Give that field by itself, as in ${unsure.name}: b.${unsure.name} ?? a.${unsure.name}.`,
        );
      return rest(new Map([...fields, ...more.map(({ name, value }) => [name, value] as const)]));
    });
}

/** The literal's own keys, if they are all written out. */
function writtenKeys(node: ts.ObjectLiteralExpression): string[] | undefined {
  const keys = node.properties.map((member) => (member.name ? keyText(member.name) : null));
  return keys.every((key) => key !== null) ? keys : undefined;
}

function partOf(member: ts.ObjectLiteralElementLike, lets: Definition[], scope: Scope): Part {
  if (ts.isSpreadAssignment(member)) return spreadPart(member.expression, lets, scope);
  refuseMethod(member);
  const value = compileExpr(memberValue(member), scope);
  const name = keyText(member.name);
  if (name === null)
    return computedPart(member.name as ts.ComputedPropertyName, value, lets, scope);
  if (name === "__proto__")
    refuse(member, "unsupported", "__proto__ sets a prototype in JavaScript", "Rename the field.");
  return (fields, rest) => rest(new Map(fields).set(name, value));
}

export function objectLiteral(node: ts.ObjectLiteralExpression, scope: Scope): Expr {
  if (isDictionaryLiteral(node, scope)) return dictionaryLiteral(node, scope);
  const lets: Definition[] = [];
  const parts = node.properties.map((member) =>
    scope.compilation.refusals.attempt<Part>(
      member,
      () => partOf(member, lets, scope),
      () => refused,
    ),
  );
  return withOwnKeys(withLets(lets, assembled(parts, node, scope)), writtenKeys(node));
}

function assembled(parts: readonly Part[], node: ts.Node, scope: Scope): Expr {
  const from = (index: number, fields: Fields): Expr => {
    if (index < parts.length) return parts[index](fields, (more) => from(index + 1, more));
    const values = Array.from(fields, ([name, value]) => ({ name, value }));
    return recordFrom(values, node, scope);
  };
  return from(0, new Map());
}

/**
 * `Object.assign({}, a, b)` as `{ ...a, ...b }`. TypeScript gives it the type `A & B`, so this is
 * null unless each field fits the type of the one that it replaces.
 */
export function mergedRecords(call: ts.CallExpression, scope: Scope): Expr | null {
  const [{ checker }, [target, ...sources]] = [scope, call.arguments];
  if (!ts.isObjectLiteralExpression(target) || target.properties.length > 0) return null;
  const types = sources.map((source) => scope.typeOf(source));
  const isRecord = (type: ts.Type): boolean =>
    !!(type.flags & ts.TypeFlags.Object) && !hasIndexSignature(checker, type);
  if (sources.some(ts.isSpreadElement) || !types.every(isRecord)) return null;
  const fields = types.flatMap((type) => type.getProperties());
  const fits = (field: ts.Symbol, old: ts.Symbol): boolean =>
    field.name !== old.name ||
    checker.isTypeAssignableTo(checker.getTypeOfSymbol(field), checker.getTypeOfSymbol(old));
  if (!fields.every((field, i) => fields.slice(0, i).every((old) => fits(field, old)))) return null;
  const lets: Definition[] = [];
  const parts = sources.map((source) => spreadPart(source, lets, scope));
  return withLets(lets, assembled(parts, call, scope));
}
