/** Compiles `yield`, `yield*` and calls of generators. */
import { ts } from "ts-morph";
import { elementType, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { NO_STEPS, type StepsExpr } from "../../ir/steps.js";
import type { Type } from "../../ir/types.js";
import { argumentsOf, canBeDefinition, typeArgumentsOf } from "../expressions/calls.js";
import { functionAt } from "../source/checker.js";
import { coerce } from "../terms/coerce.js";
import { asArray, asSet, isUnordered } from "../expressions/collections.js";
import { compileAs, compileCondition, compileExpr } from "../expressions/expressions.js";
import { branch, defining, emit, toSteps } from "../terms/control-flow.js";
import { expandSteps } from "./functions.js";
import { refuse } from "../source/refusals.js";
import { noteEscape } from "../expressions/escape-analysis.js";
import { someNode } from "../../../support/typescript/nodes.js";
import { comprehensionOf, expanded } from "../terms/comprehensions.js";
import { answer, hasOrder } from "../terms/generator-queries.js";
import type { Application, Callable, GeneratorValues, Scope, Suspended } from "../scope/scope.js";
import type { YieldContext } from "./statements.js";
import { bare, type FunctionNode } from "../source/syntax.js";

/** Whether a generator function may declare this type as its result. */
function isIterable(type: ts.Type): boolean {
  return ["Generator", "IterableIterator", "Iterable"].includes(type.getSymbol()?.name ?? "");
}

/** The yield type of `node`, if it is a call of a generator or names one. */
export function yieldedType(node: ts.Expression, scope: Scope): Type | null {
  const named = scope.boundTo(node);
  if (named?.kind === "generator") return named.type;
  const type = scope.typeOf(node);
  if (!ts.isCallExpression(node) || !isIterable(type)) return null;
  if (scope.resolve(node.expression)?.kind !== "function") return null;
  const [yielded] = scope.checker.getTypeArguments(type as ts.TypeReference);
  return scope.types.toNamed(scope.read(yielded, node));
}

/** Whether a generator reaches itself through generator calls, so that inlining would diverge. */
function callsItself(start: FunctionNode, { checker }: Scope): boolean {
  const seen = new Set<FunctionNode>();
  const leadsBack = (fn: FunctionNode): boolean =>
    someNode(fn, (node) => {
      const callee =
        ts.isCallExpression(node) &&
        isIterable(checker.getTypeAtLocation(node)) &&
        functionAt(checker, node.expression);
      return (
        callee === start || (!!callee && seen.size < seen.add(callee).size && leadsBack(callee))
      );
    });
  return leadsBack(start);
}

function applicationAt(at: ts.CallExpression, callee: Callable, scope: Scope): Application {
  const typeArguments = typeArgumentsOf(at, callee, scope);
  return { callee, typeArguments, args: argumentsOf(at, callee, scope), at };
}

function generatorAt(node: ts.Expression, scope: Scope): Suspended | null {
  const named = scope.boundTo(node);
  if (named?.kind === "generator") return named;
  const type = ts.isCallExpression(node) && yieldedType(node, scope);
  if (!type) return null;
  const application = applicationAt(node, scope.resolve(node.expression) as Callable, scope);
  return { kind: "generator", application, type };
}

/** Null if a part of the callee runs at the call: a default argument, or the body of a plain function. */
export function suspended(node: ts.Expression, scope: Scope): Suspended | null {
  const callee =
    ts.isCallExpression(node) && isIterable(scope.typeOf(node)) && scope.resolve(node.expression);
  const isLazy =
    callee &&
    callee.kind === "function" &&
    callee.node.asteriskToken &&
    callee.node.parameters.every(
      ({ initializer }) => !initializer || ts.isLiteralExpression(initializer),
    );
  return !scope.bound(node) && (isLazy || ts.isIdentifier(node)) ? generatorAt(node, scope) : null;
}

export function yieldedBy(node: ts.Expression, scope: Scope): GeneratorValues | null {
  const generator = generatorAt(node, scope);
  if (!generator) return null;
  const { application, type } = generator;
  const { definitions } = scope.compilation;
  if (canBeDefinition(application)) return definitions.yielded(application, type);
  const steps = expandSteps(application, { type, expand: true, collects: true });
  return {
    isOrdered: hasOrder(steps, (id) => definitions.isOrdered(id, node)),
    answer: (query, wanted) => answer(steps, query, type, wanted),
  };
}

export function compileYield(
  node: ts.YieldExpression,
  yielding: YieldContext,
  scope: Scope,
): StepsExpr {
  if (!node.expression) refuse(node, "undefined", "this yields undefined", "Yield a state.");
  noteEscape(node.expression, yielding.type, scope);
  if (node.asteriskToken) return compileDelegation(node.expression, yielding, scope);
  return { kind: "yield", state: compileAs(node.expression, yielding.type, scope) };
}

/** Compiles `yield* node`, where `node` is a call of a generator, a set or an array. */
export function compileDelegation(
  node: ts.Expression,
  yielding: YieldContext,
  scope: Scope,
): StepsExpr {
  const inner = bare(node);
  const steps = scope.compilation.refusals.attempt(inner, () => delegation(inner, yielding, scope));
  return steps ?? NO_STEPS;
}

function delegation(node: ts.Expression, yielding: YieldContext, scope: Scope): StepsExpr {
  if (ts.isConditionalExpression(node)) {
    const condition = compileCondition(node.condition, scope);
    const [then, otherwise] = [node.whenTrue, node.whenFalse].map((side) =>
      emit(compileDelegation(side, yielding, scope)),
    );
    return toSteps(branch(condition, then, otherwise));
  }
  const named = scope.boundTo(node);
  const given = named?.kind === "generator" ? named.application : null;
  const isCall = ts.isCallExpression(node) && isIterable(scope.typeOf(node));
  const callee = isCall ? scope.resolve(node.expression) : given?.callee;
  if (callee?.kind === "function") {
    if (callee.declaration && callsItself(callee.node, scope))
      return yieldingEach((yieldedBy(node, scope) as GeneratorValues).answer("set"), yielding);
    const application = given ?? applicationAt(node as ts.CallExpression, callee, scope);
    return !yielding.expand && canBeDefinition(application)
      ? scope.compilation.definitions.generator(application)
      : expandSteps(application, yielding);
  }
  const source = compileExpr(node, scope);
  if (!yielding.collects) return yieldingEach(asSet(source, scope, node), yielding);
  if (!isUnordered(source)) return yieldingEach(asArray(source, scope, node), yielding);
  const { lets, variable, domain, element } = expanded(comprehensionOf(source));
  const body: StepsExpr = { kind: "yield", state: coerce(element, yielding.type) };
  return toSteps(defining(lets, emit({ kind: "each", variable, domain, body })));
}

function yieldingEach(domain: Expr, yielding: YieldContext): StepsExpr {
  const variable = { name: "t", type: elementType(domain) };
  const state = coerce(use(variable), yielding.type);
  return { kind: "each", variable, domain, body: { kind: "yield", state } };
}
