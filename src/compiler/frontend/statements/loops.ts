/** Loops. In a generator one is a choice of an element; in a function, a search for one. */
import { ts } from "ts-morph";
import type { Expr, Variable } from "../../ir/expr.js";
import { NO_STEPS, type Steps, yieldsNothing } from "../../ir/steps.js";
import { BOOL, INT, type Type } from "../../ir/types.js";
import { freeVariables, mapSteps } from "../../ir/walk.js";
import { asSequence, asSet, refuseOrder, tupleOf } from "../expressions/collections.js";
import { compileExpr, compileInteger } from "../expressions/expressions.js";
import { declare, nameFor } from "../expressions/patterns.js";
import { type Scope, valued } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { bare } from "../source/syntax.js";
import {
  bind,
  type Definition,
  elementType,
  int,
  op,
  plus,
  refused,
  shared,
  use,
} from "../terms/build.js";
import { settled } from "../terms/coerce.js";
import {
  branch,
  defining,
  emit,
  type Exit,
  exitsOf,
  type Flow,
  NEXT,
  reaches,
  restricted,
  toSteps,
} from "../terms/flow.js";
import { noteDomain } from "../terms/naturals.js";
import { firstIndex, indicesOf } from "../terms/search.js";
import { setType } from "../types/basic.js";
import { compileDelegation, yieldedType } from "./generators.js";
import { type Body, compileStatement } from "./statements.js";

/** A variable over a set or sequence, and the loop's own names in terms of it. */
interface Header {
  readonly variable: Variable;
  readonly domain: Expr;
  readonly inner: readonly Definition[];
}

export function refuseLoop(node: ts.Node): never {
  return refuse(
    node,
    "loop",
    "this kind of loop is not supported",
    "Use for (const x of xs), for (let i = a; i < b; i++), reduce, or a recursive function.",
  );
}

function plainHeader(declaration: ts.VariableDeclaration, domain: Expr, scope: Scope): Header {
  const type = elementType(domain);
  const variable = { name: nameFor(declaration, type), type };
  noteDomain(variable, domain);
  const inner: Definition[] = [];
  declare(declaration, valued(use(variable)), scope, inner);
  return { variable, domain, inner };
}

/** A loop over the `[key, value]` pairs of a map, or the `[index, item]` pairs of an array. */
function pairHeader(
  declaration: ts.VariableDeclaration,
  domain: Expr,
  lookUp: (key: Expr) => Expr,
  scope: Scope,
): Header {
  const parts = ts.isArrayBindingPattern(declaration.name) ? [...declaration.name.elements] : [];
  const isPlain = parts.every(
    (part) => ts.isOmittedExpression(part) || !(part.dotDotDotToken || part.initializer),
  );
  const named = parts.map((part) => (ts.isOmittedExpression(part) ? undefined : part));
  const type = elementType(domain);
  const variable = { name: named[0] ? nameFor(named[0], type) : "key", type };
  noteDomain(variable, domain);
  const pair = [use(variable), lookUp(use(variable))];
  const inner: Definition[] = [];
  if (parts.length === 0 || !isPlain) declare(declaration, valued(tupleOf(pair)), scope, inner);
  else
    named.forEach((part, i) => part && declare(part, valued(pair[i] ?? refused()), scope, inner));
  return { variable, domain, inner };
}

/** `xs` and "entries" in `xs.entries()`, which on an array is an iterator and not a value. */
function iteratorCall(node: ts.Expression, scope: Scope): [ts.Expression, string] | null {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return null;
  const { expression, name, questionDotToken } = node.expression;
  const type = scope.checker.getTypeAtLocation(expression);
  const names = type.getSymbol()?.name === "MapOf" ? ["entries"] : ["entries", "keys", "values"];
  const isCollection = scope.checker.isArrayLikeType(type) || names.length === 1;
  return isCollection && !questionDotToken && names.includes(name.text)
    ? [expression, name.text]
    : null;
}

function headerOf(
  declaration: ts.VariableDeclaration,
  node: ts.Expression,
  outer: Definition[],
  scope: Scope,
): Header {
  const [source, method] = iteratorCall(node, scope) ?? [node, "values"];
  const value = settled(scope.types, compileExpr(source, scope));
  const { type } = value;
  if (type.kind === "set") return plainHeader(declaration, value, scope);
  if (type.kind === "map") {
    const map = shared(value, "map", outer);
    const keys = op("keys", setType(type.key), map);
    return pairHeader(declaration, keys, (key) => op("get", type.value, map, key), scope);
  }
  const sequence = settled(scope.types, asSequence(value, scope, source));
  if (method === "values") return plainHeader(declaration, sequence, scope);
  if (method === "keys") return plainHeader(declaration, indicesOf(sequence), scope);
  const items = shared(sequence, "items", outer);
  const itemAt = (index: Expr): Expr => op("at", elementType(items), items, index);
  return pairHeader(declaration, indicesOf(items), itemAt, scope);
}

function loopDeclaration(node: ts.ForOfStatement | ts.ForStatement): ts.VariableDeclaration {
  const list = node.initializer;
  const isScoped = list && list.flags & (ts.NodeFlags.Let | ts.NodeFlags.Const);
  if (isScoped && ts.isVariableDeclarationList(list) && list.declarations.length === 1)
    return list.declarations[0];
  return refuseLoop(node);
}

export function forOfLoop(node: ts.ForOfStatement, body: Body): Flow {
  const { scope } = body;
  const declaration = loopDeclaration(node);
  const source = bare(node.expression);
  const yielded = yieldedType(source, scope);
  if (yielded && body.yielding) return overGenerator(node, declaration, yielded, body);
  const outer: Definition[] = [];
  const header = scope.compilation.refusals.attempt(
    source,
    () => headerOf(declaration, source, outer, scope),
    () => plainHeader(declaration, refused(), scope),
  );
  return defining(outer, loop(node, header, body));
}

