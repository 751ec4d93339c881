/** Compiles the bounded loops: `for … of`, `for … in`, `forEach`, and a counting `for`. */
import { ts } from "ts-morph";
import { someNode } from "../../../support/typescript/nodes.js";
import { type Definition, op, plus, tupleOf, use } from "../../ir/build.js";
import { same } from "../../ir/compare.js";
import type { Expr } from "../../ir/expr.js";
import { type StepsExpr, yieldsNothing } from "../../ir/steps.js";
import { seqType, setType, type Type } from "../../ir/types.js";
import { mapSteps } from "../../ir/walk.js";
import { compileInteger } from "../expressions/expressions.js";
import { declare, nameFor } from "../expressions/patterns.js";
import { noteEscape } from "../expressions/escape-analysis.js";
import { readPath, snapshotLocations } from "../expressions/access-paths.js";
import { locationOf } from "../scope/aliases.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { declarationOf } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import { bare, calleeOwner } from "../source/syntax.js";
import {
  assignedIn,
  checkedSteps,
  checking,
  defining,
  emit,
  endValue,
  type Flow,
  NEXT,
} from "../terms/control-flow.js";
import { OrderMatters, unfolded } from "../terms/commutativity/unfold.js";
import { refused } from "../terms/placeholders.js";
import { reads, readsAny } from "../terms/variables.js";
import { inlineExits } from "./side-effects.js";
import { expandStatement } from "./functions.js";
import { compileDelegation, yieldedType } from "./generators.js";
import {
  forInDomain,
  type LoopDomain,
  loopDomainOf,
  type Namer,
  plainDomain,
  type View,
} from "./loop-domains.js";
import { lowerLoop, skipsIterations } from "./loop-lowering.js";
import { type BodyContext, compileStatement } from "./statements.js";
import { evaluationOfSteps } from "../terms/throws/preserve.js";
import { unlessThrows } from "../../../support/errors.js";

function loopDeclaration({
  initializer: list,
}: ts.ForInOrOfStatement | ts.ForStatement): ts.VariableDeclaration | null {
  const isScoped = list && list.flags & (ts.NodeFlags.Let | ts.NodeFlags.Const);
  return isScoped && ts.isVariableDeclarationList(list) && list.declarations.length === 1
    ? list.declarations[0]
    : null;
}

/** The names of a plain `[key, value]` pattern; null for any other declaration. */
function pairNames({ name }: ts.VariableDeclaration): (ts.BindingElement | undefined)[] | null {
  if (!ts.isArrayBindingPattern(name) || name.elements.length === 0) return null;
  const parts = name.elements.map((part) => (ts.isOmittedExpression(part) ? undefined : part));
  return parts.every((part) => !part?.dotDotDotToken && !part?.initializer) ? parts : null;
}

/** The value of a loop's element, which is kept somewhere. */
export function valueOf(binding: Binding, at: ts.Node, scope: Scope): Expr {
  if (binding.kind !== "path") return binding.kind === "value" ? binding.value : refused();
  scope.compilation.aliases.note("escaped", locationOf(binding), at);
  return readPath(binding, at, scope);
}

function declareElement(
  declaration: ts.VariableDeclaration,
  loop: LoopDomain,
  wants: View,
  scope: Scope,
  lets: Definition[],
): void {
  const key = valued(loop.key ?? refused());
  if (wants !== "entries")
    return declare(declaration, wants === "keys" ? key : loop.element(lets), scope, lets);
  const pair = [key, loop.element(lets)];
  const names = pairNames(declaration);
  if (names)
    return names.forEach(
      (part, i) => part && declare(part, pair[i] ?? valued(refused()), scope, lets),
    );
  const whole = tupleOf(pair.map((one) => valueOf(one, declaration, scope)));
  declare(declaration, valued(whole), scope, lets);
}

/** Compiles one iteration. `compile` binds the loop variables via `lets` and compiles the body. */
export function compileIteration(scope: Scope, compile: (lets: Definition[]) => Flow): Flow {
  return scope.compilation.aliases.inLoop(() => {
    const lets: Definition[] = [];
    return defining(lets, compile(lets));
  });
}

export function forOfLoop(node: ts.ForInOrOfStatement, body: BodyContext): Flow {
  const { scope } = body;
  const declaration =
    loopDeclaration(node) ??
    refuse(node, "loop", "this loop does not declare its variable", "Write for (const x of xs).");
  const source = bare(node.expression);
  const yielded = body.yielding && !skipsIterations(node) && yieldedType(source, scope);
  const expanded = yielded && overGenerator(node, declaration, yielded, body);
  if (expanded) return expanded;
  const [first] = pairNames(declaration) ?? [];
  const isPaired = (): boolean =>
    ts.isArrayBindingPattern(declaration.name) || /\.entries\(\)$/.test(source.getText());
  const name: Namer = (type, isKey) => {
    if (!isKey) return nameFor(declaration, type);
    return first && isPaired() ? nameFor(first, type) : "key";
  };
  const outer: Definition[] = [];
  const [loop, wants] = scope.compilation.refusals.attempt<[LoopDomain, View]>(
    source,
    () =>
      ts.isForInStatement(node)
        ? [forInDomain(source, name, outer, scope), "values"]
        : loopDomainOf(source, null, name, outer, scope),
    () => [plainDomain(refused(), name), "values"],
  );
  const { aliases } = scope.compilation;
  const start = aliases.now();
  const iteration = compileIteration(scope, (lets) => {
    declareElement(declaration, loop, wants, scope, lets);
    return compileStatement(node.statement, body);
  });
  const isDisturbed = (input: Expr): boolean =>
    readsAny(input, assignedIn(iteration)) ||
    snapshotLocations(input).some((part) => aliases.since(start, part).changed);
  const inputs = [loop.domain, ...outer.map(({ value }) => value)];
  if (yieldedType(source, scope) && inputs.some(isDisturbed))
    refuse(
      source,
      "mutation",
      "the loop assigns a variable that this generator reads",
      "Spread the generator into an array first.",
    );
  return defining(outer, lowerLoop(node, loop, iteration, body));
}

