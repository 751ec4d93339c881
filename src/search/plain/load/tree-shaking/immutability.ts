/** Decides which values are deeply immutable, by their types and by `Object.freeze`. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { stripped } from "../../../../support/typescript/nodes.js";
import { isConst, membersOf } from "../syntax.js";
import { isBuiltIn, type References } from "./references.js";

type Type = TypeScript.Type;

/** The name of a type that JavaScript or "stdform" declares; otherwise "". */
function builtInName(type: Type): string {
  const symbol = type.getSymbol();
  return symbol?.declarations?.some(isBuiltIn) ? symbol.name : "";
}

/** A primitive, or one of the runtime's collections, which are frozen all the way down. */
export function isImmutable(type: Type): boolean {
  const { TypeFlags: Flags } = ts;
  const primitive =
    Flags.StringLike | Flags.NumberLike | Flags.BigIntLike | Flags.BooleanLike | Flags.ESSymbolLike;
  const isOne = (one: Type): boolean =>
    one.isIntersection()
      ? one.types.some(isOne)
      : (one.flags & (primitive | Flags.Undefined | Flags.Null)) !== 0 ||
        (/^(Set|Map|Bag)Of$/.test(builtInName(one)) && !one.getProperty("prototype"));
  return membersOf(type).every(isOne);
}

/** An array, `Set` or `Map`: unlike an iterator, it is not consumed by iteration. */
export const isCollection = (type: Type, checker: TypeScript.TypeChecker): boolean =>
  membersOf(type.getNonNullableType()).every(
    (one) => checker.isTupleType(one) || /^(Readonly)?(Array|Set|Map)$/.test(builtInName(one)),
  );

/** Whether a shallow copy shares nothing that can change. */
export function isFlat(type: Type, checker: TypeScript.TypeChecker): boolean {
  const partsOf = (one: Type): readonly Type[] =>
    isCollection(one, checker)
      ? checker.getTypeArguments(one as TypeScript.TypeReference)
      : [
          ...one.getProperties().map((field) => checker.getTypeOfSymbol(field)),
          // An enum also has an index of strings.
          ...checker.getIndexInfosOfType(one).map((index) => index.type),
        ];
  return membersOf(type).every(
    (one) => isImmutable(one) || (partsOf(one).length > 0 && partsOf(one).every(isImmutable)),
  );
}

/** Whether `written` gives an immutable value, or literals under `Object.freeze` at every level. */
export function isFrozen(
  written: TypeScript.Expression,
  references: References,
  depth = 0,
): boolean {
  const node = stripped(written);
  if (isImmutable(references.checker.getTypeAtLocation(node))) return true;
  const inner = (part?: TypeScript.Expression): boolean =>
    !!part && depth < 50 && isFrozen(part, references, depth + 1);
  if (ts.isIdentifier(node)) {
    const named = references.declarationOf(node);
    return !!named && ts.isVariableDeclaration(named) && isConst(named) && inner(named.initializer);
  }
  if (!ts.isCallExpression(node) || node.expression.getText() !== "Object.freeze") return false;
  const literal = stripped(node.arguments[0] ?? node);
  if (ts.isArrayLiteralExpression(literal)) return literal.elements.every((item) => inner(item));
  return (
    ts.isObjectLiteralExpression(literal) &&
    literal.properties.every((member) =>
      ts.isPropertyAssignment(member)
        ? inner(member.initializer)
        : ts.isShorthandPropertyAssignment(member) && inner(member.name),
    )
  );
}