/** `for (let i = a; i < b; i++)`, and the same with `<=`. */
export function countingLoop(node: ts.ForStatement, body: Body): Flow {
  const { scope } = body;
  const declaration = loopDeclaration(node);
  const { condition, incrementor } = node;
  const name = declaration.name.getText();
  const step = incrementor?.getText().replace(/\s/g, "") ?? "";
  const counts = [`${name}++`, `++${name}`, `${name}+=1`].includes(step);
  if (!counts || !declaration.initializer || !condition || !ts.isBinaryExpression(condition))
    return refuseLoop(node);
  const test = condition.operatorToken.getText();
  if (condition.left.getText() !== name || (test !== "<" && test !== "<=")) return refuseLoop(node);
  const first = compileInteger(declaration.initializer, scope);
  const counter = { name, type: INT };
  scope.bind(declaration, valued(use(counter)));
  const last = plus(compileInteger(condition.right, scope), test === "<" ? -1 : 0);
  if (freeVariables(last).has(counter)) return refuseLoop(node);
  const range = op("range", setType(INT), first, last);
  const header = plainHeader(declaration, range, scope);
  return loop(node, { ...header, domain: op("sorted", { kind: "seq", of: INT }, range) }, body);
}

function unordered(domain: Expr, scope: Scope): Expr {
  if (domain.kind === "cast" && domain.allowed.kind === "elements") {
    const value = unordered(domain.value, scope);
    return { ...domain, value, type: value.type };
  }
  if (domain.kind === "op" && domain.op === "sorted") return domain.args[0];
  if (domain.kind === "op" && domain.op === "upTo")
    return op("range", setType(INT), int(0), plus(domain.args[0], -1));
  return asSet(domain, scope);
}

function jumpIn(node: ts.Node, kind: "break" | "return"): ts.Node | undefined {
  if (kind === "break" ? ts.isBreakStatement(node) : ts.isReturnStatement(node)) return node;
  if (ts.isFunctionLike(node) || (kind === "break" && ts.isSwitchStatement(node))) return undefined;
  return ts.forEachChild(node, (child) => jumpIn(child, kind));
}

/** One pass of the loop's body, which may not cut the other passes short. */
function onePass(node: ts.IterationStatement, inner: readonly Definition[], body: Body): Flow {
  const flow = defining(inner, compileStatement(node.statement, body));
  const jump =
    jumpIn(node.statement, "break") ??
    ((body.yielding || body.isAssertion) && jumpIn(node.statement, "return"));
  if (jump)
    refuse(
      jump,
      "set-order",
      "leaving a loop early makes what it does depend on the order of its elements",
      "Use continue to skip one element, or choose the element first with filter and min.",
    );
  return flow;
}

function loop(node: ts.IterationStatement, header: Header, body: Body): Flow {
  const { variable, domain, inner } = header;
  const flow = onePass(node, inner, body);
  if (!body.yielding) return search(node, header, flow);
  const steps = toSteps(flow);
  if (yieldsNothing(steps)) return NEXT;
  return emit({ kind: "each", variable, domain: unordered(domain, body.scope), body: steps });
}

const isValue = (exit: Exit): exit is Exit & { kind: "value" } => exit.kind === "value";

/** A loop that returns from its function at the first element that makes it. */
function search(node: ts.IterationStatement, header: Header, flow: Flow): Flow {
  const { variable, domain } = header;
  const found = restricted(flow, isValue);
  if (!found) return NEXT;
  const stops = reaches(flow, isValue);
  const results = exitsOf(found).filter(isValue);
  const local = new Set([variable]);
  for (let inner = found; inner.kind === "let"; inner = inner.body) local.add(inner.variable);
  const [{ value }] = results;
  const isUniform =
    results.length === 1
      ? ![...freeVariables(value)].some((used) => local.has(used))
      : results.every(
          ({ value: other }) =>
            other.kind === "literal" && value.kind === "literal" && other.value === value.value,
        );
  if (isUniform) return branch(bind("any", variable, domain, stops), results[0], NEXT);
  if (domain.type.kind === "set")
    refuseOrder(
      jumpIn(node.statement, "return") ?? node,
      "what this loop returns",
      "Use filter, and then min, max or only.",
    );
  const lets: Definition[] = [];
  const items = shared(domain, "items", lets);
  const at = (index: Expr): Definition => ({
    variable,
    value: op("at", variable.type, items, index),
  });
  const test = (index: Expr): Expr => ({ kind: "let", ...at(index), body: stops, type: BOOL });
  const index = shared(firstIndex(items, test), "first", lets);
  return defining(lets, branch(op("ge", BOOL, index, int(0)), defining([at(index)], found), NEXT));
}

/** `for (const x of g(…))`: the generator in place, with the loop's body for each `yield`. */
function overGenerator(
  node: ts.ForOfStatement,
  declaration: ts.VariableDeclaration,
  type: Type,
  body: Body,
): Flow {
  const source = compileDelegation(node.expression, { type, expand: true }, body.scope);
  const variable = { name: nameFor(declaration, type), type };
  const inner: Definition[] = [];
  declare(declaration, valued(use(variable)), body.scope, inner);
  const pass = toSteps(onePass(node, inner, body));
  const replaced = (steps: Steps): Steps =>
    steps.kind === "yield"
      ? { kind: "let", variable, value: steps.state, body: pass }
      : mapSteps(steps, (expr) => expr, replaced);
  return emit(yieldsNothing(pass) ? NO_STEPS : replaced(source));
}
