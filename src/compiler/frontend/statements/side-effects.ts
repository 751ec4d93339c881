/**
 * Hoists side effects out of expressions. A mutation may be a statement, or a subexpression that is
 * always evaluated, as `stack.pop()` is in `const top = stack.pop()!`.
 */
import { ts } from "ts-morph";
import { isAssignment, isIncrement, stripped } from "../../../support/typescript/nodes.js";
import { anyValue, type Definition, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL } from "../../ir/types.js";
import { compileArgument, typeArgumentsOf } from "../expressions/calls.js";
import { compileExpr } from "../expressions/expressions.js";
import { mayChange, referenceTo, snapshot } from "../expressions/access-paths.js";
import { foreignIn, noteEscape } from "../expressions/escape-analysis.js";
import { dropsLog } from "../scope/logs.js";
import { type Binding, type Callable, type Scope, valued } from "../scope/scope.js";
import { SPREAD_ARGUMENT } from "../source/mistakes.js";
import { refuse } from "../source/refusals.js";
import { bare, methodOf, SHORT_CIRCUITS } from "../source/syntax.js";
import { isThrow, returnedBy } from "../terms/loop-state.js";
import { coerce } from "../terms/coerce.js";
import {
  assigning,
  checking,
  defining,
  exitsOf,
  type Flow,
  mapExits,
  NEXT,
  sequence,
} from "../terms/control-flow.js";
import { undefinedValue, unreachable } from "../terms/placeholders.js";
import { mutableVariable } from "../terms/variables.js";
import { isComparable, mayBeUndefined, withoutNull } from "../types/basic.js";
import { joinOf } from "../types/join.js";
import {
  assignment,
  type Continuation,
  deletion,
  increment,
  type MutationContext,
  mutatorCall,
  objectAssign,
} from "./assignments.js";
import { expandStatement, mayReturnNothing } from "./functions.js";
import { forEachLoop } from "./for-loops.js";
import {
  type BodyContext,
  compileIf,
  expressionStatement,
  failure,
  messageOf,
} from "./statements.js";
import { withOperands } from "../expressions/evaluated-operands.js";
import { isOperandOf } from "../terms/throws/may-throw.js";

const Kind = ts.SyntaxKind;

/** The subexpressions that are always evaluated, in order; null for one that cannot be hoisted. */
function operandsOf(node: ts.Expression, scope: Scope): readonly (ts.Expression | null)[] {
  if (stripped(node) !== node) return [stripped(node)];
  if (ts.isPrefixUnaryExpression(node)) return [node.operand];
  if (ts.isBinaryExpression(node))
    return SHORT_CIRCUITS.includes(node.operatorToken.kind) ? [node.left] : [node.left, node.right];
  if (ts.isConditionalExpression(node)) return [node.condition];
  if (ts.isPropertyAccessExpression(node)) return [node.expression];
  if (ts.isElementAccessExpression(node))
    return ts.isOptionalChain(node)
      ? [node.expression]
      : [node.expression, node.argumentExpression];
  const unspread = (part: ts.Expression): ts.Expression =>
    ts.isSpreadElement(part) ? part.expression : part;
  if (ts.isArrayLiteralExpression(node)) return node.elements.map(unspread);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.map((one) => {
      if (ts.isSpreadAssignment(one)) return one.expression;
      if (ts.isShorthandPropertyAssignment(one)) return one.name;
      return ts.isPropertyAssignment(one) && !ts.isComputedPropertyName(one.name)
        ? one.initializer
        : null;
    });
  if (!ts.isCallExpression(node)) return [];
  const { expression } = node;
  const given = ts.isOptionalChain(node) ? [] : node.arguments.map(unspread);
  if (scope.resolve(expression)) return given;
  return [ts.isPropertyAccessExpression(expression) ? expression.expression : null, ...given];
}

/** Saves an operand that precedes a side effect. Null if the effect could mutate its value. */
function spill(operand: ts.Expression, scope: Scope, rest: () => Flow): Flow | null {
  if (ts.isFunctionLike(operand) || scope.resolve(operand)?.kind === "function") return rest();
  const value = compileExpr(operand, scope);
  if (!mayChange(value)) return rest();
  if (!isComparable(value.type) || ["set", "map"].includes(withoutNull(value.type).kind))
    return null;
  const lets: Definition[] = [];
  scope.bind(operand, valued(snapshot(value, "before", lets)));
  const flow = rest();
  // The statement may be compiled again, as when one `case` falls through to another.
  scope.unbind(operand);
  return defining(lets, flow);
}

/** The result of `compile`, preceded by checks of those operands of `node` that may throw. */
export function withChecks(node: ts.Expression, { scope }: BodyContext, compile: () => Flow): Flow {
  const [flow, operands] = withOperands(node, scope, compile);
  const first = flow.kind === "if" ? flow.condition : "value" in flow ? flow.value : null;
  return checking(
    operands.filter((operand) => !first || !isOperandOf(operand, first)),
    flow,
  );
}

/** Compiles the side effects in `node`, and then `rest`, with each effect bound to its value. */
export function withSideEffects(node: ts.Expression, body: BodyContext, rest: () => Flow): Flow {
  const checked = (): Flow => withChecks(node, body, rest);
  // A spilled operand is evaluated where it is spilled, and not at the start of the statement.
  return withOperands(null, body.scope, () => hoistSideEffects(node, body, checked))[0];
}