export function forEachLoop(call: ts.CallExpression, body: BodyContext): Flow {
  const { scope } = body;
  const callback = call.arguments.length === 1 ? scope.resolve(call.arguments[0]) : null;
  if (
    callback?.kind !== "function" ||
    callback.node.asteriskToken ||
    callback.node.parameters.length > 2
  )
    refuse(
      call,
      "loop",
      "forEach needs a plain function of the element, and perhaps of its index",
      "Use for … of.",
    );
  const { parameters } = callback.node;
  const name: Namer = (type, isKey) =>
    isKey && !parameters[1] ? "key" : nameFor(parameters[Number(isKey)], type);
  const outer: Definition[] = [];
  const view = parameters.length > 1 ? "entries" : "values";
  const [loop] = loopDomainOf(bare(calleeOwner(call)), view, name, outer, scope);
  const iteration = compileIteration(scope, (lets) => {
    const args = [loop.element(lets), ...(loop.key ? [valued(loop.key)] : [])];
    const flow = expandStatement({ callee: callback, args, at: call }, "alone");
    return inlineExits(flow, body, () => ({ kind: "continue" }));
  });
  return defining(outer, lowerLoop(call, loop, iteration, body));
}

/** A loop like `for (let i = a; i < b; i++)`. Null if the body changes the counter or the bound. */
export function countingLoop(node: ts.ForStatement, body: BodyContext): Flow | null {
  const { scope } = body;
  const { condition, incrementor, statement } = node;
  const declaration = loopDeclaration(node);
  if (!declaration?.initializer || !condition || !ts.isBinaryExpression(condition)) return null;
  const name = declaration.name.getText();
  const step = incrementor?.getText().replace(/\s/g, "") ?? "";
  const test = condition.operatorToken.getText();
  const sign = test.startsWith("<") ? "+" : "-";
  const counts =
    [name + sign + sign, sign + sign + name, `${name}${sign}=1`].includes(step) &&
    /^[<>]=?$/.test(test);
  const { mutations } = scope.compilation;
  const assignsCounter = (part: ts.Node): boolean =>
    mutations
      .mutationsBy(part)
      .some(({ target }) => declarationOf(scope.checker, target) === declaration);
  const hasEffect = [declaration, condition].some((part) =>
    someNode(part, (one) => mutations.isEffect(one)),
  );
  if (
    !counts ||
    condition.left.getText() !== name ||
    hasEffect ||
    someNode(statement, assignsCounter)
  )
    return null;
  const first = compileInteger(declaration.initializer, scope);
  const counter = { name, type: first.type };
  scope.bind(declaration, valued(use(counter)));
  const offset = test.endsWith("=") ? 0 : sign === "+" ? -1 : 1;
  const last = plus(compileInteger(condition.right, scope), offset);
  if (reads(last).has(counter)) return null;
  const range = op("range", setType(first.type), ...(sign === "+" ? [first, last] : [last, first]));
  const loop = plainDomain(range, () => name);
  scope.bind(declaration, valued(use(loop.variable)));
  const iteration = compileIteration(scope, () => compileStatement(statement, body));
  // Recompile the bound, since an alias reads differently once the body has mutated its object.
  scope.bind(declaration, valued(use(counter)));
  const bound = mutations.hasMutation ? compileInteger(condition.right, scope) : last;
  if (readsAny(bound, assignedIn(iteration)) && !keepsLength(bound, iteration)) return null;
  const rising = op("sorted", seqType(first.type), range);
  const domain = sign === "+" ? rising : op("reverse", rising.type, rising);
  return lowerLoop(node, { ...loop, domain }, iteration, body);
}

/** Whether the bound is loop-invariant, as an array's length is if only its items are assigned. */
function keepsLength(bound: Expr, iteration: Flow): boolean {
  const after = endValue(iteration, () => bound);
  return unlessThrows(() => same(unfolded(after), unfolded(bound)), OrderMatters) ?? false;
}

/** Fuses `for (const x of g(…))`: inlines the generator, with the loop's body for each `yield`. */
function overGenerator(
  node: ts.ForInOrOfStatement,
  declaration: ts.VariableDeclaration,
  type: Type,
  body: BodyContext,
): Flow | null {
  const { scope, yielding } = body;
  const source = bare(node.expression);
  const steps = compileDelegation(source, { ...yielding, type, expand: true }, scope);
  noteEscape(source, type, scope);
  const variable = { name: nameFor(declaration, type), type };
  const flow = compileIteration(scope, (lets) => {
    declare(declaration, valued(use(variable)), scope, lets);
    return compileStatement(node.statement, body);
  });
  if (assignedIn(flow).length > 0) return null;
  const iteration = checkedSteps(flow, scope.compilation.definitions);
  const replaced = (part: StepsExpr): StepsExpr =>
    part.kind === "yield"
      ? { kind: "let", variable, value: part.state, body: iteration }
      : mapSteps(part, (expr) => expr, replaced);
  return yieldsNothing(iteration)
    ? checking([evaluationOfSteps(steps)], NEXT)
    : emit(replaced(steps));
}
