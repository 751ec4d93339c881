/** Resolves a member of a constant object, such as `Lock.rules.Enter`, to its initialiser. */
import { ts } from "ts-morph";
import { declarationOf } from "./checker.js";
import { isInModel } from "./program.js";
import { isConst, isTopLevel, keyText, uncast } from "./syntax.js";

type Written = ts.Expression | ts.MethodDeclaration;

/** Bounds the search through circular constants. */
const MAX_DEPTH = 50;

function initializerOf(declaration: ts.Declaration | undefined): ts.Expression | undefined {
  if (declaration && ts.isExportAssignment(declaration)) return declaration.expression;
  if (!declaration || !ts.isVariableDeclaration(declaration) || !isTopLevel(declaration))
    return undefined;
  return isConst(declaration) ? declaration.initializer : undefined;
}

export class ConstantMembers {
  constructor(private readonly checker: ts.TypeChecker) {}

  /** The object literal that `written` resolves to; for a model, the argument of `defineModel`. */
  literalOf(written: Written | undefined, depth = 0): ts.ObjectLiteralExpression | undefined {
    if (!written || ts.isMethodDeclaration(written) || depth > MAX_DEPTH) return undefined;
    const node = uncast(written);
    if (ts.isObjectLiteralExpression(node)) return node;
    if (ts.isCallExpression(node))
      return this.isDefineModel(node.expression)
        ? this.literalOf(node.arguments[0], depth + 1)
        : undefined;
    return this.literalOf(this.writtenAs(node, depth + 1), depth + 1);
  }

  /** The initialiser of a constant or of a member. */
  writtenAs(node: ts.Expression, depth = 0): Written | undefined {
    if (ts.isIdentifier(node)) return initializerOf(declarationOf(this.checker, node));
    if (!ts.isPropertyAccessExpression(node)) return undefined;
    const owner = this.literalOf(node.expression, depth + 1);
    if (owner) return this.memberOf(owner, node.name.text, depth + 1) ?? undefined;
    const module = declarationOf(this.checker, node.expression);
    return module && ts.isSourceFile(module) ? this.writtenAs(node.name, depth + 1) : undefined;
  }

  /** The members that are known of the object that `node` names, which is not cast. */
  membersOf(node: ts.Expression): [name: string, written: Written][] {
    const owner =
      ts.isIdentifier(node) || ts.isPropertyAccessExpression(node)
        ? this.literalOf(node)
        : undefined;
    if (!owner) return [];
    return this.checker
      .getTypeAtLocation(owner)
      .getProperties()
      .flatMap(({ name }) => {
        const written = this.memberOf(owner, name, 0);
        return written ? [[name, written]] : [];
      });
  }

  /** A computed key is known if it has a literal type, as a member of an enum does. */
  private keyOf(name: ts.PropertyName): string | null {
    if (!ts.isComputedPropertyName(name)) return keyText(name);
    const type = this.checker.getTypeAtLocation(name.expression);
    return type.isStringLiteral() || type.isNumberLiteral() ? String(type.value) : keyText(name);
  }

  /** Null if there is certainly no such member; undefined if that cannot be decided statically. */
  private memberOf(
    owner: ts.ObjectLiteralExpression,
    name: string,
    depth: number,
  ): Written | null | undefined {
    for (const member of owner.properties.toReversed()) {
      if (ts.isSpreadAssignment(member)) {
        const inner = this.literalOf(member.expression, depth + 1);
        const found = inner && this.memberOf(inner, name, depth + 1);
        if (found !== null) return found;
        continue;
      }
      const key = this.keyOf(member.name);
      if (key === null || ts.isAccessor(member)) return undefined;
      if (key !== name) continue;
      if (ts.isPropertyAssignment(member)) return member.initializer;
      return ts.isMethodDeclaration(member) ? member : member.name;
    }
    return null;
  }

  private isDefineModel(callee: ts.Expression): boolean {
    const declaration = declarationOf(this.checker, callee);
    if (!declaration || ts.getNameOfDeclaration(declaration)?.getText() !== "defineModel")
      return false;
    return !isInModel(declaration);
  }
}
