/**
 * Hoists side effects out of an expression, in JavaScript's order of evaluation. Each effect, and
 * each operand that is evaluated before one, is bound to its value. What is left is pure.
 */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { anyValue, bool, type Definition, ifThen, not, use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { mayChange, referenceTo, snapshot } from "../expressions/access-paths.js";
import { locationsHeldBy, noteEscape } from "../expressions/escape-analysis.js";
import { withOperands } from "../expressions/evaluated-operands.js";
import { asCondition, compileCondition, compileExpr } from "../expressions/expressions.js";
import { type Link, unopenedLink } from "../expressions/nullish.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { isTested } from "../source/contexts.js";
import { refuse } from "../source/refusals.js";
import { bare, isBinary, isWithin, SHORT_CIRCUITS } from "../source/syntax.js";
import { unify } from "../terms/coerce.js";
import { assigning, branch, defining, type Flow, NEXT, sequence } from "../terms/control-flow.js";
import { isMissing } from "../terms/optional-lookups.js";
import { undefinedValue } from "../terms/placeholders.js";
import { mutableVariable } from "../terms/variables.js";
import { compileMutation, withChecks } from "./side-effects.js";
import { type BodyContext, expressionStatement } from "./statements.js";

type Rest = () => Flow;

const saved = (value: Expr): Binding => ({ kind: "value", value, isNarrowed: true });

/** Whether `node` has a side effect that is not yet hoisted, outside `except`. */
export function hasEffect(node: ts.Node, scope: Scope, except?: ts.Node): boolean {
  if (ts.isFunctionLike(node) || scope.bound(node) || (except && isWithin(node, except)))
    return false;
  return (
    scope.compilation.mutations.isEffect(node) ||
    // What stands before a comma is a statement.
    (isBinary(node, ",") && !scope.bound(bare(node.left))) ||
    !!node.forEachChild((part) => hasEffect(part, scope, except))
  );
}

/** Runs `rest` with `node` bound. The statement may be compiled again, as a loop's body is. */
function given(node: ts.Node, binding: Binding, scope: Scope, rest: Rest): Flow {
  scope.bind(node, binding);
  try {
    return rest();
  } finally {
    scope.unbind(node);
  }
}

/** The subexpressions that are always evaluated, in order. */
export function operandsOf(node: ts.Expression, scope: Scope): readonly ts.Expression[] {
  if (stripped(node) !== node) return [stripped(node)];
  if (ts.isPrefixUnaryExpression(node)) return [node.operand];
  if (ts.isBinaryExpression(node))
    return SHORT_CIRCUITS.includes(node.operatorToken.kind) ? [node.left] : [node.left, node.right];
  if (ts.isConditionalExpression(node)) return [node.condition];
  if (ts.isPropertyAccessExpression(node) || ts.isTypeOfExpression(node)) return [node.expression];
  if (ts.isElementAccessExpression(node)) return [node.expression, node.argumentExpression];
  if (ts.isTemplateExpression(node)) return node.templateSpans.map(({ expression }) => expression);
  const unspread = (part: ts.Expression): ts.Expression =>
    ts.isSpreadElement(part) ? part.expression : part;
  if (ts.isArrayLiteralExpression(node)) return node.elements.map(unspread);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.flatMap((one) => {
      if (ts.isSpreadAssignment(one)) return [one.expression];
      if (ts.isShorthandPropertyAssignment(one)) return [one.name];
      if (!ts.isPropertyAssignment(one)) return [];
      return [
        ...(ts.isComputedPropertyName(one.name) ? [one.name.expression] : []),
        one.initializer,
      ];
    });
  if (ts.isNewExpression(node)) return node.arguments?.map(unspread) ?? [];
  if (!ts.isCallExpression(node)) return [];
  const [callee, args] = [bare(node.expression), node.arguments.map(unspread)];
  if (scope.resolve(callee)) return args;
  if (!ts.isPropertyAccessExpression(callee)) return [];
  // `Array(n).fill(x)` is compiled as a whole.
  const owner = bare(callee.expression);
  const isBlank = ts.isCallOrNewExpression(owner) && owner.expression.getText() === "Array";
  return [...(isBlank ? operandsOf(owner, scope) : [callee.expression]), ...args];
}

/** Refuses a saved operand if an object in it has been changed since `time`. */
function requireUnchanged(operand: ts.Expression, time: number, scope: Scope): void {
  const { aliases } = scope.compilation;
  for (const location of locationsHeldBy(operand, scope)) {
    const { changed } = aliases.since(time, location);
    if (changed)
      refuse(
        changed,
        "mutation",
        "this changes an object that an earlier part of the expression holds",
        "Make the change a statement of its own.",
      );
  }
}

/**
 * Saves an operand that precedes a side effect. `effects` compiles the later operands, and calls
 * its argument once they are done.
 */
function spill(operand: ts.Expression, scope: Scope, effects: (done: () => void) => Flow): Flow {
  const node = bare(operand);
  const kind = scope.resolve(node)?.kind;
  if (kind && kind !== "value" && kind !== "path") return effects(() => {});
  const lets: Definition[] = [];
  const isSpread = ts.isSpreadElement(operand.parent) || ts.isSpreadAssignment(operand.parent);
  const value = isSpread ? null : referenceTo(node, "before", scope, lets);
  if (value)
    return defining(
      lets,
      given(node, value, scope, () => effects(() => {})),
    );
  const current = compileExpr(node, scope);
  if (!mayChange(current)) return effects(() => {});
  const time = scope.compilation.aliases.now();
  const held = isSpread ? (operand.parent as ts.Expression) : operand;
  const flow = given(node, saved(snapshot(current, "before", lets)), scope, () =>
    effects(() => requireUnchanged(held, time, scope)),
  );
  return defining(lets, flow);
}

/** Hoists the side effects of operands that are evaluated in turn, and then compiles `rest`. */
export function inOrder(operands: readonly ts.Expression[], body: BodyContext, rest: Rest): Flow {
  const { scope } = body;
  if (!operands.some((operand) => hasEffect(operand, scope))) return rest();
  const [first, ...later] = operands;
  return hoist(first, body, () =>
    later.some((operand) => hasEffect(operand, scope))
      ? spill(first, scope, (done) => inOrder(later, body, () => (done(), rest())))
      : rest(),
  );
}

/** Compiles the side effects in `node`, and then `rest`, with each effect bound to its value. */
export function withSideEffects(node: ts.Expression, body: BodyContext, rest: Rest): Flow {
  return withOperandsInOrder([node], body, () => withChecks(node, body, rest));
}

/** As `inOrder`. A saved operand is evaluated where it is saved, and not where its statement starts. */
export const withOperandsInOrder = (
  operands: readonly ts.Expression[],
  body: BodyContext,
  rest: Rest,
): Flow => withOperands(null, body.scope, () => inOrder(operands, body, rest))[0];

/** Evaluates `node` only if `test` holds. Otherwise `rest` gets an arbitrary value of its type. */
function guarded(
  test: Expr,
  node: ts.Expression,
  body: BodyContext,
  rest: (value: Expr) => Flow,
  within = (arm: Rest): Flow => arm(),
): Flow {
  const { scope } = body;
  let variable!: Variable;
  const evaluated = (): Flow => {
    const isTest = isTested(node) && !ts.isOptionalChain(node);
    const value = (isTest ? compileCondition : compileExpr)(node, scope);
    if (!isTest) noteEscape(node, value.type, scope);
    variable = mutableVariable("result", value.type, null);
    return assigning(variable, value);
  };
  const arm = scope.compilation.aliases.inBlock(() =>
    within(() => withSideEffects(node, body, evaluated)),
  );
  const lets: Definition[] = [];
  const after = defining(lets, rest(snapshot(use(variable), "result", lets)));
  const start = { variable, value: anyValue(variable.type) };
  return defining([start], sequence(branch(test, arm, NEXT), after));
}

/** Hoists the side effects of an operand that is evaluated only if `test` holds. */
function onlyIf(test: Expr, operand: ts.Expression, body: BodyContext, rest: Rest): Flow {
  if (!hasEffect(operand, body.scope)) return rest();
  return guarded(test, operand, body, (value) =>
    given(bare(operand), saved(value), body.scope, rest),
  );
}

/** Evaluates and saves the operand that decides whether others are evaluated. */
function deciding(operand: ts.Expression, body: BodyContext, rest: (value: Expr) => Flow): Flow {
  const { scope } = body;
  return withSideEffects(operand, body, () => {
    const lets: Definition[] = [];
    const isTest = isTested(operand);
    const value = (isTest ? compileCondition : compileExpr)(operand, scope);
    if (!isTest) noteEscape(operand, value.type, scope);
    const first = snapshot(value, "first", lets);
    return defining(
      lets,
      given(bare(operand), saved(first), scope, () => rest(first)),
    );
  });
}

/** The first `?.` of a chain that has a side effect after it. */
export function linkBeforeEffect(node: ts.Expression, scope: Scope): Link | undefined {
  const link = unopenedLink(node, scope);
  return link && hasEffect(node, scope, link.base) ? link : undefined;
}

/** Tests the base of `link`. `rest` compiles what follows the `?.` within `opened`. */
export function atLink(
  { base, token }: Link,
  body: BodyContext,
  rest: (isThere: Expr, opened: (arm: Rest) => Flow) => Flow,
): Flow {
  const { scope } = body;
  return withSideEffects(base, body, () => {
    const lets: Definition[] = [];
    const isThere = snapshot(not(isMissing(compileExpr(base, scope))), "isThere", lets);
    return defining(
      lets,
      rest(isThere, (arm) => given(token, valued(isThere), scope, arm)),
    );
  });
}

function hoistChain(node: ts.Expression, link: Link, body: BodyContext, rest: Rest): Flow {
  const { scope } = body;
  return atLink(link, body, (isThere, opened) => {
    const after = (value: Expr): Flow => {
      const [there, missing] = unify(scope.types, [value, undefinedValue()]);
      return given(node, valued(ifThen(isThere, there, missing)), scope, rest);
    };
    return guarded(isThere, node, body, after, opened);
  });
}

function hoist(node: ts.Expression, body: BodyContext, rest: Rest): Flow {
  const { scope } = body;
  if (!hasEffect(node, scope)) return rest();
  const link = linkBeforeEffect(node, scope);
  if (link) return hoistChain(node, link, body, rest);
  if (scope.compilation.mutations.isEffect(node))
    return compileMutation(node, body, (value, alias) =>
      given(node, alias ?? valued(value), scope, rest),
    );
  if (isBinary(node, ","))
    return sequence(
      expressionStatement(node.left, body),
      given(bare(node.left), saved(bool(true)), scope, () => hoist(node.right, body, rest)),
    );
  if (ts.isConditionalExpression(node) && hasEffect(node, scope, node.condition))
    return deciding(node.condition, body, (test) =>
      onlyIf(test, node.whenTrue, body, () => onlyIf(not(test), node.whenFalse, body, rest)),
    );
  if (isBinary(node, "&&", "||", "??") && hasEffect(node.right, scope)) {
    const { left, right, operatorToken } = node;
    return deciding(left, body, (first) => {
      const sign = operatorToken.getText();
      const test = sign === "??" ? isMissing(first) : asCondition(first, left);
      return onlyIf(sign === "||" ? not(test) : test, right, body, rest);
    });
  }
  // A side effect that is not hoisted here is refused when its expression is compiled.
  return inOrder(operandsOf(node, scope), body, rest);
}
