/** Compiles an expression by its syntax. Types are synthesised bottom-up; the consumer coerces. */
import { ts } from "ts-morph";
import { checksOfLog } from "./log-arguments.js";
import { dropsLog } from "../scope/logs.js";
import { bool, ifThen, int, literal } from "../../ir/build.js";
import { allowsMissing } from "../source/contexts.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL, INT, isBigint, type Type } from "../../ir/types.js";
import { FUNCTION_AS_VALUE, STORED_FUNCTION } from "../source/mistakes.js";
import { refused, textLiteral, undefinedValue } from "../terms/placeholders.js";
import { insteadOf } from "../terms/throws/may-throw.js";
import { elementAccess, parametersRecord, propertyAccess } from "./access.js";
import { readsMutable } from "../terms/variables.js";
import { readPath } from "./access-paths.js";
import { truthOf } from "./truthiness.js";
import { compileCall, consumed, inspectArguments } from "./calls.js";
import { withKeysChecked } from "../scope/cast-checks.js";
import { coerce, unifyMixed } from "../terms/coerce.js";
import { arrayLiteral } from "./collections.js";
import { MAX_EXPRESSIONS } from "../source/limits.js";
import { bigintLiteral } from "./integers.js";
import { isUnopenedChain, optionalChain } from "./nullish.js";
import { binary, prefix } from "./operators.js";
import { objectLiteral } from "./records.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { rewriteOf, syntaxName } from "../source/rewrites.js";
import type { Resolved, Scope } from "../scope/scope.js";
import { bare, isTopLevel, isUndefined, spanOf } from "../source/syntax.js";
import { NEVER, optionType, REFUSED, showType } from "../types/basic.js";
import { noteOperand, withOperands, withThrowsOf } from "./evaluated-operands.js";
import { cast, nonNull } from "./type-assertions.js";
import { isString, template } from "./strings.js";
import { uninherited } from "./built-keys.js";
import { narrowedMember, typeName } from "./typeof.js";

/** Does not throw on a refusal: it reports it and returns a placeholder that fits any type. */
export function compileExpr(node: ts.Expression, scope: Scope): Expr {
  const { compilation } = scope;
  if (++compilation.expressions > MAX_EXPRESSIONS)
    compilation.refusals.stop(
      node,
      "limit",
      `the model has more than ${MAX_EXPRESSIONS} expressions once its local functions are expanded`,
      "Move local functions that are called many times to the top of the file.",
    );
  const inner = bare(node);
  const isComma =
    ts.isBinaryExpression(inner) && inner.operatorToken.kind === ts.SyntaxKind.CommaToken;
  if (isComma && dropsLog(bare(inner.left), scope))
    return noteOperand(
      inner,
      withThrowsOf(checksOfLog(bare(inner.left), scope), compileExpr(inner.right, scope), scope),
    );
  return compilation.refusals.attempt(
    inner,
    () => {
      // A chain with `?.` is compiled again once its base is unwrapped, which records its operands.
      const whole = isUnopenedChain(inner, scope) ? null : inner;
      const [value, operands] = withOperands(whole, scope, () =>
        narrowed(translate(inner, scope), inner, scope),
      );
      if (value.type === REFUSED) compilation.refusals.met++;
      if (!value.span) Object.assign(value, { span: spanOf(inner) });
      return noteOperand(inner, withThrowsOf(operands, value, scope));
    },
    () => (inspectArguments(inner, scope), refused()),
  );
}

/** Compiles `node` and coerces it to `type`, which TypeScript has checked it against. */
export function compileAs(node: ts.Expression, type: Type, scope: Scope): Expr {
  const expr = compileExpr(node, scope);
  return scope.compilation.refusals.attempt(node, () => coerce(expr, type), refused);
}

export function asCondition(expr: Expr, at: ts.Node): Expr {
  const truth = coerce(truthOf(expr, at), BOOL);
  return truth.kind === "literal" ? insteadOf(expr, truth) : truth;
}

export function compileCondition(node: ts.Expression, scope: Scope): Expr {
  const expr = compileExpr(node, scope);
  return scope.compilation.refusals.attempt(node, () => asCondition(expr, node), refused);
}

/** `condition ? then : otherwise`, at the join of the two types. */
export function conditional(condition: Expr, then: Expr, otherwise: Expr, scope: Scope): Expr {
  const [a, b] = unifyMixed(scope.types, [then, otherwise]);
  return ifThen(condition, a, b);
}

