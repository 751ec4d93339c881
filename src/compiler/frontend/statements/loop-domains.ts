/** What a `for … of` or a `forEach` runs over: a variable, its domain, and the element for each value of it. */
import { ts } from "ts-morph";
import { at, type Definition, elementType, get, keysOf, shared, use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { asSequence, isUnordered } from "../expressions/collections.js";
import { compileExpr } from "../expressions/expressions.js";
import { asWritten, objectEntries } from "../expressions/object-keys.js";
import {
  anchored,
  currentValue,
  entryStep,
  frozen,
  indexStep,
  isChangeable,
  readPlace,
  referenceTo,
  within,
} from "../expressions/access-paths.js";
import { noteKept } from "../expressions/escape-analysis.js";
import { partOf, type Place } from "../scope/aliases.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { unfiltered } from "../source/mutation-analysis.js";
import { refuse } from "../source/refusals.js";
import { bare, declarationOf, functionAt } from "../source/syntax.js";
import { coerce, settled } from "../terms/coerce.js";
import { type Listing, listingOf } from "../terms/comprehensions.js";
import { noteDomain } from "../terms/naturals.js";
import { indicesOf } from "../terms/first-index.js";
import { isUseOf } from "../terms/simplify.js";
import { readsChanging } from "../terms/variables.js";
import { formOf, withoutNull } from "../types/basic.js";

export interface Iteration {
  readonly variable: Variable;
  /** A set or a sequence. */
  readonly domain: Expr;
  /** How often each value of the variable is visited, if not once. */
  readonly copies?: Expr;
  /** The index or key, if there is one. */
  readonly key?: Expr;
  element(lets: Definition[]): Binding;
  /** Called once the loop's body is compiled. */
  check?(): void;
}

/** What the loop's names want: the elements alone, or their keys, or both. */
export type Wants = "values" | "keys" | "entries";

/** A name for the loop's variable, given its type and whether it is a key or the element itself. */
export type Namer = (type: Variable["type"], isKey: boolean) => string;

function variableOver(domain: Expr, name: Namer, isKey: boolean): Variable {
  const type = elementType(domain);
  const variable = { name: name(type, isKey), type };
  noteDomain(variable, domain);
  return variable;
}

export function plainIteration(domain: Expr, name: Namer): Iteration {
  const variable = variableOver(domain, name, false);
  return { variable, domain, element: () => valued(use(variable)) };
}

function keyedIteration(
  domain: Expr,
  name: Namer,
  element: (key: Expr, lets: Definition[]) => Binding,
): Iteration {
  const variable = variableOver(domain, name, true);
  return { variable, domain, key: use(variable), element: (lets) => element(use(variable), lets) };
}

function listingIteration(
  { lets, variable: old, domain, element, copies }: Listing,
  name: Namer,
  outer: Definition[],
): Iteration {
  outer.push(...lets);
  const variable = {
    name: isUseOf(old, element) ? name(old.type, false) : old.name,
    type: old.type,
  };
  const renaming = { variable: old, value: use(variable) };
  return {
    variable,
    domain,
    copies: copies && { kind: "let", ...renaming, body: copies, type: copies.type },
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
function isKeyOf(source: ts.Node, name: ts.Node, wants: Wants, scope: Scope): boolean {
  const { checker, changes } = scope.compilation;
  const declaration = ts.isIdentifier(name) && declarationOf(checker, name);
  if (!declaration || changes.isReassigned(declaration)) return false;
  const loop = ts.findAncestor(
    source.parent,
    (up) => ts.isForOfStatement(up) || ts.isCallExpression(up),
  );
  if (loop && ts.isCallExpression(loop))
    return functionAt(checker, loop.arguments[0])?.parameters[1] === declaration;
  const [own] = ((loop as ts.ForOfStatement).initializer as ts.VariableDeclarationList)
    .declarations;
  if (wants === "keys") return own === declaration;
  return (
    wants === "entries" &&
    ts.isArrayBindingPattern(own.name) &&
    own.name.elements[0] === declaration
  );
}

/** The elements are names for parts of the variable, which the loop's body may then change. */
function partsIteration(
  place: Place,
  source: ts.Expression,
  node: ts.Node,
  wants: Wants,
  name: Namer,
  scope: Scope,
): Iteration | null {
  const { aliases, syntax } = scope.compilation;
  const whole = (): Expr => {
    const value = readPlace(place, node, scope);
    return coerce(value, withoutNull(value.type));
  };
  const first = whole();
  const { type } = first;
  if (
    type.kind !== "seq" &&
    (type.kind !== "map" || type.form === "bag" || type.form === "listing")
  )
    return null;
  const isFiltered = ts.isCallExpression(source) && unfiltered(source) !== source;
  if (isFiltered && type.kind !== "seq") return null;
  const all = type.kind === "seq" ? indicesOf(first) : keysOf(first);
  const iteration = keyedIteration(
    isFiltered ? syntax.indexBy(source, "filter", first, scope) : all,
    name,
    (key, lets) => {
      const value = type.kind === "seq" ? at(whole(), key) : get(whole(), key);
      if (!isChangeable(value.type, place)) return valued(isFiltered ? at(first, key) : value);
      return anchored(
        within(place, type.kind === "seq" ? indexStep(key) : entryStep(key)),
        scope,
        frozen(value, name(value.type, false), lets),
      );
    },
  );
  const start = aliases.now();
  const check = (): void => {
    const { resized, grown } = aliases.since(start, partOf(place));
    const isAtOwnKey = (at: ts.Node): boolean =>
      !isFiltered &&
      ts.isBinaryExpression(at) &&
      ts.isElementAccessExpression(at.left) &&
      isKeyOf(node, at.left.argumentExpression, wants, scope);
    const change = resized ?? grown.find((at) => !isAtOwnKey(at));
    if (change) refuseResizing(change);
  };
  return {
    ...iteration,
    key: formOf(type) === "dictionary" && iteration.key ? asWritten(iteration.key) : iteration.key,
    check,
  };
}

/** `xs` and "entries" in `xs.entries()` or `Object.entries(xs)`. */
function iteratorCall(
  node: ts.Expression,
  scope: Scope,
): [ts.Expression, Wants, isObject: boolean] | null {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return null;
  const { expression, name, questionDotToken } = node.expression;
  const wants = name.text as Wants;
  if (questionDotToken || !["entries", "keys", "values"].includes(wants)) return null;
  const type = scope.checker.getTypeAtLocation(expression);
  const [argument] = node.arguments;
  if (expression.getText() === "Object")
    return argument &&
      scope.checker.getIndexInfosOfType(scope.checker.getTypeAtLocation(argument)).length > 0 &&
      scope.meaningOf(argument)?.kind !== "other"
      ? [argument, wants, true]
      : null;
  const owner = type.getSymbol()?.name ?? "";
  const isMap = owner === "MapOf" ? wants !== "keys" : /^(Readonly)?Map$/.test(owner);
  if (/^(Readonly)?Set$/.test(owner) && wants !== "entries") return [expression, "values", false];
  return isMap || scope.checker.isArrayLikeType(type) ? [expression, wants, false] : null;
}

export function iterationOf(
  node: ts.Expression,
  wanted: Wants | null,
  name: Namer,
  outer: Definition[],
  scope: Scope,
): [Iteration, Wants] {
  const [source, asked] = (wanted ? null : iteratorCall(node, scope)) ?? [node, wanted];
  // By the value's own type, since TypeScript may know a map only as an Iterable.
  const wantedOf = ({ type }: Expr): Wants => {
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
  const place =
    isFrozen || (unfiltered(source) !== source && asked && asked !== "values")
      ? null
      : referenceTo(unfiltered(source), "items", scope, own);
  if (place) {
    const wants = wantedOf(currentValue(place));
    const parts = partsIteration(place, source, node, wants, name, scope);
    if (parts) return (outer.push(...own), [parts, wants]);
  }
  const given = compileExpr(source, scope);
  const wants = wantedOf(given);
  if (!isFrozen) noteKept(node, given.type, scope);
  const value = formOf(given.type) === "listing" ? given : settled(scope.types, given);
  const named = (whole: Expr, hint: string): Expr =>
    (readsChanging(whole) ? frozen : shared)(whole, hint, outer);
  const { type } = value;
  const check = place && formOf(type) === "native" ? unchangedSet(place, scope) : undefined;
  if (type.kind === "set") {
    const iteration = plainIteration({ ...value, type: { kind: "set", of: type.of } }, name);
    // The elements of JavaScript's own Set are its keys too. A SetOf has none.
    const key = type.form === "native" ? use(iteration.variable) : undefined;
    return [{ ...iteration, key, check }, "values"];
  }
  if (type.kind === "map" && type.form !== "listing" && type.form !== "bag") {
    const map = named(value, "map");
    const iteration = keyedIteration(keysOf(map), name, (key) => valued(get(map, key)));
    return [
      type.form === "dictionary"
        ? { ...iteration, key: asWritten(use(iteration.variable)) }
        : iteration,
      wants,
    ];
  }
  if (isUnordered(value) && wants === "values")
    return [
      listingIteration(
        listingOf(readsChanging(value) ? named(value, "items") : value),
        name,
        outer,
      ),
      wants,
    ];
  const sequence = settled(scope.types, asSequence(value, scope, source));
  if (wants === "values") return [plainIteration(sequence, name), wants];
  if (wants === "keys") return [plainIteration(indicesOf(sequence), name), "values"];
  const items = named(sequence, "items");
  return [keyedIteration(indicesOf(items), name, (index) => valued(at(items, index))), wants];
}

/** JavaScript's own Set shows a loop what is added to it on the way. */
function unchangedSet(place: Place, { compilation: { aliases } }: Scope): () => void {
  const start = aliases.now();
  return () => {
    const { resized } = aliases.since(start, partOf(place));
    if (resized) refuseResizing(resized);
  };
}

/** `for (const key in object)`. */
export function keysIteration(
  node: ts.Expression,
  name: Namer,
  outer: Definition[],
  scope: Scope,
): Iteration {
  const listing = objectEntries(bare(node), scope, (key) => key);
  const own: Definition[] = [];
  const place = referenceTo(node, "items", scope, own);
  return {
    ...listingIteration(listing, name, outer),
    check: place ? unchangedSet(place, scope) : undefined,
  };
}
