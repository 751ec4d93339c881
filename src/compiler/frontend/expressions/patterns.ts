/** Gives the names of a declaration their values, taking records and arrays apart as it says. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import { itemAt, member, parameter, parametersRecord } from "./access.js";
import { type Definition, int, op, refused, shared, use, unchecked } from "../terms/build.js";
import { coerce, settled } from "../terms/coerce.js";
import { asSequence, tupleOf } from "./collections.js";
import { refuseUnsupported } from "./expressions.js";
import { noteValue } from "../terms/naturals.js";
import { recordFrom, withFieldsOf } from "./records.js";
import { refuse } from "../source/refusals.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { keyText } from "../source/syntax.js";
import { isVoid, withoutNull } from "../types/basic.js";

export type Declaration = ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement;

/** A name for the variable that holds what `declaration` declares. */
export function nameFor(declaration: Declaration | undefined, type: Type): string {
  if (declaration && ts.isIdentifier(declaration.name)) return declaration.name.text;
  if ("name" in type && type.name) return [...type.name][0].toLowerCase();
  return type.kind === "tuple" ? "tuple" : "x";
}

/** Binds `declaration` in `scope`, and adds the definitions that this takes to `lets`. */
export function declare(
  declaration: Declaration,
  binding: Binding,
  scope: Scope,
  lets: Definition[],
): void {
  const { name } = declaration;
  if (!ts.isIdentifier(name)) return destructure(name, binding, scope, lets);
  if (
    binding.kind !== "value" ||
    unchecked(binding.value).kind === "variable" ||
    isVoid(binding.value.type)
  )
    return scope.bind(declaration, binding);
  const value = settled(scope.types, binding.value);
  const variable = { name: name.text, type: value.type };
  noteValue(variable, value);
  lets.push({ variable, value });
  scope.bind(declaration, valued(use(variable)));
}

function destructure(
  pattern: ts.BindingPattern,
  binding: Binding,
  scope: Scope,
  lets: Definition[],
): void {
  if (binding.kind === "function") refuseUnsupported(pattern, "taking a function apart");
  const present = (value: Expr): Expr => coerce(value, withoutNull(value.type));
  const whole =
    binding.kind === "value"
      ? shared(present(binding.value), nameFor(undefined, binding.value.type), lets)
      : null;
  pattern.elements.forEach((element, index) => {
    if (ts.isOmittedExpression(element)) return;
    const part = (): Expr => {
      if (element.initializer)
        refuse(element, "undefined", "a default applies only to undefined", "Use ?? on a null.");
      if (whole && isVoid(whole.type)) return whole;
      return ts.isObjectBindingPattern(pattern)
        ? fieldPart(whole, element, pattern, scope)
        : itemPart(whole ?? parametersRecord(pattern, scope), element, index, scope);
    };
    const value = scope.compilation.refusals.attempt(element, part, refused);
    // `s.count` says as much as `count` does, and leaves the output flatter.
    const isPath = ["parameter", "field", "op"].includes(unchecked(value).kind);
    if (isPath && ts.isObjectBindingPattern(pattern) && ts.isIdentifier(element.name))
      scope.bind(element, valued(value));
    else declare(element, valued(value), scope, lets);
  });
}

function keyOf(element: ts.BindingElement): string {
  const name = keyText(element.propertyName ?? element.name);
  return name ?? refuseUnsupported(element, "a computed key in a pattern");
}

function fieldPart(
  whole: Expr | null,
  element: ts.BindingElement,
  pattern: ts.ObjectBindingPattern,
  scope: Scope,
): Expr {
  if (!element.dotDotDotToken)
    return whole
      ? member(whole, keyOf(element), pattern, scope)
      : parameter(keyOf(element), element, scope);
  const taken = pattern.elements.filter((other) => other !== element).map(keyOf);
  return withFieldsOf(whole ?? parametersRecord(pattern, scope), pattern, scope, (fields) =>
    recordFrom(
      fields.filter(({ name }) => !taken.includes(name)),
      element,
      scope,
    ),
  );
}

function itemPart(whole: Expr, element: ts.BindingElement, index: number, scope: Scope): Expr {
  const { type } = whole;
  if (type.kind === "tuple" && element.dotDotDotToken) {
    const items = type.items.map((_, i) => itemAt(whole, int(i), scope)).slice(index);
    return items.length >= 2 ? tupleOf(items) : asSequence(tupleOf(items), scope);
  }
  const source = type.kind === "tuple" ? whole : asSequence(whole, scope, element.parent);
  return element.dotDotDotToken
    ? op("drop", source.type, source, int(index))
    : itemAt(source, int(index), scope);
}