export function asInteger(expr: Expr, at: ts.Node): Expr {
  if (isString(expr.type))
    refuse(
      at,
      "string-operation",
      "a string is used as a number",
      "Turn it into a number first, as in Number(text).",
    );
  if (expr.type.kind === "int") return isBigint(expr.type) ? expr : coerce(expr, INT);
  const message = `a value of type ${showType(expr.type)} is used as a number`;
  return refuse(
    at,
    "mixed-types",
    message,
    "Turn it into a number first, as in Number(flag) or x ?? 0.",
  );
}

export function compileInteger(node: ts.Expression, scope: Scope): Expr {
  return asInteger(compileExpr(node, scope), node);
}

function mayBeNull(type: ts.Type): boolean {
  if (type.isUnion()) return type.types.some(mayBeNull);
  if (type.isIntersection()) return type.types.every(mayBeNull);
  const { Null, Undefined, Any, Unknown, Never, Instantiable } = ts.TypeFlags;
  return (type.flags & (Null | Undefined | Any | Unknown | Never | Instantiable)) !== 0;
}

/** Narrowing changes the IR type only of an option, and of a union such as `number | "none"`. */
function narrowed(expr: Expr, node: ts.Expression, scope: Scope): Expr {
  const bound = scope.bound(node);
  if (bound?.kind === "value" && bound.isNarrowed) return expr;
  return narrowedMember(unwrapped(expr, node, scope), node, scope);
}

function unwrapped(expr: Expr, node: ts.Expression, scope: Scope): Expr {
  if (expr.type.kind !== "option") return expr;
  const { lenientReads } = scope.compilation;
  // TypeScript's narrowing ignores failed lookups and assignments made by callbacks.
  const use = lenientReads.holderUse(node);
  const isDoubtful = ts.isOptionalChain(node) || readsMutable(expr);
  if (lenientReads.isLenient(node) && !ts.isOptionalChain(node)) return expr;
  if (use ? use === "optional" : isDoubtful && allowsMissing(node, scope.checker)) return expr;
  const type = scope.typeOf(node);
  if (type === scope.checker.getAnyType())
    refuse(
      node,
      "unsupported-type",
      "any hides that this can be null",
      "Replace any with the real type.",
    );
  return mayBeNull(type) ? expr : coerce(expr, expr.type.of);
}

function translate(node: ts.Expression, scope: Scope): Expr {
  const given = scope.lookup(node);
  if (given?.kind === "value") return given.value;
  if (given?.kind === "path") return readPath(given, node, scope);
  if (isUndefined(node)) return undefinedValue();
  if (isUnopenedChain(node, scope)) return optionalChain(node, scope);
  const resolved = scope.resolve(node);
  if (resolved) return valueOf(resolved, node, scope);
  if (ts.isNumericLiteral(node)) return numberLiteral(Number(node.text), node);
  if (ts.isBigIntLiteral(node)) return bigintLiteral(node);
  if (ts.isStringLiteralLike(node)) return textLiteral(scope.types, node.text, node);
  if (ts.isTemplateExpression(node)) return uninherited(template(node, scope), scope);
  if (ts.isPropertyAccessExpression(node)) return propertyAccess(node, scope);
  if (ts.isElementAccessExpression(node)) return elementAccess(node, scope);
  if (ts.isCallExpression(node)) return compileCall(node, scope);
  if (ts.isNewExpression(node)) return scope.compilation.translators.construction(node, scope);
  if (ts.isBinaryExpression(node)) return binary(node, scope);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node))
    return prefix(node, scope);
  requireNoFunctions(node, scope);
  if (ts.isObjectLiteralExpression(node))
    return withKeysChecked(objectLiteral(node, scope), node, scope);
  if (ts.isArrayLiteralExpression(node)) return arrayLiteral(node, scope);
  if (ts.isTypeOfExpression(node))
    return typeName(compileExpr(node.expression, scope), node, scope);
  if (ts.isAssertionExpression(node)) return cast(node, scope);
  if (ts.isNonNullExpression(node)) return nonNull(node, scope);
  if (ts.isConditionalExpression(node)) {
    const condition = compileCondition(node.condition, scope);
    const then = compileExpr(node.whenTrue, scope);
    return conditional(condition, then, compileExpr(node.whenFalse, scope), scope);
  }

  switch (node.kind) {
    case ts.SyntaxKind.TrueKeyword:
      return bool(true);
    case ts.SyntaxKind.FalseKeyword:
      return bool(false);
    case ts.SyntaxKind.NullKeyword:
      return literal(null, optionType(NEVER));
    case ts.SyntaxKind.DeleteExpression:
      return refuseMutation(node);
    case ts.SyntaxKind.YieldExpression:
      return refuse(node, "unsupported", "yield has no value", "Make it a statement of its own.");
    default:
      return refuseUnsupported(node, syntaxName(node, "this kind of expression"));
  }
}

