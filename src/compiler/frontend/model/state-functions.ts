/** Compiles the functions in a model's definition: predicates, views and domains of arguments. */
import { ts } from "ts-morph";
import { elementType, use } from "../../ir/build.js";
import type { Variable } from "../../ir/expr.js";
import type { Quantifier, StateExpr, StepExpr } from "../../ir/model.js";
import type { Type } from "../../ir/types.js";
import { asSet } from "../expressions/collections.js";
import { asCondition } from "../expressions/expressions.js";
import { type Application, type Binding, type Callable, valued } from "../scope/scope.js";
import { canBeDefinition } from "../expressions/calls.js";
import { expandValue } from "../statements/functions.js";
import type { ScopedNode } from "../statements/partial-evaluation/values.js";
import { atNamedType } from "../terms/coerce.js";
import { refuse } from "../source/refusals.js";
import { mayBeUndefined } from "../types/basic.js";
import { storageFault } from "../types/storable.js";
import type { Slot } from "./expectations.js";

const PARAMETERS: Binding = { kind: "parameters" };

/** A variable for the parameter at `index`. It is named `fallback` unless that is an identifier. */
export function variableOf(
  { node }: Callable,
  index: number,
  fallback: string,
  type: Type,
): Variable {
  const name = node.parameters[index]?.name;
  return { name: name && ts.isIdentifier(name) ? name.text : fallback, type };
}

/** An expression for the value of a parameter, or null if its pattern leaves out a part of that. */
export function writtenValue(
  binding: ts.ParameterDeclaration | ts.ArrayBindingElement | undefined,
  type: Type,
): string | null {
  if (!binding || ts.isOmittedExpression(binding) || binding.initializer || binding.dotDotDotToken)
    return null;
  const { name } = binding;
  if (ts.isIdentifier(name)) return name.text;
  if (ts.isArrayBindingPattern(name)) {
    if (type.kind !== "tuple") return null;
    const items = type.items.map((item, i) => writtenValue(name.elements.at(i), item));
    return items.includes(null) ? null : `[${items.join(", ")}]`;
  }
  if (type.kind !== "record") return null;
  const fields = type.fields.map((field) => {
    const element = name.elements.find(
      (one) => (one.propertyName ?? one.name).getText() === field.name,
    );
    const value = writtenValue(element, field.type);
    return value === null || value === field.name ? value : `${field.name}: ${value}`;
  });
  return fields.includes(null) ? null : `{ ${fields.join(", ")} }`;
}

export const stateVariableOf = (callee: Callable, index = 0, fallback = "s"): Variable =>
  variableOf(callee, index, fallback, callee.scope.compilation.state);

/** Applies `callee` to `variables`, followed by the model's parameters. */
export function appliedTo(callee: Callable, ...variables: Variable[]): Application {
  const args = variables.map((variable) => valued(use(variable)));
  return { callee, args: [...args, PARAMETERS], at: callee.node };
}

export function stateExprOf(source: ScopedNode, slot: Slot): StateExpr {
  const callee = slot.expectFunction(source);
  const state = stateVariableOf(callee);
  return { state, body: atNamedType(source.scope.types, expandValue(appliedTo(callee, state))) };
}

export function predicateOf(source: ScopedNode, slot: Slot): StateExpr {
  const { state, body } = stateExprOf(source, slot);
  return { state, body: asCondition(body, source.node) };
}

/** A condition on a state and its successor. */
export function relationOf(source: ScopedNode, slot: Slot): StepExpr {
  const callee = slot.expectFunction(source);
  const [state, next] = ["before", "after"].map((word, i) => stateVariableOf(callee, i, word));
  const body = asCondition(expandValue(appliedTo(callee, state, next)), source.node);
  return { state, next, body };
}

/** The domain of `eachOf` or `forAll`, and the variable for parameter `index` of `user`. */
export function quantifierOf(
  source: ScopedNode,
  user: Callable,
  index: number,
  slot: Slot,
): Quantifier {
  const { node, scope } = source;
  const callee = slot.expectFunction(source);
  const args = [PARAMETERS].slice(0, callee.node.parameters.length);
  const application = { callee, args, at: node };
  const values = canBeDefinition(application)
    ? scope.compilation.definitions.call(application)
    : expandValue(appliedTo(callee));
  const domain = asSet(atNamedType(scope.types, values), scope, node);
  const type = elementType(domain);
  const fault = storageFault(type, node);
  if (fault) throw fault;
  if (mayBeUndefined(type))
    refuse(node, "undefined", "an argument cannot be undefined", "Use null.");
  return { variable: variableOf(user, index, "x", type), domain };
}
