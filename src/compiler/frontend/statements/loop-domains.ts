/** Compiles what a loop ranges over, to a variable, its domain and the element for each value. */
import { ts } from "ts-morph";
import {
  at,
  type Definition,
  elementType,
  get,
  keysOf,
  shared,
  use,
  withLets,
} from "../../ir/build.js";
import { isUseOf } from "../../ir/compare.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { asSequence, isUnordered } from "../expressions/collections.js";
import { compileExpr } from "../expressions/expressions.js";
import { asWritten, objectEntries } from "../expressions/object-keys.js";
import {
  aliasOf,
  currentValue,
  entryStep,
  indexStep,
  isMutableThrough,
  readPath,
  referenceTo,
  snapshot,
  within,
} from "../expressions/access-paths.js";
import { noteEscape } from "../expressions/escape-analysis.js";
import { type MutablePath, locationOf } from "../scope/aliases.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { declarationOf, functionAt, hasIndexSignature } from "../source/checker.js";
import { unfiltered } from "../source/mutation-analysis.js";
import { refuse } from "../source/refusals.js";
import { bare } from "../source/syntax.js";
import { atNamedType, present } from "../terms/coerce.js";
import { type BagComprehension, comprehensionOf } from "../terms/comprehensions.js";
import { noteDomain } from "../terms/naturals.js";
import { indicesOf } from "../terms/first-index.js";
import { readsMutable } from "../terms/variables.js";
import { formOf, withoutNull } from "../types/basic.js";

export interface LoopDomain {
  readonly variable: Variable;
  /** A set or a sequence. */
  readonly domain: Expr;
  /** How often each value of the variable is visited, if not once. */
  readonly copies?: Expr;
  /** The index or key, if there is one. */
  readonly key?: Expr;
  element(lets: Definition[]): Binding;
  /** Called after the body is compiled, to refuse resizing the collection during the loop. */
  check?(): void;
}

/** What the loop binds: elements, keys, or both. */
export type View = "values" | "keys" | "entries";

/** A name for the loop's variable, given its type and whether it is a key or the element itself. */
export type Namer = (type: Variable["type"], isKey: boolean) => string;

function variableOver(domain: Expr, name: Namer, isKey: boolean): Variable {
  const type = elementType(domain);
  const variable = { name: name(type, isKey), type };
  noteDomain(variable, domain);
  return variable;
}

export function plainDomain(domain: Expr, name: Namer): LoopDomain {
  const variable = variableOver(domain, name, false);
  return { variable, domain, element: () => valued(use(variable)) };
}

function keyedDomain(
  domain: Expr,
  name: Namer,
  element: (key: Expr, lets: Definition[]) => Binding,
): LoopDomain {
  const variable = variableOver(domain, name, true);
  return { variable, domain, key: use(variable), element: (lets) => element(use(variable), lets) };
}

function comprehensionDomain(
  { lets, variable: old, domain, element, copies }: BagComprehension,
  name: Namer,
  outer: Definition[],
): LoopDomain {
  outer.push(...lets);
  const variable = {
    name: isUseOf(old, element) ? name(old.type, false) : old.name,
    type: old.type,
  };
  const renaming = { variable: old, value: use(variable) };
  return {
    variable,
    domain,
    copies: copies && withLets([renaming], copies),
    element(inner) {
      if (isUseOf(old, element))
        return valued({ ...element, ...use(variable), type: element.type });
      inner.push(renaming);
      return valued(element);
    },
  };
}

function refuseResizing(at: ts.Node): never {
  return refuse(
    at,
    "mutation",
    "this may add to or take from what the loop runs over",
    "Loop over a copy, as in [...xs], or use while.",
  );
}

/** Whether `name` is the index or key of the loop, or the `forEach`, that runs over `source`. */
function isKeyOf(source: ts.Node, name: ts.Node, view: View, scope: Scope): boolean {
  const { checker, mutations } = scope.compilation;
  const declaration = ts.isIdentifier(name) && declarationOf(checker, name);
  if (!declaration || mutations.isReassigned(declaration)) return false;
  const loop = ts.findAncestor(
    source.parent,
    (up) => ts.isForOfStatement(up) || ts.isCallExpression(up),
  );
  if (loop && ts.isCallExpression(loop))
    return functionAt(checker, loop.arguments[0])?.parameters[1] === declaration;
  const [own] = ((loop as ts.ForOfStatement).initializer as ts.VariableDeclarationList)
    .declarations;
  if (view === "keys") return own === declaration;
  return (
    view === "entries" && ts.isArrayBindingPattern(own.name) && own.name.elements[0] === declaration
  );
}

/** A loop over a mutable collection: each element is an alias that the body may mutate. */
function aliasingDomain(
  path: MutablePath,
  source: ts.Expression,
  node: ts.Node,
  view: View,
  name: Namer,
  scope: Scope,
): LoopDomain | null {
  const { aliases, translators } = scope.compilation;
  const whole = (): Expr => {
    return present(readPath(path, node, scope));
  };
  const first = whole();
  const { type } = first;
  if (
    type.kind !== "seq" &&
    (type.kind !== "map" || type.form === "bag" || type.form === "unordered")
  )
    return null;
  const isFiltered = ts.isCallExpression(source) && unfiltered(source) !== source;
  if (isFiltered && type.kind !== "seq") return null;
  const all = type.kind === "seq" ? indicesOf(first) : keysOf(first);
  const domainOfLoop = keyedDomain(
    isFiltered ? translators.indexBy(source, "filter", first, scope) : all,
    name,
    (key, lets) => {
      const value = type.kind === "seq" ? at(whole(), key) : get(whole(), key);
      if (!isMutableThrough(value.type, path)) return valued(isFiltered ? at(first, key) : value);
      return aliasOf(
        within(path, type.kind === "seq" ? indexStep(key) : entryStep(key)),
        scope,
        snapshot(value, name(value.type, false), lets),
      );
    },
  );
  const start = aliases.now();
  const check = (): void => {
    const { resized, grown } = aliases.since(start, locationOf(path));
    const isAtOwnKey = (at: ts.Node): boolean =>
      !isFiltered &&
      ts.isBinaryExpression(at) &&
      ts.isElementAccessExpression(at.left) &&
      isKeyOf(node, at.left.argumentExpression, view, scope);
    const change = resized ?? grown.find((at) => !isAtOwnKey(at));
    if (change) refuseResizing(change);
  };
  return {
    ...domainOfLoop,
    key:
      formOf(type) === "dictionary" && domainOfLoop.key
        ? asWritten(domainOfLoop.key)
        : domainOfLoop.key,
    check,
  };
}

