import type { ts as TypeScript } from "ts-morph";
import { isIncrement, placeKey } from "../../../../support/typescript/nodes.js";
import type { Findings } from "../type-analysis/check-sites.js";
import {
  checkedFields,
  checkedIdentity,
  notedListings,
  type Strict,
  uncaughtStops,
} from "./identity.js";
import { type Operations, STRICT } from "../runtime-checks/hooks.js";

/** A call of one of the operations. An error in it is reported at `place`. */
export function operationCall(
  { factory, setSourceMapRange }: typeof TypeScript,
  name: keyof Operations,
  args: readonly TypeScript.Expression[],
  place?: TypeScript.Node,
): TypeScript.Expression {
  const callee = factory.createPropertyAccessExpression(factory.createIdentifier(STRICT), name);
  setSourceMapRange(callee.name, place);
  return setSourceMapRange(factory.createCallExpression(callee, undefined, args), place);
}

/** Rewrites a file so that its partial operations go through `strictOperationsOf(findings)`. */
export function strictOperations(
  ts: typeof TypeScript,
  findings: Findings,
): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const { claims, reads } = findings;
  const { factory, SyntaxKind } = ts;
  const strict: Strict = (name, place, ...args) => operationCall(ts, name, args, place);
  const withFields = checkedFields(ts, strict, findings);
  const laterRewrites = [checkedIdentity, uncaughtStops, notedListings].map((make) =>
    make(ts, strict),
  );

  const held = (name: TypeScript.Identifier, place: TypeScript.Node): TypeScript.Expression =>
    strict("held", place, name, factory.createStringLiteral(name.text));

  function isPlainRead(node: TypeScript.Node): boolean {
    const { parent } = node;
    if (ts.isOptionalChain(node)) return false;
    if (ts.isBinaryExpression(parent) && parent.left === node) {
      const { kind } = parent.operatorToken;
      if (kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment) return false;
      return !ts.isArrayLiteralExpression(node);
    }
    if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
      return ![SyntaxKind.PlusPlusToken, SyntaxKind.MinusMinusToken].includes(parent.operator);
    if (ts.isCallExpression(parent)) return parent.expression !== node;
    // An item of a list may be a target: `[a[i], a[j]] = [a[j], a[i]]`.
    if (ts.isArrayLiteralExpression(parent) || ts.isNonNullExpression(parent))
      return isPlainRead(parent);
    return !ts.isDeleteExpression(parent);
  }

  /** Like `isPlainRead`, but also for an optional chain. */
  function isRead(node: TypeScript.Node): boolean {
    const { parent } = node;
    const isCallee = ts.isCallExpression(parent) && parent.expression === node;
    return ts.isOptionalChain(node)
      ? !isCallee && !ts.isDeleteExpression(parent)
      : isPlainRead(node) && !isTarget(node);
  }

  /** As in `(x as Bit) = 1`, where no call may stand. */
  function isTarget(node: TypeScript.Node): boolean {
    const { parent } = node;
    if (ts.isParenthesizedExpression(parent)) return isTarget(parent);
    if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
      return !isPlainRead(node);
    return ts.isBinaryExpression(parent) && !isPlainRead(node);
  }

  /** A rest in a pattern is never the first of several. */
  function isFirstOfValue(member: TypeScript.Node): boolean {
    const { properties } = member.parent as TypeScript.ObjectLiteralExpression;
    return properties.length > 1 && properties[0] === member;
  }

  function arithmetic(node: TypeScript.BinaryExpression, place: TypeScript.Node): TypeScript.Node {
    const withRight = (name: "divisor" | "exponent"): TypeScript.Expression =>
      factory.createBinaryExpression(
        node.left,
        node.operatorToken,
        strict(name, place, node.right),
      );
    switch (node.operatorToken.kind) {
      case SyntaxKind.SlashToken:
      case SyntaxKind.SlashEqualsToken:
      case SyntaxKind.PercentToken:
      case SyntaxKind.PercentEqualsToken:
        return withRight("divisor");
      case SyntaxKind.AsteriskAsteriskToken:
      case SyntaxKind.AsteriskAsteriskEqualsToken:
        return strict("exact", place, withRight("exponent"));
      case SyntaxKind.PlusToken:
      case SyntaxKind.PlusEqualsToken:
      case SyntaxKind.MinusToken:
      case SyntaxKind.MinusEqualsToken:
      case SyntaxKind.AsteriskToken:
      case SyntaxKind.AsteriskEqualsToken:
        return strict("exact", place, node);
      case SyntaxKind.InKeyword:
        return ts.isPrivateIdentifier(node.left)
          ? node
          : strict("isIn", place, node.left, node.right);
      default:
        return node;
    }
  }

  function increment(
    node: TypeScript.PrefixUnaryExpression | TypeScript.PostfixUnaryExpression,
    place: TypeScript.Node,
  ): TypeScript.Expression {
    if (ts.isPrefixUnaryExpression(node)) return strict("exact", place, node);
    const one = factory.createNumericLiteral(1);
    const isUp = node.operator === SyntaxKind.PlusPlusToken;
    return strict("stepped", place, node, isUp ? one : factory.createPrefixMinus(one));
  }

  /** A loop that counts its passes, unless it only goes through a range or a collection. */
  function counted(node: TypeScript.Node, original: TypeScript.Node): TypeScript.Node | null {
    const { incrementor } = original as TypeScript.ForStatement;
    const isOpen =
      ts.isWhileStatement(node) ||
      ts.isDoStatement(node) ||
      (ts.isForStatement(node) && !(incrementor && isIncrement(incrementor)));
    if (!isOpen || ts.isLabeledStatement(original.parent)) return null;
    const passes = factory.createIdentifier(`${STRICT}Passes`);
    const count = strict("pass", original, factory.createPrefixIncrement(passes));
    const body = factory.createBlock([factory.createExpressionStatement(count), node.statement]);
    const loop = ts.isForStatement(node)
      ? factory.updateForStatement(node, node.initializer, node.condition, node.incrementor, body)
      : ts.isDoStatement(node)
        ? factory.updateDoStatement(node, body, node.expression)
        : factory.updateWhileStatement(node, node.expression, body);
    const zero = factory.createNumericLiteral(0);
    const declaration = factory.createVariableDeclaration(passes, undefined, undefined, zero);
    const list = factory.createVariableDeclarationList([declaration], ts.NodeFlags.Let);
    return factory.createBlock([factory.createVariableStatement(undefined, list), loop]);
  }

  /** `verdict`, checked if `fn` is a type guard that claims a literal type. */
  function guarded(
    fn: TypeScript.Node | undefined,
    verdict?: TypeScript.Expression,
  ): TypeScript.Expression | null {
    const claim = fn && ts.isFunctionLike(fn) && fn.type;
    if (!claim || !ts.isTypePredicateNode(claim) || !claims[placeKey(claim)]) return null;
    const subject = factory.createIdentifier(claim.parameterName.getText());
    const place = factory.createStringLiteral(placeKey(claim));
    return strict("guard", claim, verdict ?? factory.createTrue(), subject, place);
  }

  function withClaims(node: TypeScript.Node, original: TypeScript.Node): TypeScript.Node {
    const { parent } = original;
    if (ts.isReturnStatement(node)) {
      const result = guarded(ts.findAncestor(original, ts.isFunctionLike), node.expression);
      return result ? factory.updateReturnStatement(node, result) : node;
    }
    const isBody = "body" in parent && parent.body === original;
    if (ts.isBlock(node)) {
      // An `asserts` function says yes by ending.
      const asserts =
        isBody &&
        ts.isFunctionLike(parent) &&
        parent.type &&
        ts.isTypePredicateNode(parent.type) &&
        parent.type.assertsModifier;
      const end = asserts && guarded(parent);
      return end
        ? factory.updateBlock(node, [...node.statements, factory.createExpressionStatement(end)])
        : node;
    }
    if (!ts.isExpression(node)) return node;
    const place = placeKey(original);
    const value =
      claims[place] && !isTarget(original)
        ? strict("cast", original, node, factory.createStringLiteral(place))
        : node;
    return (isBody && guarded(parent, value)) || value;
  }

  return (context) => {
    const visit = (original: TypeScript.Node): TypeScript.Node =>
      ts.isTypeNode(original) || ts.isEnumDeclaration(original)
        ? original
        : withClaims(
            laterRewrites.reduce((node, later) => later(node, original), rewrite(original)),
            original,
          );
    const rewrite = (original: TypeScript.Node): TypeScript.Node => {
      const visited = ts.visitEachChild(original, visit, context);
      const node = isRead(original) ? withFields(visited, original) : visited;
      if (ts.isBinaryExpression(node)) return arithmetic(node, original);
      if (isIncrement(node)) return increment(node, original);
      if (ts.isSpreadAssignment(node) && isFirstOfValue(original))
        return factory.updateSpreadAssignment(node, strict("thawed", original, node.expression));
      const read = reads[placeKey(original)];
      if (read === "lenient") return node;
      if (
        read === "held" &&
        ts.isIdentifier(node) &&
        !ts.isShorthandPropertyAssignment(original.parent)
      )
        return isPlainRead(original) ? held(node, original) : node;
      if (ts.isShorthandPropertyAssignment(node) && reads[placeKey(node.name)] === "held")
        return factory.createPropertyAssignment(node.name.text, held(node.name, original));
      const isAccess = ts.isElementAccessExpression(node) || ts.isPropertyAccessExpression(node);
      if (isAccess && (read === "entry" || read === "optionalEntry") && isPlainRead(original)) {
        const key =
          "name" in node ? factory.createStringLiteral(node.name.text) : node.argumentExpression;
        return strict(read, original, node.expression, key);
      }
      if (ts.isBindingElement(node) && ts.isArrayBindingPattern(original.parent)) {
        const { dotDotDotToken, initializer = strict("short", original), name } = node;
        if (!dotDotDotToken)
          return factory.updateBindingElement(node, undefined, undefined, name, initializer);
      }
      if (ts.isElementAccessExpression(node) && isPlainRead(original))
        return strict("at", original, node.expression, node.argumentExpression);
      if (ts.isNonNullExpression(node) && isPlainRead(original))
        return strict("present", original, node.expression);
      return counted(node, original) ?? node;
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
}
