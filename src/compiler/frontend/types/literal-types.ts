/** Extracts the constraints a TypeScript type adds to its IR type: literal numbers and booleans. */
import { ts } from "ts-morph";
import type { Allowed } from "../../ir/expr.js";
import { isRuntimeCollection, unionMembers } from "../source/checker.js";
import { MAX_TYPE_DEPTH } from "../source/limits.js";

export const ANY: Allowed = { kind: "any" };
const NOT_NULL: Allowed = { kind: "notNull" };

type Literal = boolean | number | string | null;

export interface LiteralContext {
  readonly checker: ts.TypeChecker;
  /** Whether to list string literals, which are otherwise left to the IR's enums. */
  readonly withText?: boolean;
  /** The types with which a type parameter is instantiated. */
  readonly instancesOf?: (parameter: ts.Type) => readonly ts.Type[] | undefined;
}

/** Whether `allowed` rules out more than null. */
function restricts(allowed: Allowed): boolean {
  switch (allowed.kind) {
    case "any":
    case "notNull":
      return false;
    case "values":
      return allowed.values.some((value) => value !== null);
    case "elements":
      return restricts(allowed.of);
    case "items":
      return allowed.items.some(restricts);
    case "entries":
      return restricts(allowed.key) || restricts(allowed.value);
    case "fields":
      return allowed.fields.some(([, field]) => restricts(field));
    case "oneOf":
      return !allowed.options.includes(NOT_NULL) && allowed.options.some(restricts);
  }
}

function coreOf(type: ts.Type): ts.Type {
  const parts = type.isIntersection() ? type.types : [];
  const others = parts.filter(({ flags }) => !(flags & ts.TypeFlags.Object));
  return others.find(({ flags }) => flags & ts.TypeFlags.Literal) ?? others[0] ?? type;
}

function literalOf(type: ts.Type, checker: ts.TypeChecker): Literal | undefined {
  if (type.isNumberLiteral() || type.isStringLiteral()) return type.value;
  if (type.flags & ts.TypeFlags.BooleanLiteral) return checker.typeToString(type) === "true";
  return type.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined) ? null : undefined;
}

/**
 * `ANY` if the type admits every value of its IR type. `exact` is set within a union of records or
 * tuples, where any part may be the discriminant; `open` lists the enclosing types.
 */
export function allowedBy(
  type: ts.Type,
  context: LiteralContext,
  exact = false,
  open: readonly ts.Type[] = [],
): Allowed {
  if (open.includes(type) || open.length > MAX_TYPE_DEPTH) return ANY;
  const { checker } = context;
  const members = unionMembers(type).map(coreOf);
  const literals = members.map((member) => literalOf(member, checker));
  const rest = members.filter((_, i) => literals[i] === undefined);
  const isExact = exact || rest.length > 1;
  const inner = (part: ts.Type): Allowed => allowedBy(part, context, isExact, [...open, type]);
  const options = rest.map((member) => structure(member, context, inner));
  const values = literals.filter((value) => value !== undefined);
  const isWhole =
    (values.includes(true) && values.includes(false)) ||
    (!exact && !context.withText && values.some((value) => typeof value === "string"));
  const listed = isWhole ? values.filter((value) => value === null) : values;
  if (isWhole) options.push(NOT_NULL);
  if (listed.length > 0) options.unshift({ kind: "values", values: listed });
  const allowed: Allowed = options.length === 1 ? options[0] : { kind: "oneOf", options };
  return options.includes(ANY) || !(exact || restricts(allowed)) ? ANY : allowed;
}

function structure(
  type: ts.Type,
  context: LiteralContext,
  inner: (part: ts.Type) => Allowed,
): Allowed {
  const { checker } = context;
  if (type.flags & ts.TypeFlags.Instantiable) {
    const bound = checker.getBaseConstraintOfType(type);
    const options = (context.instancesOf?.(type) ?? (bound ? [bound] : [])).map(inner);
    if (options.length === 0 || options.includes(ANY)) return ANY;
    return options.length === 1 ? options[0] : { kind: "oneOf", options };
  }
  if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Never)) return ANY;
  if (!(type.flags & ts.TypeFlags.Object) && !type.isIntersection()) return NOT_NULL;
  const parts = (): Allowed[] => checker.getTypeArguments(type as ts.TypeReference).map(inner);
  if (checker.isArrayType(type)) return { kind: "elements", of: parts()[0] };
  if (checker.isTupleType(type)) {
    const { target } = type as ts.TupleTypeReference;
    const items = parts().slice(0, target.elementFlags.length);
    if (!(target.combinedFlags & ts.ElementFlags.Variable)) return { kind: "items", items };
    return { kind: "elements", of: inner(type.getNumberIndexType() ?? checker.getAnyType()) };
  }
  const declaration = type.getSymbol()?.declarations?.[0];
  if (isRuntimeCollection(type)) {
    if (["SetOf", "BagOf"].includes(type.symbol.name)) return { kind: "elements", of: parts()[0] };
    if (type.symbol.name !== "MapOf") return NOT_NULL;
    const [key, value] = parts();
    return { kind: "entries", key, value };
  }
  if (declaration?.getSourceFile().isDeclarationFile && !ts.isMappedTypeNode(declaration))
    return NOT_NULL;
  const [index] = checker.getIndexInfosOfType(type);
  if (index) return { kind: "entries", key: ANY, value: inner(index.type) };
  const fields = type
    .getProperties()
    .map((field) => [field.name, inner(checker.getTypeOfSymbol(field))] as const);
  return { kind: "fields", fields: fields.filter(([, allowed]) => allowed !== ANY) };
}