/** Refuses a record or array of functions once, and as a whole, so that no call of one echoes it. */
function requireNoFunctions(node: ts.Expression, scope: Scope): void {
  const members = ts.isObjectLiteralExpression(node)
    ? node.properties.map((one) => (ts.isPropertyAssignment(one) ? one.initializer : one))
    : ts.isArrayLiteralExpression(node)
      ? node.elements
      : [];
  const first = members.find(
    (one) =>
      ts.isMethodDeclaration(one) ||
      scope.resolve(ts.isShorthandPropertyAssignment(one) ? one.name : (one as ts.Expression))
        ?.kind === "function",
  );
  if (first) refuse(first, ...STORED_FUNCTION);
}

export function refuseUnsupported(at: ts.Node, what: string, hint = rewriteOf(at)): never {
  return refuse(at, "unsupported", `${what} is not supported`, hint);
}

export function refuseMutation(at: ts.Node): never {
  return refuse(
    at,
    "mutation",
    "a change cannot be made at this place in an expression",
    "Make it a statement of its own, or name its result with const.",
  );
}

export function numberLiteral(value: number, node: ts.Node): Expr {
  if (Number.isFinite(value) && !Number.isInteger(value))
    refuse(
      node,
      "fraction",
      `${value} is not an integer`,
      "Use integers: cents in place of dollars, n * 10 > m * 8 for n > m * 0.8, and Math.floor((n * 8) / 10) for Math.floor(n * 0.8).",
    );
  if (!Number.isSafeInteger(value))
    refuse(
      node,
      "integer-range",
      `${node.getText()} is beyond the integers that a number holds exactly`,
      "Keep numbers within ±Number.MAX_SAFE_INTEGER.",
    );
  return int(value);
}

function valueOf(resolved: Resolved, node: ts.Expression, scope: Scope): Expr {
  switch (resolved.kind) {
    case "value":
      return resolved.value.kind === "variable" ? { ...resolved.value } : resolved.value;
    case "path":
      return readPath(resolved, node, scope);
    case "generator":
      return consumed(node, scope) as Expr;
    case "parameters":
      return parametersRecord(node, scope);
    case "constant":
      return scope.compilation.definitions.constant(resolved.declaration, node, scope);
    case "function":
      return refuse(node, ...FUNCTION_AS_VALUE);
    case "builtin":
      if (resolved.name === "Number.MAX_SAFE_INTEGER") return int(Number.MAX_SAFE_INTEGER);
      if (resolved.name === "Number.MIN_SAFE_INTEGER") return int(Number.MIN_SAFE_INTEGER);
      if (/^(Infinity|NaN|Number\.[A-Z_]+)$/.test(resolved.name))
        refuse(
          node,
          "integer-range",
          `${resolved.name} is not an exact integer`,
          "Use null for it, or Number.MAX_SAFE_INTEGER.",
        );
      return refuseUnsupported(node, resolved.name);
    case "other":
      return refuseName(resolved.declaration, node, scope);
  }
}

function refuseName(declaration: ts.Declaration | undefined, at: ts.Node, scope: Scope): never {
  const name = at.getText();
  if (declaration?.parent && ts.isCatchClause(declaration.parent))
    refuse(
      at,
      "unsupported",
      "a caught error is no value",
      "Only test it with instanceof, log it, or throw it again.",
    );
  if (declaration && ts.isEnumDeclaration(declaration))
    refuse(
      at,
      "unsupported",
      "an enum as a whole is no value",
      "Name one of its members, or use Object.values if they are strings.",
    );
  if (declaration && isTopLevel(declaration) && ts.isVariableDeclaration(declaration))
    refuse(
      declaration,
      "mutation",
      `${name} could change`,
      "Declare it with const and a value. If it must change, make it a field of the state.",
    );
  if (declaration && isTopLevel(declaration))
    refuse(
      ts.getNameOfDeclaration(declaration) ?? at,
      "unsupported",
      `${name} is not a constant or function`,
      rewriteOf(declaration),
    );
  if (scope.compilation.refusals.any) throw new AlreadyRefused();
  return refuse(at, "unsupported", `${name} has no value here`, "Declare it before it is used.");
}
