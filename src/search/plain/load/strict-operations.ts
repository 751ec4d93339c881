/**
 * Where JavaScript would go on with undefined, NaN or a rounded number, a loaded model throws.
 * These operations are partial in TLA+ and Isabelle, so no verdict may rest on such a value.
 */
import type { ts as TypeScript } from "ts-morph";
import { ValueError } from "../../../runtime/intern.js";
import { showValue } from "../../../runtime/show.js";
import { type Claims, placeKey } from "./claims.js";
import { fits, type Claim } from "./shapes.js";

/** The name under which a loaded file sees its strict operations. */
export const STRICT = "__stdform";

/** A constant that something changed would differ from the one that is compiled. */
function frozen(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)
    Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

const STRICT_OPERATIONS = Object.freeze({
  frozen,
  at(base: Record<number, unknown>, index: number): unknown {
    const item = base[index];
    if (item === undefined && Array.isArray(base))
      throw new ValueError(`index ${index} is outside an array of ${base.length}`);
    return item;
  },
  short(): never {
    throw new ValueError("the array has too few items for this pattern");
  },
  divisor(divisor: unknown): unknown {
    if (divisor === 0) throw new ValueError("division by zero");
    return divisor;
  },
  exponent(exponent: number): number {
    if (exponent < 0) throw new ValueError(`the exponent ${exponent} is negative`);
    return exponent;
  },
  exact(result: unknown): unknown {
    if (typeof result === "number" && Math.abs(result) > Number.MAX_SAFE_INTEGER)
      throw new ValueError(`${result} is too large to be an exact integer`);
    return result;
  },
  present(value: unknown): unknown {
    if (value === null || value === undefined)
      throw new ValueError(`a value marked with ! is ${value}`);
    return value;
  },
});

function held(value: unknown, { shape, text }: Claim): unknown {
  if (!fits(value, shape)) throw new ValueError(`${showValue(value)} is not of type ${text}`);
  return value;
}

function* eachHeld(values: Iterable<unknown>, claim: Claim): Generator<unknown> {
  for (const value of values) yield held(value, claim);
}

interface CastOperations {
  cast(value: unknown, place: string): unknown;
  /** `verdict` is what a type guard says of `subject`. */
  guard(verdict: unknown, subject: unknown, place: string): unknown;
}

type Operations = typeof STRICT_OPERATIONS & CastOperations;

export function strictOperationsOf(claims: Claims): Operations {
  return Object.freeze<Operations>({
    ...STRICT_OPERATIONS,
    cast(value, place) {
      const claim = claims[place];
      if (!claim.of) return held(value, claim);
      return (...args: unknown[]): unknown => {
        const result = (value as (...args: unknown[]) => Iterable<unknown>)(...args);
        return claim.of === "yields" ? eachHeld(result, claim) : held(result, claim);
      };
    },
    guard(verdict, subject, place) {
      if (verdict) held(subject, claims[place]);
      return verdict;
    },
  });
}

/** Rewrites a file so that its partial operations go through `strictOperationsOf(claims)`. */
export function strictOperations(
  ts: typeof TypeScript,
  claims: Claims,
): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const { factory, SyntaxKind } = ts;
  const strict = (
    name: keyof Operations,
    place: TypeScript.Node,
    ...args: TypeScript.Expression[]
  ): TypeScript.Expression => {
    const callee = factory.createPropertyAccessExpression(factory.createIdentifier(STRICT), name);
    ts.setSourceMapRange(callee.name, place);
    return ts.setSourceMapRange(factory.createCallExpression(callee, undefined, args), place);
  };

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

  /** As in `(x as Bit) = 1`, where no call may stand. */
  function isTarget(node: TypeScript.Node): boolean {
    const { parent } = node;
    if (ts.isParenthesizedExpression(parent)) return isTarget(parent);
    if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
      return !isPlainRead(node);
    return ts.isBinaryExpression(parent) && !isPlainRead(node);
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
      case SyntaxKind.PercentToken:
        return withRight("divisor");
      case SyntaxKind.AsteriskAsteriskToken:
        return strict("exact", place, withRight("exponent"));
      case SyntaxKind.PlusToken:
      case SyntaxKind.MinusToken:
      case SyntaxKind.AsteriskToken:
        return strict("exact", place, node);
      default:
        return node;
    }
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
        : withClaims(rewrite(original), original);
    const rewrite = (original: TypeScript.Node): TypeScript.Node => {
      const node = ts.visitEachChild(original, visit, context);
      if (ts.isBinaryExpression(node)) return arithmetic(node, original);
      if (ts.isVariableDeclaration(node) && ts.isSourceFile(original.parent.parent.parent)) {
        const { name, initializer: value } = node;
        // Wrapped, a function would lose its name.
        if (value && !ts.isFunctionLike(value)) {
          const constant = strict("frozen", value, value);
          return factory.updateVariableDeclaration(node, name, undefined, undefined, constant);
        }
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
      return node;
    };
    return (file) => ts.visitEachChild(file, visit, context);
  };
}
