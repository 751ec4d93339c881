/** Reading a part of a value: `a.b` and `a[i]`. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import { BOOL, type Field, INT, type UnionType, type Variant } from "../../ir/types.js";
import {
  cases,
  elementType,
  field,
  integerOf,
  isVariant,
  literal,
  op,
  or,
} from "../terms/build.js";
import { share, unreachable } from "../terms/build.js";
import { coerce, unify } from "../terms/coerce.js";
import { asSequence } from "./collections.js";
import { asInteger, compileExpr, refuseText, refuseUnsupported } from "./expressions.js";
import { refuseUndefined } from "./nullish.js";
import { recordFrom } from "./records.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import { bare, membersOf } from "../source/syntax.js";
import { fieldNamed, identical, isText, isVoid, setType, showType } from "../types/basic.js";
import { NEVER, optionType, withoutNull } from "../types/basic.js";

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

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

/** What stands before the dot or bracket. TypeScript has checked that it is not null. */
export function compileOwner(node: Access, scope: Scope): Expr {
  const owner = compileExpr(node.expression, scope);
  if (node.questionDotToken && owner.type.kind === "option") refuseUndefined(node, "?.");
  return coerce(owner, withoutNull(owner.type));
}

/** The variants that TypeScript has not ruled out for the value at `node`. */
export function variantsAt(union: UnionType, node: ts.Node, scope: Scope): readonly Variant[] {
  const { checker } = scope;
  const whole = checker.getApparentType(
    checker.getNonNullableType(checker.getTypeAtLocation(node)),
  );
  const symbol = whole.getProperty(union.discriminant);
  const tags = symbol ? membersOf(checker.getTypeOfSymbol(symbol)) : [];
  if (tags.length > 0 && tags.every((tag) => tag.isStringLiteral()))
    return union.variants.filter((variant) => tags.some((tag) => tag.value === variant.tag));
  // A type parameter, or a type that only lists some fields.
  const needed = whole.getProperties().filter((property) => property !== symbol);
  return union.variants.filter(({ fields }) =>
    needed.every(({ name }) => fieldNamed(fields, name)),
  );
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
    const values = unify(
      scope.types,
      groups.map(({ type }) => field(value, name, type)),
    );
    const tests = groups.map(({ tags }) => or(...tags.map((tag) => isVariant(value, tag))));
    return cases(
      tests.map((test, i) => ({ test, value: values[i] })),
      values[0].type,
    );
  });
}

/** The property `name` of `base`, which is the value at `owner`. */
export function member(base: Expr, name: string, owner: ts.Node, scope: Scope): Expr {
  const { type } = base;
  if (isVoid(type)) return base;
  if (type.kind === "record") {
    const found = fieldNamed(type.fields, name);
    if (found) return field(base, name, found.type);
    // An argument for a `Partial<T>` that leaves this field out.
    const declared = scope.checker.getTypeAtLocation(owner).getProperty(name);
    if (declared && declared.flags & ts.SymbolFlags.Optional)
      return literal(null, optionType(NEVER));
  }
  if (type.kind === "union")
    return name === type.discriminant
      ? op("tagOf", scope.types.tagType(type), base)
      : unionField(base, name, variantsAt(type, owner, scope), scope);
  if (name === "size" && type.kind === "set") return op("size", INT, base);
  if (name === "size" && type.kind === "map")
    return op("size", INT, op("keys", setType(type.key), base));
  if (name === "length" && type.kind === "seq") return op("length", INT, base);
  if (name === "length" && type.kind === "tuple") return literal(type.items.length, INT);
  if (isText(type)) return refuseText(owner);
  return refuseUnsupported(owner.parent, `reading ${name} of ${showType(type)}`);
}

export function propertyAccess(node: ts.PropertyAccessExpression, scope: Scope): Expr {
  if (scope.meaningOf(node.expression)?.kind === "parameters")
    return parameter(node.name.text, node, scope);
  return member(compileOwner(node, scope), node.name.text, node.expression, scope);
}

/** Item `index` of a tuple or array. */
export function itemAt(base: Expr, index: Expr, scope: Scope): Expr {
  const known = integerOf(index);
  if (base.type.kind === "tuple" && known !== null && base.type.items[known])
    return { kind: "item", base, index: known, type: base.type.items[known] };
  const sequence = asSequence(base, scope);
  return op("at", elementType(sequence), sequence, index);
}

/** The names that a key can be, as far as TypeScript has narrowed it. */
export function keyChoices(key: Expr, node: ts.Expression, scope: Scope): readonly string[] {
  if (key.kind === "literal") return [String(key.value)];
  const parts = membersOf(scope.checker.getTypeAtLocation(node));
  const known = parts.every((part) => part.isStringLiteral() || part.isNumberLiteral());
  if (known) return parts.map((part) => String(part.value));
  if (key.type.kind === "enum") return key.type.members;
  return refuse(
    node,
    "unsupported",
    "this key is not one of a fixed list of names",
    'Give it a type such as "a" | "b", or use a MapOf.',
  );
}

export function isKey(key: Expr, name: string): Expr {
  if (key.type.kind === "enum" && !key.type.members.includes(name)) return literal(false, BOOL);
  return op("eq", BOOL, key, literal(key.type.kind === "int" ? Number(name) : name, key.type));
}

export function elementAccess(node: ts.ElementAccessExpression, scope: Scope): Expr {
  const written = bare(node.argumentExpression);
  if (scope.meaningOf(node.expression)?.kind === "parameters" && ts.isStringLiteralLike(written))
    return parameter(written.text, node, scope);
  const base = compileOwner(node, scope);
  const index = compileExpr(written, scope);
  if (isVoid(base.type)) return base;
  if (isVoid(index.type)) return index;
  if (base.type.kind === "seq" && ts.isOptionalChain(node))
    refuse(node, "undefined", "an index after ?. can give undefined", "Use at(i) for the index.");
  if (base.type.kind === "seq" || base.type.kind === "tuple")
    return itemAt(base, asInteger(index, written), scope);
  const names = isText(base.type) ? refuseText(node) : keyChoices(index, written, scope);
  if (names.length === 1) return member(base, names[0], node.expression, scope);
  return share(base, "record", (record) =>
    share(index, "key", (key) => {
      const values = unify(
        scope.types,
        names.map((name) => member(record, name, node.expression, scope)),
      );
      const all = names.map((name, i) => ({ test: isKey(key, name), value: values[i] }));
      const { type } = values[0];
      // A cast can make a number claim to be one of a few.
      if (key.type.kind === "int")
        all.push({ test: literal(true, BOOL), value: unreachable(type) });
      return cases(all, type);
    }),
  );
}