/** `xs` and "entries" in `xs.entries()` or `Object.entries(xs)`. */
function iteratorCall(
  node: ts.Expression,
  scope: Scope,
): [ts.Expression, View, isObject: boolean] | null {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return null;
  const { expression, name, questionDotToken } = node.expression;
  const view = name.text as View;
  if (questionDotToken || !["entries", "keys", "values"].includes(view)) return null;
  const type = scope.checker.getTypeAtLocation(expression);
  const [argument] = node.arguments;
  if (expression.getText() === "Object")
    return argument &&
      hasIndexSignature(scope.checker, scope.checker.getTypeAtLocation(argument)) &&
      scope.resolve(argument)?.kind !== "other"
      ? [argument, view, true]
      : null;
  const owner = type.getSymbol()?.name ?? "";
  const isMap = owner === "MapOf" ? view !== "keys" : /^(Readonly)?Map$/.test(owner);
  if (/^(Readonly)?Set$/.test(owner) && view !== "entries") return [expression, "values", false];
  return isMap || scope.checker.isArrayLikeType(type) ? [expression, view, false] : null;
}

export function loopDomainOf(
  node: ts.Expression,
  wanted: View | null,
  name: Namer,
  outer: Definition[],
  scope: Scope,
): [LoopDomain, View] {
  const [source, asked] = (wanted ? null : iteratorCall(node, scope)) ?? [node, wanted];
  // Goes by the IR type, since TypeScript may know a map only as an Iterable.
  const wantedOf = ({ type }: Expr): View => {
    const own = withoutNull(type);
    const isMap = own.kind === "map" && (!own.form || own.form === "native");
    return asked ?? (isMap ? "entries" : "values");
  };
  // What MapOf.entries() gives is frozen, even in a draft.
  const isFrozen =
    asked === "entries" &&
    !wanted &&
    scope.checker.getTypeAtLocation(node).getSymbol()?.name === "SetOf";
  const own: Definition[] = [];
  const path =
    isFrozen || (unfiltered(source) !== source && asked && asked !== "values")
      ? null
      : referenceTo(unfiltered(source), "items", scope, own);
  if (path) {
    const view = wantedOf(currentValue(path));
    const parts = aliasingDomain(path, source, node, view, name, scope);
    if (parts) return (outer.push(...own), [parts, view]);
  }
  const given = compileExpr(source, scope);
  const view = wantedOf(given);
  if (!isFrozen) noteEscape(node, given.type, scope);
  const value = formOf(given.type) === "unordered" ? given : atNamedType(scope.types, given);
  const named = (whole: Expr, hint: string): Expr =>
    (readsMutable(whole) ? snapshot : shared)(whole, hint, outer);
  const { type } = value;
  const check = path && formOf(type) === "native" ? noResizeCheck(path, scope) : undefined;
  if (type.kind === "set") {
    const domainOfLoop = plainDomain({ ...value, type: { kind: "set", of: type.of } }, name);
    // The elements of JavaScript's own Set are its keys too. A SetOf has none.
    const key = type.form === "native" ? use(domainOfLoop.variable) : undefined;
    return [{ ...domainOfLoop, key, check }, "values"];
  }
  if (type.kind === "map" && type.form !== "unordered" && type.form !== "bag") {
    const map = named(value, "map");
    const domainOfLoop = keyedDomain(keysOf(map), name, (key) => valued(get(map, key)));
    return [
      type.form === "dictionary"
        ? { ...domainOfLoop, key: asWritten(use(domainOfLoop.variable)) }
        : domainOfLoop,
      view,
    ];
  }
  if (isUnordered(value) && view === "values")
    return [
      comprehensionDomain(
        comprehensionOf(readsMutable(value) ? named(value, "items") : value),
        name,
        outer,
      ),
      view,
    ];
  const sequence = atNamedType(scope.types, asSequence(value, scope, source));
  if (view === "values") return [plainDomain(sequence, name), view];
  if (view === "keys") return [plainDomain(indicesOf(sequence), name), "values"];
  const items = named(sequence, "items");
  return [keyedDomain(indicesOf(items), name, (index) => valued(at(items, index))), view];
}

/** Refuses resizing during the loop, since JavaScript's iterators are live. */
function noResizeCheck(path: MutablePath, { compilation: { aliases } }: Scope): () => void {
  const start = aliases.now();
  return () => {
    const { resized } = aliases.since(start, locationOf(path));
    if (resized) refuseResizing(resized);
  };
}

/** `for (const key in object)`. */
export function forInDomain(
  node: ts.Expression,
  name: Namer,
  outer: Definition[],
  scope: Scope,
): LoopDomain {
  const comprehension = objectEntries(bare(node), scope, (key) => key);
  const path = referenceTo(node, "items", scope, []);
  return {
    ...comprehensionDomain(comprehension, name, outer),
    check: path ? noResizeCheck(path, scope) : undefined,
  };
}
