/** Binds the names of a declaration, including destructuring patterns. */
import { ts } from "ts-morph";
import {
  type Definition,
  get,
  int,
  isOp,
  literal,
  op,
  shared,
  tupleOf,
  unchecked,
  use,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { STRING, type Type } from "../../ir/types.js";
import { refused } from "../terms/placeholders.js";
import { itemAt, member, parameter, parametersRecord } from "./access.js";
import { isPair, isUnorderedArray } from "../terms/comprehensions.js";
import { ownKeysOf, withOwnKeys } from "../terms/own-keys.js";
import { entryOrUndefined, itemOrUndefined } from "../terms/optional-lookups.js";
import { readsMutable } from "../terms/variables.js";
import { inside, locationOf, type MutablePath } from "../scope/aliases.js";
import { dictionaryKey } from "./object-keys.js";
import { orDefault } from "./nullish.js";
import {
  aliasOf,
  fieldStep,
  isMutableThrough,
  readPath,
  snapshot,
  within,
} from "./access-paths.js";
import { declareRoot } from "./mutable-variables.js";
import { atNamedType, present } from "../terms/coerce.js";
import { asSequence } from "./collections.js";
import { compileExpr, refuseUnsupported } from "./expressions.js";
import { noteValue } from "../terms/naturals.js";
import { recordFrom, withFieldsOf } from "./records.js";
import { type Binding, type Scope, valued, type Valued } from "../scope/scope.js";
import { functionAround, keyText, type VariableNode } from "../source/syntax.js";
import { formOf, isBottom, isStructure, withoutNull } from "../types/basic.js";
import { asCheck } from "../../ir/checks.js";
import { mayThrow } from "../terms/throws/may-throw.js";
import { requireSingleUse } from "../scope/iterators.js";
import { aliasOfSelection, isSelection } from "./selected-elements.js";
import { refuse } from "../source/refusals.js";

/** A name for the variable that holds what `declaration` declares. */
export function nameFor(declaration: VariableNode | undefined, type: Type): string {
  if (declaration && ts.isIdentifier(declaration.name)) return declaration.name.text;
  if ("name" in type && type.name) return [...type.name][0].toLowerCase();
  return type.kind === "tuple" ? "tuple" : "x";
}

/** Forces the evaluation of values that are substituted at their uses, and get no `let`. */
function addChecks(values: readonly Expr[], lets: Definition[]): void {
  lets.push(...values.filter(mayThrow).map(asCheck));
}

/** Binds `declaration` in `scope`, and appends any definitions that it needs to `lets`. */
export function declare(
  declaration: VariableNode,
  binding: Binding,
  scope: Scope,
  lets: Definition[],
): void {
  const { name } = declaration;
  if (binding.kind === "path") return declareAlias(declaration, binding, scope, lets);
  if (binding.kind === "generator" && !ts.isIdentifier(name))
    refuse(
      name,
      "function-value",
      "a pattern reads only a part of this generator",
      "Spread it into an array first, as in [...g(s)].",
    );
  if (binding.kind === "generator") requireSingleUse(declaration, scope);
  if (!ts.isIdentifier(name)) return destructure(name, binding, scope, lets);
  if (binding.kind !== "value") return scope.bind(declaration, binding);
  const { mutations } = scope.compilation;
  if (isSelection(declaration, scope))
    return scope.bind(declaration, aliasOfSelection(declaration, binding.value, scope, lets));
  if (mutations.isMutable(declaration) && functionAround(declaration))
    return declareRoot(declaration, binding, scope, lets);
  const needsNoName =
    unchecked(binding.value).kind === "variable" || isUnorderedArray(binding.value);
  if (isBottom(binding.value.type) || (needsNoName && !readsMutable(binding.value))) {
    addChecks([binding.value], lets);
    return scope.bind(declaration, binding);
  }
  const value = atNamedType(scope.types, binding.value);
  const variable = withOwnKeys({ name: name.text, type: value.type }, ownKeysOf(value));
  noteValue(variable, value);
  lets.push({ variable, value });
  scope.bind(declaration, valued(use(variable)));
}

/** Binds a name as an alias of an access path; a plain object pattern aliases each field. */
function declareAlias(
  declaration: VariableNode,
  path: MutablePath,
  scope: Scope,
  lets: Definition[],
): void {
  const { name } = declaration;
  const { aliases, mutations } = scope.compilation;
  if (ts.isIdentifier(name) && !mutations.isReassigned(declaration))
    return scope.bind(declaration, path);
  const whole = readPath(path, declaration, scope);
  const isFieldList =
    ts.isObjectBindingPattern(name) &&
    isStructure(withoutNull(whole.type)) &&
    name.elements.every((one) => !one.dotDotDotToken && !one.initializer);
  if (!isFieldList) {
    const part = locationOf(path);
    aliases.note("escaped", ts.isIdentifier(name) ? part : inside(part, null), declaration);
    return declare(declaration, valued(whole), scope, lets);
  }
  for (const element of name.elements) {
    const step = fieldStep(keyOf(element), name, scope);
    const value = step.read(whole);
    const binding = isMutableThrough(value.type, path)
      ? aliasOf(within(path, step), scope, snapshot(value, nameFor(element, value.type), lets))
      : valued(value);
    declare(element, binding, scope, lets);
  }
}

function destructure(
  pattern: ts.BindingPattern,
  binding: Binding,
  scope: Scope,
  lets: Definition[],
): void {
  if (binding.kind === "function")
    refuseUnsupported(pattern, "taking a function apart", "Give it a name, and call it.");

  const given = binding.kind === "value" ? present(binding.value) : null;
  const named = (value: Expr): Expr => {
    if (isPair(value)) return value;
    const name = nameFor(undefined, (binding as Valued).value.type);
    return readsMutable(value) ? snapshot(value, name, lets) : shared(value, name, lets);
  };
  const whole = given && named(given);
  if (whole && !isPair(whole)) addChecks([whole], lets);
  pattern.elements.forEach((element, index) => {
    if (ts.isOmittedExpression(element)) return;
    const part = (): Expr => {
      if (whole && isBottom(whole.type)) return whole;
      const value = ts.isObjectBindingPattern(pattern)
        ? fieldPart(whole, element, pattern, scope)
        : itemPart(whole ?? parametersRecord(pattern, scope), element, index, scope);
      return element.initializer ? orDefault(value, element.initializer, scope) : value;
    };
    const value = scope.compilation.refusals.attempt(element, part, refused);
    const { mutations } = scope.compilation;
    const isFixed = !mutations.isMutable(element) && !readsMutable(value);
    // Inlining `s.count` for `count` is just as readable, and saves a `let`.
    const isPath = ["parameter", "field", "op"].includes(unchecked(value).kind);
    if (isPath && isFixed && ts.isObjectBindingPattern(pattern) && ts.isIdentifier(element.name)) {
      scope.bind(element, valued(value));
      // A key that a dictionary lacks throws only where its name is used.
      addChecks(isOp(value, "get") ? value.args : [value], lets);
    } else {
      const foreign = element.dotDotDotToken ? [[null]] : [[]];
      declare(element, { ...valued(value), foreign }, scope, lets);
    }
  });
}

/** One element of a pattern on a dictionary, as in `const { [key]: gone, ...rest } = d`. */
function entryPart(
  whole: Expr,
  element: ts.BindingElement,
  pattern: ts.ObjectBindingPattern,
  scope: Scope,
): Expr {
  const keyFor = ({ propertyName, name }: ts.BindingElement): Expr =>
    dictionaryKey(
      whole,
      propertyName && ts.isComputedPropertyName(propertyName)
        ? compileExpr(propertyName.expression, scope)
        : literal(keyText(propertyName ?? name), STRING),
    );
  if (!element.dotDotDotToken)
    return (element.initializer ? entryOrUndefined : get)(whole, keyFor(element));
  return pattern.elements
    .slice(0, -1)
    .reduce((rest, taken) => op("delete", whole.type, rest, keyFor(taken)), whole);
}

function keyOf(element: ts.BindingElement): string {
  const name = keyText(element.propertyName ?? element.name);
  return (
    name ??
    refuseUnsupported(element, "a computed key in a pattern", "Write const value = record[key].")
  );
}

function fieldPart(
  whole: Expr | null,
  element: ts.BindingElement,
  pattern: ts.ObjectBindingPattern,
  scope: Scope,
): Expr {
  if (whole && formOf(whole.type) === "dictionary")
    return entryPart(whole, element, pattern, scope);
  if (!element.dotDotDotToken)
    return whole
      ? member(whole, keyOf(element), pattern, scope)
      : parameter(keyOf(element), element, scope);
  const taken = pattern.elements.filter((other) => other !== element).map(keyOf);
  return withFieldsOf(whole ?? parametersRecord(pattern, scope), pattern, scope, (fields) => {
    const rest = fields.filter(({ name }) => !taken.includes(name));
    return recordFrom(rest, element, scope);
  });
}

function itemPart(whole: Expr, element: ts.BindingElement, index: number, scope: Scope): Expr {
  const { type } = whole;
  if (type.kind === "tuple" && element.dotDotDotToken) {
    const items = type.items.map((_, i) => itemAt(whole, int(i), scope)).slice(index);
    return items.length >= 2 ? tupleOf(items) : asSequence(tupleOf(items), scope);
  }
  if (isPair(whole) && whole.kind === "collection" && whole.items[index]) return whole.items[index];
  const isThere = type.kind === "tuple" && index < type.items.length;
  if (!isThere && scope.compilation.lenientReads.isLenient(element))
    return itemOrUndefined(asSequence(whole, scope, element.parent), int(index));
  const source = type.kind === "tuple" ? whole : asSequence(whole, scope, element.parent);
  return element.dotDotDotToken
    ? op("drop", source.type, source, int(index))
    : itemAt(source, int(index), scope);
}
