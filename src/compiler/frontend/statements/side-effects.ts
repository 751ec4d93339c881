/** Compiles an expression that is itself a side effect, as a statement or for its value. */
import { ts } from "ts-morph";
import { isAssignment, isIncrement, stripped } from "../../../support/typescript/nodes.js";
import { anyValue, type Definition, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL } from "../../ir/types.js";
import { argumentsOf, compileArgument, typeArgumentsOf } from "../expressions/calls.js";
import { compileExpr } from "../expressions/expressions.js";
import { referenceTo } from "../expressions/access-paths.js";
import { foreignIn, noteEscape } from "../expressions/escape-analysis.js";
import { dropsLog } from "../scope/logs.js";
import type { Application, Binding, Callable, Scope } from "../scope/scope.js";
import { bare, isAccess, methodOf } from "../source/syntax.js";
import { isThrow, returnedBy } from "../terms/loop-state.js";
import { coerce } from "../terms/coerce.js";
import {
  assigning,
  branch,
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
import { mayBeUndefined } from "../types/basic.js";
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
import { unopenedLink } from "../expressions/nullish.js";
import { fillingAt } from "../source/mutations.js";
import { isMissing } from "../terms/optional-lookups.js";
import { callbackLoop } from "./callback-loops.js";
import {
  atLink,
  linkBeforeEffect,
  operandsOf,
  withOperandsInOrder,
  withSideEffects,
} from "./hoisting.js";

const Kind = ts.SyntaxKind;

/** The result of `compile`, preceded by checks of those operands of `node` that may throw. */
export function withChecks(node: ts.Expression, { scope }: BodyContext, compile: () => Flow): Flow {
  const [flow, operands] = withOperands(node, scope, compile);
  const first = flow.kind === "if" ? flow.condition : "value" in flow ? flow.value : null;
  return checking(
    operands.filter((operand) => !first || !isOperandOf(operand, first)),
    flow,
  );
}

function argumentOrPart(node: ts.Expression, scope: Scope, lets: Definition[]): Binding {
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
  const args = argumentsOf(call, callee, scope, (node) => argumentOrPart(node, scope, lets));
  const typeArguments = typeArgumentsOf(call, callee, scope);
  return defining(lets, inlinedCall({ callee, args, typeArguments, at: call }, body, rest));
}

/** Inlines a call as statements of its caller. */
export function inlinedCall(application: Application, body: BodyContext, rest: Continuation): Flow {
  const [{ scope }, { callee }] = [body, application];
  const flow = expandStatement(application, rest ? "withValue" : "alone", { ignoresResult: !rest });
  if (!rest) return inlineExits(flow, body);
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
  return defining([{ variable, value: anyValue(type) }], sequence(done, after));
}

/** The operands that JavaScript evaluates before it makes the change at `node`. */
function operandsBefore(node: ts.Expression, scope: Scope): readonly ts.Expression[] {
  const ofTarget = (target: ts.Expression): readonly ts.Expression[] =>
    isAccess(stripped(target)) ? operandsOf(stripped(target), scope) : [];
  if (isAssignment(node))
    return ts.isArrayLiteralExpression(node.left) ? [node.right] : ofTarget(node.left);
  if (isIncrement(node)) return ofTarget(node.operand);
  if (ts.isDeleteExpression(node)) return ofTarget(node.expression);
  const loop = scope.compilation.mutations.effectfulLoopAt(node);
  if (loop) return [loop.source];
  const operands = operandsOf(node, scope);
  if (!ts.isCallExpression(node) || scope.resolve(node.expression)) return operands;
  // `mutatorCall` goes on from the receiver.
  const filling = operands.length > 0 && fillingAt(operands[0]);
  return filling ? ofTarget(filling.left) : operands.slice(0, 1);
}

/** Compiles the side effect that `node` itself is, after those of its operands. */
export function compileMutation(node: ts.Expression, body: BodyContext, rest: Continuation): Flow {
  return withOperandsInOrder(operandsBefore(node, body.scope), body, () => {
    const context: MutationContext = { body, lets: [], rest };
    const [flow, operands] = withOperands(node, body.scope, () => mutationIn(node, context));
    if (flow) return checking(operands, defining(context.lets, flow));
    // It is no change after all, or `compileExpr` refuses it.
    const value = compileExpr(node, body.scope);
    return checking([value], rest ? rest(value) : NEXT);
  });
}

function mutationIn(node: ts.Expression, context: MutationContext): Flow | null {
  const { body, lets, rest } = context;
  if (isAssignment(node)) return assignment(node, context);
  if (isIncrement(node)) return increment(node, context);
  if (ts.isDeleteExpression(node)) return rest ? null : deletion(node, body.scope, lets);
  if (!ts.isCallExpression(node)) return null;
  const loop = body.scope.compilation.mutations.effectfulLoopAt(node);
  if (loop) return callbackLoop(loop, body, rest);
  const callee = body.scope.resolve(node.expression);
  if (callee?.kind === "function") return callStatement(callee, node, body, rest);
  if (callee?.kind !== "builtin") return mutatorCall(node, context);
  return callee.name === "Object.assign" && !rest ? objectAssign(node, body.scope, lets) : null;
}

/** Compiles an expression statement that has a side effect; null if it has none. */
export function effectOf(node: ts.Expression, body: BodyContext): Flow | null {
  const { scope } = body;
  const { aliases } = scope.compilation;
  const statement = (part: ts.Expression) => (): Flow => expressionStatement(part, body);
  if (ts.isVoidExpression(node) || ts.isNonNullExpression(node))
    return dropsLog(bare(node.expression), scope)
      ? statement(node.expression)()
      : effectOf(bare(node.expression), body);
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
    if (operatorToken.kind === Kind.QuestionQuestionToken)
      return withSideEffects(left, body, () =>
        branch(isMissing(compileExpr(left, scope)), aliases.inBlock(statement(right)), NEXT),
      );
  }
  const link =
    methodOf(node) === "forEach" ? unopenedLink(node, scope) : linkBeforeEffect(node, scope);
  if (link)
    return atLink(link, body, (isThere, opened) =>
      branch(
        isThere,
        aliases.inBlock(() => opened(statement(node))),
        NEXT,
      ),
    );
  if (scope.compilation.mutations.isEffect(node)) return compileMutation(node, body, null);
  const isChained = ts.isOptionalChain(node) && methodOf(node) === "forEach";
  // A function that returns what `console.log` does has the type `any`.
  const noResult = ts.TypeFlags.Void | ts.TypeFlags.Any;
  if (!ts.isCallExpression(node) || !(scope.typeOf(node).flags & noResult || isChained))
    return null;
  const callee = scope.resolve(node.expression);
  if (callee?.kind === "function")
    return withSideEffects(node, body, () => callStatement(callee, node, body, null));
  return methodOf(node) === "forEach"
    ? withSideEffects(node, body, () => forEachLoop(node, body))
    : null;
}