function hoistSideEffects(node: ts.Expression, body: BodyContext, rest: () => Flow): Flow {
  const { scope } = body;
  const { mutations } = scope.compilation;
  const flow =
    mutations.isEffect(node) &&
    compileMutation(node, body, (value) => (scope.bind(node, valued(value)), rest()));
  if (flow) return flow;
  const hasEffect = (part: ts.Node): boolean =>
    !ts.isFunctionLike(part) && (mutations.isEffect(part) || !!part.forEachChild(hasEffect));
  if (!hasEffect(node)) return rest();
  const operands = operandsOf(node, scope);
  const last = operands.findLastIndex((operand) => operand && hasEffect(operand));
  // A side effect that is not hoisted here is refused when its expression is compiled.
  const from = (i: number): Flow => {
    const operand = operands[i];
    if (i > last || !operand) return rest();
    return hoistSideEffects(operand, body, () =>
      i === last ? rest() : (spill(operand, scope, () => from(i + 1)) ?? rest()),
    );
  };
  return from(0);
}

function argumentOrPart(node: ts.Expression, scope: Scope, lets: Definition[]): Binding {
  if (ts.isSpreadElement(node)) refuse(node, ...SPREAD_ARGUMENT);
  const reference = referenceTo(node, "part", scope, lets);
  const binding = reference ?? compileArgument(node, scope);
  if (binding.kind !== "value" || !scope.compilation.mutations.hasMutation) return binding;
  noteEscape(node, binding.value.type, scope);
  return { ...binding, foreign: foreignIn(node, scope) };
}

/** Turns each exit of an inlined body into `after`, except a `throw`, which propagates. */
export function inlineExits(
  flow: Flow,
  body: BodyContext,
  after: (value: Expr | null) => Flow = () => NEXT,
): Flow {
  return mapExits(flow, (exit) => {
    if (exit.kind !== "value") return after(null);
    return isThrow(exit) ? failure(messageOf(exit.value), body) : after(exit.value);
  });
}

function callStatement(
  callee: Callable,
  call: ts.CallExpression,
  body: BodyContext,
  rest: Continuation,
): Flow {
  const { scope } = body;
  const lets: Definition[] = [];
  const args = call.arguments.map((node) => argumentOrPart(node, scope, lets));
  const typeArguments = typeArgumentsOf(call, callee, scope);
  const application = { callee, args, typeArguments, at: call };
  const flow = expandStatement(application, rest ? "withValue" : "alone");
  if (!rest) return defining(lets, inlineExits(flow, body));
  const values = returnedBy(exitsOf(flow));
  const falls = mayReturnNothing(callee.node, scope.checker);
  const type = scope.types.toNamed(
    joinOf(scope.types, falls ? [...values, undefinedValue()] : values),
  );
  const variable = mutableVariable("result", type, null);
  const done = inlineExits(flow, body, (value) =>
    value || mayBeUndefined(type)
      ? assigning(variable, coerce(value ?? undefinedValue(), type))
      : checking([unreachable(BOOL)], NEXT),
  );
  const kept = { name: "result", type };
  const after = defining([{ variable: kept, value: use(variable) }], rest(use(kept)));
  return defining([...lets, { variable, value: anyValue(type) }], sequence(done, after));
}

/** Null if `node` is not a supported form of mutation. */
function compileMutation(node: ts.Expression, body: BodyContext, rest: Continuation): Flow | null {
  const context: MutationContext = { body, lets: [], rest };
  const [flow, operands] = withOperands(node, body.scope, () => mutationIn(node, context));
  return flow && checking(operands, defining(context.lets, flow));
}

function mutationIn(node: ts.Expression, context: MutationContext): Flow | null {
  const { body, lets, rest } = context;
  if (isAssignment(node)) return assignment(node, context);
  if (isIncrement(node)) return increment(node, context);
  if (ts.isDeleteExpression(node)) return rest ? null : deletion(node, body.scope, lets);
  if (!ts.isCallExpression(node)) return null;
  const callee = body.scope.resolve(node.expression);
  if (callee?.kind === "function") return callStatement(callee, node, body, rest);
  if (callee?.kind !== "builtin") return mutatorCall(node, context);
  return callee.name === "Object.assign" && !rest ? objectAssign(node, body.scope, lets) : null;
}

/** Compiles an expression statement that has a side effect; null if it has none. */
export function effectOf(node: ts.Expression, body: BodyContext): Flow | null {
  const { scope } = body;
  const statement = (part: ts.Expression) => (): Flow => expressionStatement(part, body);
  if (ts.isVoidExpression(node) || ts.isNonNullExpression(node))
    return dropsLog(bare(node.expression), scope) ? NEXT : effectOf(bare(node.expression), body);
  if (ts.isConditionalExpression(node))
    return compileIf(node.condition, statement(node.whenTrue), statement(node.whenFalse), body);
  if (ts.isBinaryExpression(node)) {
    const { left, right, operatorToken } = node;
    if (operatorToken.kind === Kind.CommaToken)
      return sequence(statement(left)(), statement(right)());
    if (operatorToken.kind === Kind.AmpersandAmpersandToken)
      return compileIf(left, statement(right), () => NEXT, body);
    if (operatorToken.kind === Kind.BarBarToken)
      return compileIf(left, () => NEXT, statement(right), body);
  }
  if (scope.compilation.mutations.isEffect(node)) return compileMutation(node, body, null);
  // A function that returns what `console.log` does has the type `any`.
  const noResult = ts.TypeFlags.Void | ts.TypeFlags.Any;
  if (!ts.isCallExpression(node) || !(scope.typeOf(node).flags & noResult)) return null;
  const callee = scope.resolve(node.expression);
  if (callee?.kind === "function")
    return withChecks(node, body, () => callStatement(callee, node, body, null));
  return methodOf(node) === "forEach"
    ? withChecks(node, body, () => forEachLoop(node, body))
    : null;
}
