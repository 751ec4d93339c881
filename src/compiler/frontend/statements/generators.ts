/** `yield` and `yield*`. */
import { ts } from "ts-morph";
import { NO_STEPS, type Steps } from "../../ir/steps.js";
import type { Type } from "../../ir/types.js";
import { elementType, use } from "../terms/build.js";
import { argumentsOf, canBeDefinition, typeArgumentsOf } from "../expressions/calls.js";
import { coerce } from "../terms/coerce.js";
import { asSet } from "../expressions/collections.js";
import { compileAs, compileCondition, compileExpr } from "../expressions/expressions.js";
import { branch, emit, toSteps } from "../terms/flow.js";
import { expandSteps } from "./functions.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import type { Yielding } from "./statements.js";
import { bare } from "../source/syntax.js";

function isGenerator(type: ts.Type): boolean {
  return ["Generator", "IterableIterator", "Iterable"].includes(type.getSymbol()?.name ?? "");
}

/** What `node` yields, if it is a call of a generator. */
export function yieldedType(node: ts.Expression, scope: Scope): Type | null {
  const type = scope.checker.getTypeAtLocation(node);
  if (!ts.isCallExpression(node) || !isGenerator(type)) return null;
  const [yielded] = scope.checker.getTypeArguments(type as ts.TypeReference);
  return scope.types.settle(scope.read(yielded, node));
}

export function compileYield(node: ts.YieldExpression, yielding: Yielding, scope: Scope): Steps {
  if (!node.expression) refuse(node, "undefined", "this yields undefined", "Yield a state.");
  if (node.asteriskToken) return compileDelegation(node.expression, yielding, scope);
  return { kind: "yield", state: compileAs(node.expression, yielding.type, scope) };
}

/** All that `node` yields: it calls a generator, or is a set or array. */
export function compileDelegation(node: ts.Expression, yielding: Yielding, scope: Scope): Steps {
  const inner = bare(node);
  return scope.compilation.refusals.attempt(
    inner,
    () => delegation(inner, yielding, scope),
    () => NO_STEPS,
  );
}

function delegation(node: ts.Expression, yielding: Yielding, scope: Scope): Steps {
  if (ts.isConditionalExpression(node)) {
    const condition = compileCondition(node.condition, scope);
    const [then, otherwise] = [node.whenTrue, node.whenFalse].map((side) =>
      emit(compileDelegation(side, yielding, scope)),
    );
    return toSteps(branch(condition, then, otherwise));
  }
  if (ts.isCallExpression(node) && isGenerator(scope.checker.getTypeAtLocation(node))) {
    const callee = scope.meaningOf(node.expression);
    if (callee?.kind === "function") {
      const typeArguments = typeArgumentsOf(node, callee, scope);
      const args = argumentsOf(node, scope);
      return !yielding.expand && canBeDefinition(callee, args, typeArguments)
        ? scope.compilation.definitions.generator(callee, args, typeArguments, node)
        : expandSteps(callee, args, yielding, node, typeArguments);
    }
  }
  const domain = asSet(compileExpr(node, scope), scope, node);
  const variable = { name: "t", type: elementType(domain) };
  const state = coerce(use(variable), yielding.type);
  return { kind: "each", variable, domain, body: { kind: "yield", state } };
}
