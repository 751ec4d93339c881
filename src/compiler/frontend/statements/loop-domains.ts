/** Compiles a loop header to a bound variable, its domain, and the element as a function of it. */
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
import { stripped } from "../../../support/typescript/nodes.js";
import { isUseOf } from "../../ir/compare.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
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
import { locationOf, type MutablePath } from "../scope/aliases.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { declarationOf, functionAt, hasIndexSignature } from "../source/checker.js";
import { unfiltered } from "../source/mutation-analysis.js";
import { refuse } from "../source/refusals.js";
import { bare, functionAround, methodOf } from "../source/syntax.js";
import { atNamedType, objectIn, present } from "../terms/coerce.js";
import { type BagComprehension, comprehensionOf, overMapKeys } from "../terms/comprehensions.js";
import { noteDomain } from "../terms/naturals.js";
import { indicesOf } from "../terms/first-index.js";
import { readsMutable } from "../terms/variables.js";
import { formOf, withoutNull } from "../types/basic.js";
import { narrowedMember } from "../expressions/typeof.js";

export interface LoopDomain {
  readonly variable: Variable;
  /** A set or a sequence. */
  readonly domain: Expr;
  /** The number of iterations for each value of the variable. Absent means 1. */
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
export type Namer = (type: Type, isKey: boolean) => string;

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

/** A loop over `keys`, which are keys or indices of `owner`. */
function keyedDomain(owner: Expr, keys: Expr, name: Namer): Omit<LoopDomain, "element"> {
  const variable = variableOver(keys, name, true);
  const key = formOf(owner.type) === "dictionary" ? asWritten(use(variable)) : use(variable);
  return { variable, domain: keys, key };
}

function comprehensionDomain(
  { lets, variable: old, domain, element, copies }: BagComprehension,
  name: Namer,
  outer: Definition[],
): LoopDomain {
  outer.push(...lets);
  const isIdentity = isUseOf(old, element);
  const variable = { name: isIdentity ? name(old.type, false) : old.name, type: old.type };
  const renaming = { variable: old, value: use(variable) };
  return {
    variable,
    domain,
    copies: copies && withLets([renaming], copies),
    element(inner) {
      if (isIdentity) return valued({ ...element, ...use(variable), type: element.type });
      inner.push(renaming);
      return valued(element);
    },
  };
}

/** `k`, if the change at this node is `delete r[k]` or `m.delete(k)`. */
function deletedKey(change: ts.Node): ts.Node | undefined {
  if (ts.isDeleteExpression(change)) {
    const target = stripped(change.expression);
    return ts.isElementAccessExpression(target) ? stripped(target.argumentExpression) : undefined;
  }
  const call = change.parent.parent;
  const isDelete =
    ts.isCallExpression(call) && call.expression === change.parent && methodOf(call) === "delete";
  return isDelete ? stripped(call.arguments[0]) : undefined;
}

/**
 * Refuses resizing during the loop, since JavaScript's iterators are live. Deleting the key that is
 * being visited does not affect which others are.
 */
function noResizeCheck(
  path: MutablePath,
  scope: Scope,
  isOwnKey: (name: ts.Node) => boolean,
  mayAdd?: (store: ts.Node) => boolean,
): () => void {
  const { aliases } = scope.compilation;
  const start = aliases.now();
  return () => {
    const { resized, grown } = aliases.since(start, locationOf(path));
    const deletesOwn = (at: ts.Node): boolean => {
      const key = deletedKey(at);
      return !!key && isOwnKey(key);
    };
    const change = resized.find((at) => !deletesOwn(at)) ?? (mayAdd && grown.find(mayAdd));
    if (change)
      refuse(
        change,
        "mutation",
        "this may add to or take from what the loop runs over",
        "Loop over a copy, as in [...xs], or use while.",
      );
  };
}

/** Whether `name` is the index or key of the loop, or the `forEach`, that runs over `source`. */
function isKeyOf(source: ts.Node, name: ts.Node, view: View, scope: Scope): boolean {
  const { checker, mutations, expanding } = scope.compilation;
  const declaration = ts.isIdentifier(name) && declarationOf(checker, name);
  if (!declaration || mutations.isReassigned(declaration)) return false;
  // If the loop runs within itself, through a callback, the name stands for two keys.
  if (expanding.filter((fn) => fn === functionAround(source)).length > 1) return false;
  const loop = ts.findAncestor(
    source.parent,
    (up) => ts.isForOfStatement(up) || ts.isForInStatement(up) || ts.isCallExpression(up),
  );
  if (loop && ts.isCallExpression(loop)) {
    const parameters = functionAt(checker, loop.arguments[0])?.parameters;
    return parameters?.[view === "keys" ? 0 : 1] === declaration;
  }
  const [own] = ((loop as ts.ForInOrOfStatement).initializer as ts.VariableDeclarationList)
    .declarations;
  if (view === "keys") return own === declaration;
  return (
    view === "entries" && ts.isArrayBindingPattern(own.name) && own.name.elements[0] === declaration
  );
}

const isKeyed = (type: Type): boolean =>
  type.kind === "map" && type.form !== "bag" && type.form !== "unordered";

/** A loop over a mutable collection: each element is an alias that the body may mutate. */
function aliasingDomain(
  path: MutablePath,
  source: ts.Expression,
  node: ts.Node,
  view: View,
  name: Namer,
  scope: Scope,
): LoopDomain | null {
  const { translators } = scope.compilation;
  const whole = (): Expr =>
    narrowedMember(present(readPath(path, node, scope)), unfiltered(source), scope);
  const first = whole();
  const { type } = first;
  if (type.kind !== "seq" && !isKeyed(type)) return null;
  const isFiltered = ts.isCallExpression(source) && unfiltered(source) !== source;
  if (isFiltered && type.kind !== "seq") return null;
  const all = type.kind === "seq" ? indicesOf(first) : keysOf(first);
  const keys = isFiltered ? translators.indexBy(source, "filter", first, scope) : all;
  const loop = keyedDomain(first, keys, name);
  const element = (lets: Definition[]): Binding => {
    const key = use(loop.variable);
    const value = type.kind === "seq" ? at(whole(), key) : get(whole(), key);
    if (!isMutableThrough(value.type, path)) return valued(isFiltered ? at(first, key) : value);
    const part = within(path, type.kind === "seq" ? indexStep(key) : entryStep(key));
    return aliasOf(part, scope, snapshot(value, name(value.type, false), lets));
  };
  const isAtOwnKey = (store: ts.Node): boolean =>
    !isFiltered &&
    ts.isBinaryExpression(store) &&
    ts.isElementAccessExpression(store.left) &&
    isKeyOf(node, store.left.argumentExpression, view, scope);
  const isOwnKey = (key: ts.Node): boolean =>
    type.kind === "map" && isKeyOf(node, key, view, scope);
  const check = noResizeCheck(path, scope, isOwnKey, (store) => !isAtOwnKey(store));
  return { ...loop, element, check };
}

/** `xs` and "entries" in `xs.entries()` or `Object.entries(xs)`. */
function iteratorCall(node: ts.Expression, scope: Scope): [ts.Expression, View] | null {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return null;
  const { expression, name, questionDotToken } = node.expression;
  const view = name.text as View;
  if (questionDotToken || !["entries", "keys", "values"].includes(view)) return null;
  const type = scope.typeOf(expression);
  const [argument] = node.arguments;
  if (expression.getText() === "Object")
    return argument &&
      hasIndexSignature(scope.checker, scope.typeOf(argument)) &&
      scope.resolve(argument)?.kind !== "other"
      ? [argument, view]
      : null;
  const owner = type.getSymbol()?.name ?? "";
  const isMap = owner === "MapOf" ? view !== "keys" : /^(Readonly)?Map$/.test(owner);
  if (/^(Readonly)?Set$/.test(owner) && view !== "entries") return [expression, "values"];
  return isMap || scope.checker.isArrayLikeType(type) ? [expression, view] : null;
}

/** `byKeys`: a loop over an array of a map's entries runs over the keys, which are known to differ. */
export function loopDomainOf(
  node: ts.Expression,
  wanted: View | null,
  name: Namer,
  outer: Definition[],
  scope: Scope,
  byKeys = false,
): [LoopDomain, View] {
  const [source, asked] = (wanted ? null : iteratorCall(node, scope)) ?? [node, wanted];
  // Uses the IR type, since TypeScript may type a map only as an Iterable.
  const wantedOf = ({ type }: Expr): View => {
    const own = withoutNull(type);
    const isMap = own.kind === "map" && (!own.form || own.form === "native");
    return asked ?? (isMap ? "entries" : "values");
  };
  // The result of MapOf.entries() is frozen, even in a draft.
  const isFrozen =
    asked === "entries" && !wanted && scope.typeOf(node).getSymbol()?.name === "SetOf";
  const own: Definition[] = [];
  const path =
    isFrozen || (unfiltered(source) !== source && asked && asked !== "values")
      ? null
      : referenceTo(unfiltered(source), "items", scope, own);
  if (path) {
    const view = wantedOf(objectIn(currentValue(path)));
    const parts = aliasingDomain(path, source, node, view, name, scope);
    if (parts) return (outer.push(...own), [parts, view]);
  }
  const given = compileExpr(source, scope);
  const view = wantedOf(given);
  // A native Set holds no objects, and `check` below refuses the changes that its iterator would see.
  const isLive = path && formOf(given.type) === "native" && given.type.kind === "set";
  if (!isFrozen && !isLive) noteEscape(node, given.type, scope);
  const value = formOf(given.type) === "unordered" ? given : atNamedType(scope.types, given);
  const named = (whole: Expr, hint: string): Expr =>
    (readsMutable(whole) ? snapshot : shared)(whole, hint, outer);
  const { type } = value;
  const isOwnKey = (key: ts.Node): boolean => isKeyOf(node, key, "keys", scope);
  const check = isLive ? noResizeCheck(path, scope, isOwnKey) : undefined;
  if (type.kind === "set") {
    const loop = plainDomain({ ...value, type: { kind: "set", of: type.of } }, name);
    // A native Set's keys are its elements. A SetOf has no keys.
    const key = type.form === "native" ? use(loop.variable) : undefined;
    return [{ ...loop, key, check }, "values"];
  }
  if (isKeyed(type)) {
    const map = named(value, "map");
    const loop = keyedDomain(map, keysOf(map), name);
    return [{ ...loop, element: () => valued(get(map, use(loop.variable))) }, view];
  }
  if (isUnordered(value) && view === "values") {
    const items = comprehensionOf(readsMutable(value) ? named(value, "items") : value);
    return [comprehensionDomain((byKeys && overMapKeys(items)) || items, name, outer), view];
  }
  const sequence = atNamedType(scope.types, asSequence(value, scope, source));
  if (view === "values") return [plainDomain(sequence, name), view];
  if (view === "keys") return [plainDomain(indicesOf(sequence), name), "values"];
  const items = named(sequence, "items");
  const loop = keyedDomain(items, indicesOf(items), name);
  return [{ ...loop, element: () => valued(at(items, use(loop.variable))) }, view];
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
    check: path
      ? noResizeCheck(path, scope, (key) => isKeyOf(node, key, "keys", scope))
      : undefined,
  };
}
