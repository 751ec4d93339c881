/** Object literals, with spread and computed keys. */
import { ts } from "ts-morph";
import type { Expr, ExprOf, FieldValue } from "../../ir/expr.js";
import { isKey, keyChoices, variantsAt } from "./access.js";
import {
  cases,
  type Definition,
  ifThen,
  isVariant,
  literal,
  shared,
  withLets,
} from "../terms/build.js";
import { refused, unreachable } from "../terms/build.js";
import { projections, settled, unify } from "../terms/coerce.js";
import { compileExpr } from "./expressions.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import { keyText, spanOf } from "../source/syntax.js";
import { isVoid, REFUSED, showType } from "../types/basic.js";

type Fields = ReadonlyMap<string, Expr>;

/** One member of a literal: it changes the fields so far, and hands them on. */
type Part = (fields: Fields, rest: (fields: Fields) => Expr) => Expr;

const spreadFields = new WeakSet<Expr>();

/** `{ ...base, f: e }` as an update, if it ended up with the type of `base`. */
export function asUpdate(record: ExprOf<"record">): Expr {
  const baseOf = ({ name, value }: FieldValue): Expr | null =>
    value.kind === "field" && value.name === name && spreadFields.has(value) ? value.base : null;
  const base = record.fields.map(baseOf).find((candidate) => candidate?.type === record.type);
  if (!base) return record;
  const fields = record.fields.filter((field) => baseOf(field) !== base);
  return fields.length === 0 ? base : { ...record, kind: "update", base, fields };
}

export function recordFrom(values: readonly FieldValue[], at: ts.Node, scope: Scope): Expr {
  if (values.length === 0)
    refuse(at, "unsupported-type", "a record needs a field", "Use null for a value with no parts.");
  const span = spanOf(at);
  const shape = values.map(({ name, value }) => ({ name, span, type: value.type }));
  const type = scope.types.recordOf(shape, span);
  const byName = new Map(values.map((value) => [value.name, value]));
  const fields = type.fields.map(({ name }) => byName.get(name) as FieldValue);
  return { kind: "record", fields, type };
}

/** Builds a value from the fields of `base`, once for each variant that it can be. */
export function withFieldsOf(
  base: Expr,
  at: ts.Node,
  scope: Scope,
  build: (fields: FieldValue[]) => Expr,
): Expr {
  const { type } = base;
  if (isVoid(type)) return base;
  if (type.kind === "record") {
    const fields = projections(base, type.fields);
    for (const { value } of fields) spreadFields.add(value);
    return build(fields);
  }
  if (type.kind !== "union")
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
  const values = unify(
    scope.types,
    built.map((value) => (built.length > 1 ? settled(scope.types, value) : value)),
  );
  const all = variants.map(({ tag }, i) => ({ test: isVariant(base, tag), value: values[i] }));
  return values.length > 0 ? cases(all, values[0].type) : unreachable();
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
  if (names.length === 1) return (fields, rest) => rest(new Map(fields).set(names[0], given));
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
          "Spread a record that has all of the fields first, or use a MapOf.",
        );
      const [then, otherwise] = unify(scope.types, [value, old]);
      changed.set(choice, ifThen(isKey(key, choice), then, otherwise));
    }
    return rest(changed);
  };
}

function partOf(member: ts.ObjectLiteralElementLike, lets: Definition[], scope: Scope): Part {
  if (ts.isSpreadAssignment(member)) {
    const base = shared(settled(scope.types, compileExpr(member.expression, scope)), "base", lets);
    return (fields, rest) =>
      withFieldsOf(base, member.expression, scope, (more) =>
        rest(new Map([...fields, ...more.map(({ name, value }) => [name, value] as const)])),
      );
  }
  if (!ts.isPropertyAssignment(member) && !ts.isShorthandPropertyAssignment(member))
    refuse(
      member,
      "function-value",
      "a record cannot have a method",
      "Write a function that takes it.",
    );
  const value = compileExpr(
    ts.isPropertyAssignment(member) ? member.initializer : member.name,
    scope,
  );
  const name = keyText(member.name);
  if (name === null)
    return computedPart(member.name as ts.ComputedPropertyName, value, lets, scope);
  if (name === "__proto__")
    refuse(member, "unsupported", "__proto__ sets a prototype in JavaScript", "Rename the field.");
  return (fields, rest) => rest(new Map(fields).set(name, value));
}

export function objectLiteral(node: ts.ObjectLiteralExpression, scope: Scope): Expr {
  const lets: Definition[] = [];
  const parts = node.properties.map((member) =>
    scope.compilation.refusals.attempt<Part>(
      member,
      () => partOf(member, lets, scope),
      () => refused,
    ),
  );
  const from = (index: number, fields: Fields): Expr =>
    index < parts.length
      ? parts[index](fields, (more) => from(index + 1, more))
      : recordFrom(
          Array.from(fields, ([name, value]) => ({ name, value })),
          node,
          scope,
        );
  return withLets(lets, from(0, new Map()));
}
