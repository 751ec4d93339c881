/** Compiles the functions in a model's definition: predicates, views and domains of arguments. */
import { ts } from "ts-morph";
import { elementType, use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { Quantifier, StateExpr } from "../../ir/model.js";
import type { Type } from "../../ir/types.js";
import { asSet } from "../expressions/collections.js";
import { asCondition } from "../expressions/expressions.js";
import { type Binding, type Callable, type Scope, valued } from "../scope/scope.js";
import { canBeDefinition } from "../expressions/calls.js";
import { expandValue } from "../statements/functions.js";
import { atNamedType } from "../terms/coerce.js";
import { refuse } from "../source/refusals.js";
import { mayBeUndefined } from "../types/basic.js";
import { storageFault } from "../types/storable.js";
import { functionOf, type ObjectEntry } from "./entries.js";
import type { Slot } from "./expectations.js";

export const PARAMETERS: Binding = { kind: "parameters" };

/** A variable for one of the function's parameters, under its name if it has a plain one. */
export function variableOf(
  { node }: Callable,
  index: number,
  fallback: string,
  type: Type,
): Variable {
  const name = node.parameters[index]?.name;
  return { name: name && ts.isIdentifier(name) ? name.text : fallback, type };
}

export const bodyOf = (callee: Callable, args: readonly Binding[]): Expr =>
  expandValue({ callee, args, at: callee.node });

export function stateExprOf(value: ObjectEntry["value"], scope: Scope, slot: Slot): StateExpr {
  const callee = slot.expectFunction(functionOf(value, scope));
  const state = variableOf(callee, 0, "s", scope.compilation.state);
  const body = bodyOf(callee, [valued(use(state)), PARAMETERS]);
  return { state, body: atNamedType(scope.types, body) };
}

export function predicateOf(value: ObjectEntry["value"], scope: Scope, slot: Slot): StateExpr {
  const { state, body } = stateExprOf(value, scope, slot);
  return { state, body: asCondition(body, value) };
}

/** The domain of `eachOf` or `forAll`, with a variable for the parameter of `user` that takes its values. */
export function quantifierOf(
  node: ts.Expression,
  user: Callable,
  index: number,
  scope: Scope,
  slot: Slot,
): Quantifier {
  const callee = slot.expectFunction(functionOf(node, scope));
  const args = [PARAMETERS].slice(0, callee.node.parameters.length);
  const application = { callee, args, at: node };
  const values = canBeDefinition(application)
    ? scope.compilation.definitions.call(application)
    : bodyOf(callee, args);
  const domain = asSet(atNamedType(scope.types, values), scope, node);
  const type = elementType(domain);
  const fault = storageFault(type, node);
  if (fault) throw fault;
  if (mayBeUndefined(type))
    refuse(node, "undefined", "an argument cannot be undefined", "Use null.");
  return { variable: variableOf(user, index, "x", type), domain };
}
