/** The loops that run over something: `for … of`, `for … in`, `forEach`, and a `for` that counts. */
import { ts } from "ts-morph";
import { someNode } from "../../../support/typescript/nodes.js";
import { type Definition, op, plus, tupleOf, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { type Steps, yieldsNothing } from "../../ir/steps.js";
import { INT, seqType, setType, type Type } from "../../ir/types.js";
import { mapSteps } from "../../ir/walk.js";
import { compileInteger } from "../expressions/expressions.js";
import { declare, nameFor } from "../expressions/patterns.js";
import { noteKept } from "../expressions/escape-analysis.js";
import { partsHeldIn, readPlace } from "../expressions/access-paths.js";
import { partOf } from "../scope/aliases.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { bare, declarationOf } from "../source/syntax.js";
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
import { same } from "../terms/simplify.js";
import { reads, readsAny } from "../terms/variables.js";
import { continuing } from "./side-effects.js";
import { expandStatement } from "./functions.js";
import { compileDelegation, yieldedType } from "./generators.js";
import {
  type Iteration,
  iterationOf,
  keysIteration,
  type Namer,
  plainIteration,
  type Wants,
} from "./loop-domains.js";
import { jumpIn, passes } from "./loop-lowering.js";
import { type Body, compileStatement } from "./statements.js";
import { evaluationOfSteps } from "../terms/throws/preserve.js";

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

function valueOf(binding: Binding, at: ts.Node, scope: Scope): Expr {
  if (binding.kind !== "place") return binding.kind === "value" ? binding.value : refused();
  scope.compilation.aliases.note("escaped", partOf(binding), at);
  return readPlace(binding, at, scope);
}

function declareElement(
  declaration: ts.VariableDeclaration,
  iteration: Iteration,
  wants: Wants,
  scope: Scope,
  lets: Definition[],
): void {
  const key = valued(iteration.key ?? refused());
  if (wants !== "entries")
    return declare(declaration, wants === "keys" ? key : iteration.element(lets), scope, lets);
  const pair = [key, iteration.element(lets)];
  const names = pairNames(declaration);
  if (!names)
    return declare(
      declaration,
      valued(tupleOf(pair.map((one) => valueOf(one, declaration, scope)))),
      scope,
      lets,
    );
  names.forEach((part, i) => part && declare(part, pair[i] ?? valued(refused()), scope, lets));
}

/** One pass: the loop's names, and its statement. */
function passOf(
  declareNames: (lets: Definition[]) => void,
  compile: () => Flow,
  scope: Scope,
): Flow {
  return scope.compilation.aliases.repeating(() => {
    const lets: Definition[] = [];
    declareNames(lets);
    return defining(lets, compile());
  });
}

export function forOfLoop(node: ts.ForInOrOfStatement, body: Body): Flow {
  const { scope } = body;
  const declaration =
    loopDeclaration(node) ??
    refuse(node, "loop", "this loop does not declare its variable", "Write for (const x of xs).");
  const source = bare(node.expression);
  const statement = (): Flow => compileStatement(node.statement, body);
  const yielded = body.yielding && !jumpIn(node.statement, body) && yieldedType(source, scope);
  const expanded = yielded && overGenerator(source, declaration, yielded, statement, body);
  if (expanded) return expanded;
  const [first] = pairNames(declaration) ?? [];
  const isPaired = (): boolean =>
    ts.isArrayBindingPattern(declaration.name) || /\.entries\(\)$/.test(source.getText());
  const name: Namer = (type, isKey) => {
    if (!isKey) return nameFor(declaration, type);
    return first && isPaired() ? nameFor(first, type) : "key";
  };
  const outer: Definition[] = [];
  const [iteration, wants] = scope.compilation.refusals.attempt<[Iteration, Wants]>(
    source,
    () =>
      ts.isForInStatement(node)
        ? [keysIteration(source, name, outer, scope), "values"]
        : iterationOf(source, null, name, outer, scope),
    () => [plainIteration(refused(), name), "values"],
  );
  const { aliases } = scope.compilation;
  const start = aliases.now();
  const pass = passOf(
    (lets) => declareElement(declaration, iteration, wants, scope, lets),
    statement,
    scope,
  );
  const isDisturbed = (input: Expr): boolean =>
    readsAny(input, assignedIn(pass)) ||
    partsHeldIn(input).some((part) => aliases.since(start, part).changed);
  const inputs = [iteration.domain, ...outer.map(({ value }) => value)];
  if (yieldedType(source, scope) && inputs.some(isDisturbed))
    refuse(
      source,
      "mutation",
      "the loop assigns a variable that this generator reads",
      "Spread the generator into an array first.",
    );
  return defining(outer, passes(node, node.statement, iteration, pass, body));
}

export function forEachLoop(call: ts.CallExpression, source: ts.Expression, body: Body): Flow {
  const { scope } = body;
  const callback = call.arguments.length === 1 ? scope.meaningOf(call.arguments[0]) : null;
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
  const [iteration] = iterationOf(
    bare(source),
    parameters.length > 1 ? "entries" : "values",
    name,
    outer,
    scope,
  );
  let args: Binding[] = [];
  const pass = passOf(
    (lets) => {
      const element = iteration.element(lets);
      args = iteration.key ? [element, valued(iteration.key)] : [element];
    },
    () =>
      continuing(expandStatement(callback, args, call, "alone"), body, () => ({
        kind: "continue",
      })),
    scope,
  );
  return defining(outer, passes(call, null, iteration, pass, body));
}

/** `for (let i = a; i < b; i++)` and its like. Null unless the counter and the bound are left alone. */
export function countingLoop(node: ts.ForStatement, body: Body): Flow | null {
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
  const { changes } = scope.compilation;
  const assignsCounter = (part: ts.Node): boolean =>
    changes
      .mutationsBy(part)
      .some(({ target }) => declarationOf(scope.checker, target) === declaration);
  const hasEffect = [declaration, condition].some((part) =>
    someNode(part, (one) => changes.isEffect(one)),
  );
  if (
    !counts ||
    condition.left.getText() !== name ||
    hasEffect ||
    someNode(statement, assignsCounter)
  )
    return null;
  const first = compileInteger(declaration.initializer, scope);
  const counter = { name, type: INT };
  scope.bind(declaration, valued(use(counter)));
  const last = plus(
    compileInteger(condition.right, scope),
    test.length === 2 ? 0 : sign === "+" ? -1 : 1,
  );
  if (reads(last).has(counter)) return null;
  const range = op("range", setType(INT), ...(sign === "+" ? [first, last] : [last, first]));
  const iteration = plainIteration(range, () => name);
  const pass = passOf(
    () => scope.bind(declaration, valued(use(iteration.variable))),
    () => compileStatement(statement, body),
    scope,
  );
  // A name for a part of a draft reads otherwise once the loop has changed that part.
  scope.bind(declaration, valued(use(counter)));
  const bound = changes.hasInPlace ? compileInteger(condition.right, scope) : last;
  if (readsAny(bound, assignedIn(pass)) && !keepsLength(bound, pass)) return null;
  const rising = op("sorted", seqType(INT), range);
  return passes(
    node,
    statement,
    { ...iteration, domain: sign === "+" ? rising : op("reverse", rising.type, rising) },
    pass,
    body,
  );
}

/** Whether the bound has the same value after a pass, as the length of an array whose items change has. */
function keepsLength(bound: Expr, pass: Flow): boolean {
  const how = { definition: () => undefined };
  try {
    return same(
      unfolded(
        endValue(pass, () => bound),
        how,
      ),
      unfolded(bound, how),
    );
  } catch (error) {
    if (error instanceof OrderMatters) return false;
    throw error;
  }
}

/** `for (const x of g(…))`: the generator in place, with the loop's body for each `yield`. */
function overGenerator(
  source: ts.Expression,
  declaration: ts.VariableDeclaration,
  type: Type,
  statement: () => Flow,
  body: Body,
): Flow | null {
  const { scope, yielding } = body;
  const steps = compileDelegation(
    source,
    { type, expand: true, collects: yielding?.collects },
    scope,
  );
  noteKept(source, type, scope);
  const variable = { name: nameFor(declaration, type), type };
  const flow = passOf(
    (lets) => declare(declaration, valued(use(variable)), scope, lets),
    statement,
    scope,
  );
  if (assignedIn(flow).length > 0) return null;
  const pass = checkedSteps(flow, scope.compilation.definitions);
  const replaced = (part: Steps): Steps =>
    part.kind === "yield"
      ? { kind: "let", variable, value: part.state, body: pass }
      : mapSteps(part, (expr) => expr, replaced);
  return yieldsNothing(pass) ? checking([evaluationOfSteps(steps)], NEXT) : emit(replaced(steps));
}
