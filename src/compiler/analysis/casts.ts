/**
 * Turns a type cast in the IR into the run-time test that it stands for. Also strips a model of its
 * casts and of code that is kept only because it may throw, for outputs that omit both.
 */
import {
  at,
  bool,
  collection,
  elementType,
  fail,
  forAll,
  int,
  isVariant,
  ite,
  item,
  junction,
  keysOf,
  lengthOf,
  literal,
  op,
  select,
  use,
  withLet,
} from "../ir/build.js";
import type { Allowed, Expr, ExprOf, Variable } from "../ir/expr.js";
import type { ModelIR } from "../ir/model.js";
import { mapModel } from "./map-model.js";
import { BOOL, type Field, setType } from "../ir/types.js";
import { mapChildren } from "../ir/walk.js";
import { isCheck, stepsWithoutChecks } from "../ir/checks.js";
import { isUntagged, membersOf } from "../ir/untagged.js";

const allOf = (parts: Expr[]): Expr => junction("and", parts);
const anyOf = (parts: Expr[]): Expr => junction("or", parts);

function each(domain: Expr, allowed: Allowed): Expr {
  const variable = { name: "e", type: elementType(domain) };
  return forAll(variable, domain, isAllowed(use(variable), allowed));
}

function isOneOf(value: Expr, values: readonly unknown[]): Expr {
  const { type } = value;
  const fits = (one: unknown): one is boolean | number | string =>
    type.kind === "enum"
      ? type.members.includes(one as string)
      : type.kind === { boolean: "bool", number: "int", string: "string" }[typeof one as string];
  const items = values.filter(fits).map((one) => literal(one, type));
  if (items.length === 0) return bool(false);
  return op("has", BOOL, collection(setType(type), items), value);
}

function hasFields(
  base: Expr,
  fields: readonly Field[],
  wanted: ReadonlyMap<string, Allowed>,
): Expr[] {
  return fields.flatMap(({ name, type }) => {
    const allowed = wanted.get(name);
    return allowed ? [isAllowed(select(base, name, type), allowed)] : [];
  });
}

function itemIsAllowed(base: Expr, index: number, allowed: Allowed): Expr {
  const { type } = base;
  if (type.kind === "tuple")
    return index < type.items.length ? isAllowed(item(base, index), allowed) : bool(true);
  if (type.kind !== "seq") return bool(false);
  const position = int(index);
  return anyOf([op("le", BOOL, lengthOf(base), position), isAllowed(at(base, position), allowed)]);
}

/** The condition under which a cast of `value` has a value. It may use `value` many times. */
export function isAllowed(value: Expr, allowed: Allowed): Expr {
  const { type } = value;
  if (allowed.kind === "any") return bool(true);
  if (allowed.kind === "oneOf")
    return anyOf(allowed.options.map((option) => isAllowed(value, option)));
  if (type.kind === "option") {
    const isNull = op("isNull", BOOL, value);
    const inner = isAllowed(op("unwrap", type.of, value), allowed);
    return allowed.kind === "values" && allowed.values.includes(null)
      ? anyOf([isNull, inner])
      : allOf([op("not", BOOL, isNull), inner]);
  }
  if (isUntagged(type) && allowed.kind !== "notNull")
    return anyOf(
      membersOf(value).map(({ test, member }) => allOf([test, isAllowed(member, allowed)])),
    );
  switch (allowed.kind) {
    case "notNull":
      return bool(true);
    case "values":
      return isOneOf(value, allowed.values);
    case "elements":
      if (type.kind === "tuple")
        return allOf(type.items.map((_, i) => itemIsAllowed(value, i, allowed.of)));
      if (type.kind === "map") return each(keysOf(value), allowed.of);
      return "of" in type ? each(value, allowed.of) : bool(false);
    case "items":
      return allOf(allowed.items.map((one, i) => itemIsAllowed(value, i, one)));
    case "entries":
      if (type.kind === "record") {
        const wanted = new Map(type.fields.map(({ name }) => [name, allowed.value]));
        return allOf(hasFields(value, type.fields, wanted));
      }
      if (type.kind !== "map") return bool(false);
      return allOf([
        each(keysOf(value), allowed.key),
        each(op("values", setType(type.value), value), allowed.value),
      ]);
    case "fields": {
      const fields = new Map(allowed.fields);
      if (type.kind === "record") return allOf(hasFields(value, type.fields, fields));
      if (type.kind !== "union") return bool(false);
      const tags = fields.get(type.discriminant);
      const variants = type.variants.filter(
        ({ tag }) => tags?.kind !== "values" || tags.values.includes(tag),
      );
      const cases = variants.map(({ tag, fields: own }) =>
        allOf([isVariant(value, tag), ...hasFields(value, own, fields)]),
      );
      return anyOf(cases);
    }
  }
}

/** Lowers the cast to a test and a `fail`. */
export function spelledOut({ value, allowed, message, type, span }: ExprOf<"cast">): Expr {
  const variable: Variable = { name: "cast", type };
  const thrown = { ...fail(message, type), span };
  const checked = (then: Expr): Expr => ({ ...ite(isAllowed(then, allowed), then, thrown), span });
  if (value.kind === "variable") return checked(value);
  return { ...withLet(variable, value, checked(use(variable))), span };
}

/** The expression without its checks, and with each cast replaced by its operand. */
export function uncast(node: Expr): Expr {
  if (node.kind === "let" && isCheck(node.variable)) return uncast(node.body);
  return node.kind === "cast" ? uncast(node.value) : mapChildren(node, uncast);
}

export const withoutCasts = (ir: ModelIR): ModelIR => stripped(ir, uncast);

/** The model without the checks among its steps, and with `strip` applied to each expression. */
export function stripped(ir: ModelIR, strip: (expr: Expr) => Expr): ModelIR {
  return mapModel(ir, strip, (steps) => stepsWithoutChecks(steps, strip));
}
