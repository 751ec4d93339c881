/** Queries to TypeScript's type checker: name resolution and the classification of types. */
import { ts } from "ts-morph";
import { isRuntimeFile } from "./program.js";
import { findAll, functionAround, type FunctionNode, isFunctionNode, uncast } from "./syntax.js";
import type { TypeName } from "../../ir/untagged.js";

export function resolveAlias(
  checker: ts.TypeChecker,
  symbol: ts.Symbol | undefined,
): ts.Symbol | undefined {
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

export function defaultExport(checker: ts.TypeChecker, file: ts.SourceFile): ts.Symbol | undefined {
  const module = checker.getSymbolAtLocation(file);
  return resolveAlias(checker, module && checker.tryGetMemberInModuleExports("default", module));
}

/** As `getSymbolAtLocation`, but `x` in `{ x }` is the variable and not the property. */
export function symbolOf(checker: ts.TypeChecker, name: ts.Node): ts.Symbol | undefined {
  return ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
}

/** The declaration of the value that a name or `a.b` refers to, through any imports. */
export function declarationOf(checker: ts.TypeChecker, name: ts.Node): ts.Declaration | undefined {
  const symbol = resolveAlias(checker, symbolOf(checker, name));
  const withBody = symbol?.declarations?.find((node) => isFunctionNode(node) && node.body);
  return withBody ?? symbol?.valueDeclaration;
}

/** The identifiers in `root` that refer to `declaration`, excluding the declaring one. */
export function usesIn(
  checker: ts.TypeChecker,
  root: ts.Node,
  declaration: ts.NamedDeclaration,
): ts.Identifier[] {
  return findAll(root, ts.isIdentifier).filter(
    (name) => name !== declaration.name && declarationOf(checker, name) === declaration,
  );
}

/** The uses of a local variable. */
export const usesOfLocal = (checker: ts.TypeChecker, variable: ts.Node): ts.Identifier[] =>
  usesIn(checker, functionAround(variable) ?? variable, variable as ts.NamedDeclaration);

/** The function node that `node` is or directly names, if any. */
export function functionAt(checker: ts.TypeChecker, node: ts.Expression): FunctionNode | undefined {
  const inner = uncast(node);
  if (isFunctionNode(inner)) return inner;
  const declaration = declarationOf(checker, inner);
  if (!declaration || isFunctionNode(declaration)) return declaration;
  const { initializer } = declaration as ts.VariableDeclaration;
  const value = initializer && !ts.isParameter(declaration) ? uncast(initializer) : undefined;
  return value && isFunctionNode(value) ? value : undefined;
}

/** The members of a union, or else the type itself. */
export function unionMembers(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** The members of the type at `node`, or of its constraint if it is a type parameter. */
export function constraintMembers(checker: ts.TypeChecker, node: ts.Node): readonly ts.Type[] {
  const type = checker.getTypeAtLocation(node);
  return unionMembers(checker.getBaseConstraintOfType(type) ?? type);
}

/** Whether the type, or a member of the union, has one of the flags. */
export const someMember = (type: ts.Type, flags: ts.TypeFlags): boolean =>
  unionMembers(type).some((member) => member.flags & flags);

export const isCallable = (type: ts.Type): boolean => type.getCallSignatures().length > 0;

export const hasIndexSignature = (checker: ts.TypeChecker, type: ts.Type): boolean =>
  checker.getIndexInfosOfType(type).length > 0;

/** The sorted property names as one string, for comparing types. */
export const propertyNames = (type: ts.Type): string =>
  String(
    type
      .getProperties()
      .map(({ name }) => name)
      .sort(),
  );

/** Whether this is a SetOf, MapOf or BagOf. Outside a draft, these are deeply immutable. */
export function isRuntimeCollection(type: ts.Type): boolean {
  const declaration = type.getSymbol()?.valueDeclaration;
  return (
    !!declaration &&
    ts.isClassDeclaration(declaration) &&
    isRuntimeFile(declaration.getSourceFile())
  );
}

const PRIMITIVE =
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.StringLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.VoidLike |
  ts.TypeFlags.Null |
  ts.TypeFlags.Never;

/** Whether a value of this type may be an object, and so may be aliased. */
export const isObjectType = (type: ts.Type): boolean =>
  unionMembers(type).some(
    (one) => !(one.isIntersection() ? one.types : [one]).some(({ flags }) => flags & PRIMITIVE),
  );

const isNamed = (type: ts.Type, names: RegExp): boolean =>
  unionMembers(type).some(
    (part) => names.test(part.getSymbol()?.name ?? "") && part.getProperty("next"),
  );

export const isGenerator = (type: ts.Type): boolean =>
  isNamed(type, /^(Generator|IterableIterator)$/);

/** Whether iterating a value of this type exhausts it. */
export const isIterator = (type: ts.Type): boolean =>
  isNamed(type, /^Generator$|Iterator(Object)?$/);

/** What `typeof` gives for a member of a union; undefined if it is missing, or not known. */
export function typeNameAt(type: ts.Type): TypeName | undefined {
  if (type.isIntersection()) {
    const names = type.types.map(typeNameAt);
    return (
      names.find((name) => name && name !== "object") ??
      (names.includes(undefined) ? undefined : "object")
    );
  }
  const { BooleanLike, NumberLike, StringLike, Object } = ts.TypeFlags;
  if (type.flags & BooleanLike) return "boolean";
  if (type.flags & NumberLike) return "number";
  if (type.flags & StringLike) return "string";
  return type.flags & Object ? "object" : undefined;
}
