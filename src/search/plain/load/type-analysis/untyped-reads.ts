/** Finds the field reads that TypeScript does not check, as they go through `any` or a cast. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { eachNode, isAssignment, someNode } from "../../../../support/typescript/nodes.js";
import type { FieldCheck } from "../runtime-checks/fields.js";
import { hasFlag, isDictionary, membersOf } from "../syntax.js";
import { typesOfModel } from "./model-types.js";

type Node = TypeScript.Node;
type Type = TypeScript.Type;

const SIGNS =
  /\b(any|JSON|isArray|catch|Reflect)\b|@ts-|\bObject\.(create|assign)|\b(Array|Set|Map)\(/;

/** Whether the file may have an untyped read, judging by its syntax alone. */
export function mayBeUntyped(source: TypeScript.SourceFile): boolean {
  const lacksType = (node: Node): boolean => {
    if (ts.isAssertionExpression(node)) return !ts.isConstTypeReference(node.type);
    if (!ts.isParameter(node) && !ts.isVariableDeclaration(node)) return false;
    if (node.type || node.initializer) return false;
    // A function passed to a call gets its parameters' types from the context.
    const isGiven = (up: Node): boolean | "quit" =>
      ts.isStatement(up) ? "quit" : ts.isCallExpression(up);
    return ts.isParameter(node)
      ? !ts.findAncestor(node, isGiven)
      : ts.isVariableStatement(node.parent.parent);
  };
  return SIGNS.test(source.text) || someNode(source, lacksType);
}

/** The object and the name of a read; the name is null if it is computed. */
function readAt(node: Node): [owner: Node, name: string | null] | null {
  const textOf = (key: Node): string | null => (ts.isStringLiteralLike(key) ? key.text : null);
  if (ts.isPropertyAccessExpression(node))
    return ts.isIdentifier(node.name) ? [node.expression, node.name.text] : null;
  if (ts.isElementAccessExpression(node)) return [node.expression, textOf(node.argumentExpression)];
  if (!ts.isBindingElement(node) || !ts.isObjectBindingPattern(node.parent)) return null;
  const key = node.propertyName ?? node.name;
  const name = ts.isIdentifier(key) ? key.text : textOf(key);
  return node.dotDotDotToken || name === null ? null : [node.parent, name];
}

/** Gives the check that a read needs, if any. The first of the `files` is the model's own. */
export function fieldFinder(
  checker: TypeScript.TypeChecker,
  files: readonly TypeScript.SourceFile[],
): (node: Node) => FieldCheck | null {
  const { Any, Unknown, Undefined, Void, Instantiable } = ts.TypeFlags;
  const typeOf = (node: Node): Type => checker.getTypeAtLocation(node);
  const isRecord = (type: Type): boolean => !hasFlag(type, Any) && isDictionary(type, checker);

  /** Whether the object at `node` has its type by a cast. */
  function isCast(node: Node | undefined, depth = 0): boolean {
    if (!node || depth > 20) return false;
    if (ts.isParenthesizedExpression(node)) return isCast(node.expression, depth);
    if (ts.isObjectBindingPattern(node)) return isCast(node.parent.initializer, depth);
    if (ts.isAssertionExpression(node))
      return (
        !ts.isConstTypeReference(node.type) &&
        hasFlag(typeOf(node), ts.TypeFlags.Object | ts.TypeFlags.Intersection) &&
        !isRecord(typeOf(node.expression))
      );
    const declaration =
      ts.isIdentifier(node) && checker.getSymbolAtLocation(node)?.valueDeclaration;
    return (
      !!declaration &&
      ts.isVariableDeclaration(declaration) &&
      isCast(declaration.initializer, depth + 1)
    );
  }

  const isLoose = (node: Node): boolean =>
    ts.isAssertionExpression(node)
      ? isCast(node) && !checker.isTypeAssignableTo(typeOf(node.expression), typeOf(node))
      : (ts.isParameter(node) ||
          ts.isCallExpression(node) ||
          ts.isVariableDeclaration(node) ||
          node.kind === ts.SyntaxKind.AnyKeyword) &&
        hasFlag(typeOf(node), Any);
  /** Whether the files bypass type checking anywhere, so that any read may be ill-typed. */
  const isUnsound = files.some((file) => file.text.includes("@ts-") || someNode(file, isLoose));

  const types = typesOfModel(files[0], checker).flat();
  const optional = types.flatMap((type) => {
    const variants = membersOf(type).filter(
      (one) => one.flags & ts.TypeFlags.Object && !one.isClass() && !checker.isArrayLikeType(one),
    );
    return variants
      .flatMap((one) => one.getProperties())
      .filter(
        (field) =>
          hasFlag(checker.getTypeOfSymbol(field), Undefined) ||
          variants.some((one) => !one.getProperty(field.name)),
      )
      .map(({ name }) => name);
  });
  const hasRecords = types.some(isRecord);

  const written = new Set<string | null>();
  for (const file of files)
    eachNode(file, (node) => {
      const isMember =
        ts.isObjectLiteralElement(node) || ts.isClassElement(node) || ts.isTypeElement(node);
      if (isMember && node.name && "text" in node.name) written.add(node.name.text);
      if (isAssignment(node)) written.add(readAt(node.left)?.[1] ?? null);
    });

  return (node) => {
    const [owner, name] = readAt(node) ?? [];
    if (!owner || name === undefined || ts.isPartOfTypeNode(node)) return null;
    const type = typeOf(owner).getNonNullableType();
    const field = name === null ? undefined : checker.getApparentType(type).getProperty(name);
    const isUnknown =
      hasFlag(type, Any) || (!field && !isRecord(type) && hasFlag(typeOf(node), Any));
    if (isUnknown || isCast(owner)) {
      if (name === null) return { optional: [...new Set(optional)], hasRecords };
      if (optional.includes(name)) return null;
      return isUnknown && !written.has(name) ? { anywhere: true } : {};
    }
    const isRequired =
      field &&
      !hasFlag(checker.getTypeOfSymbol(field), Any | Unknown | Undefined | Void | Instantiable);
    return isUnsound && isRequired ? {} : null;
  };
}
