/** Partial evaluation of statements: declarations, static loops, writes to objects and lists. */
import { ts } from "ts-morph";
import { isIncrement, stripped } from "../../../../support/typescript/nodes.js";
import { rootOf } from "../../source/mutations.js";
import { orDefault } from "../../expressions/nullish.js";
import { dropsLog } from "../../scope/logs.js";
import { type Binding, type Scope, valued } from "../../scope/scope.js";
import { refuse } from "../../source/refusals.js";
import { isAccess, type VariableNode } from "../../source/syntax.js";
import { deferredOf } from "./residual.js";
import { isTrue, notStatic, primitiveOf, type StaticValue } from "./values.js";
import { evaluatorOf } from "./evaluator.js";

const Kind = ts.SyntaxKind;

/** A statement falls through, continues its loop, or returns a value. */
type Outcome = "next" | "continue" | StaticValue;

export function bindStatic(declaration: VariableNode, given: StaticValue, scope: Scope): void {
  const evaluator = evaluatorOf(scope);
  const { name } = declaration;
  const fallback = !ts.isVariableDeclaration(declaration) && declaration.initializer;
  const isMissing = given.kind === "primitive" && given.value === undefined;
  const value = isMissing && fallback ? evaluator.of(fallback, scope) : given;
  // A residual value may still be undefined, so the default must be compiled too.
  const orElse = (whole: Binding): Binding =>
    given.kind === "residual" && whole.kind === "value" && fallback
      ? valued(orDefault(whole.value, fallback, scope))
      : whole;
  if (ts.isIdentifier(name)) return scope.bind(declaration, deferredOf(value, orElse));
  const missing = evaluator.site(name as ts.Node as ts.Expression, scope).primitive(undefined);
  name.elements.forEach((element, i) => {
    if (ts.isOmittedExpression(element)) return;
    if (element.dotDotDotToken) notStatic();
    const key = element.propertyName ?? (element.name as ts.Identifier);
    const part = ts.isArrayBindingPattern(name)
      ? evaluator.itemsOf(value)[i]
      : evaluator.membersOf(value)[evaluator.keyOf(key, scope)]?.value;
    bindStatic(element, part ?? missing, scope);
  });
}

export function execute(node: ts.Statement, scope: Scope): Outcome {
  const evaluator = evaluatorOf(scope);
  const of = (part: ts.Expression): StaticValue => evaluator.of(part, scope);
  evaluator.step();
  if (ts.isBlock(node))
    return node.statements.reduce(
      (outcome: Outcome, one) => (outcome === "next" ? execute(one, scope) : outcome),
      "next",
    );
  if (ts.isReturnStatement(node)) return of(node.expression ?? notStatic());
  if (ts.isContinueStatement(node) && !node.label) return "continue";
  if (ts.isExpressionStatement(node)) return perform(node.expression, scope);
  if (ts.isIfStatement(node)) {
    const taken = isTrue(of(node.expression)) ? node.thenStatement : node.elseStatement;
    return taken ? execute(taken, scope) : "next";
  }
  if (ts.isForOfStatement(node) || ts.isForStatement(node)) return executeLoop(node, scope);
  if (!ts.isVariableStatement(node)) return ts.isDeclarationStatement(node) ? "next" : notStatic();
  for (const one of node.declarationList.declarations) {
    if (scope.compilation.mutations.isReassigned(one)) notStatic();
    bindStatic(one, of(one.initializer ?? notStatic()), scope);
  }
  return "next";
}

function executeLoop(node: ts.ForOfStatement | ts.ForStatement, scope: Scope): Outcome {
  const evaluator = evaluatorOf(scope);
  const list = node.initializer ?? notStatic();
  if (!ts.isVariableDeclarationList(list) || !(list.flags & ts.NodeFlags.BlockScoped)) notStatic();
  const [declaration] = list.declarations;
  const items = ts.isForOfStatement(node)
    ? evaluator.itemsOf(evaluator.of(node.expression, scope))
    : counterValues(node, declaration, scope);
  for (const item of items) {
    const inner = scope.loading();
    bindStatic(declaration, item, inner);
    const outcome = execute(node.statement, inner);
    if (typeof outcome !== "string") return outcome;
  }
  return "next";
}

function* counterValues(
  { condition, incrementor }: ts.ForStatement,
  declaration: ts.VariableDeclaration,
  scope: Scope,
): Generator<StaticValue> {
  const evaluator = evaluatorOf(scope);
  const counts =
    incrementor &&
    isIncrement(incrementor) &&
    incrementor.operator === Kind.PlusPlusToken &&
    incrementor.operand.getText() === declaration.name.getText();
  const { initializer } = declaration;
  if (!counts || !condition || !initializer) notStatic();
  for (let n = Number(primitiveOf(evaluator.of(initializer, scope))); ; n++) {
    const [inner, counter] = [scope.loading(), evaluator.site(initializer, scope).primitive(n)];
    bindStatic(declaration, counter, inner);
    if (!isTrue(evaluator.of(condition, inner))) return;
    yield counter;
  }
}

/** The object or list being written. This call must own it, so that no alias sees it half built. */
function tableAt(node: ts.Expression, scope: Scope): StaticValue & { owner: object } {
  const evaluator = evaluatorOf(scope);
  const table = rootOf(node) === stripped(node) ? evaluator.of(node, scope) : notStatic();
  if (!("owner" in table)) notStatic();
  if (table.owner !== evaluator.owner)
    refuse(
      node,
      "model-shape",
      "this fills a table that was made elsewhere",
      "Make the table in this function, and return it.",
    );
  return table;
}

/** Executes an expression statement: `table[key] = value`, `push`, `Object.assign` or `forEach`. */
export function perform(written: ts.Expression, scope: Scope): Outcome {
  const evaluator = evaluatorOf(scope);
  const node = stripped(written);
  if (dropsLog(node, scope)) return "next";
  const of = (part: ts.Expression): StaticValue => evaluator.of(part, scope);
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.EqualsToken) {
    const { left, right } = node;
    if (!isAccess(left)) notStatic();
    const [table, key] = [tableAt(left.expression, scope), evaluator.keyAt(left, scope)];
    if (table.kind !== "object") notStatic();
    table.members[key] = { at: node, source: { node: right, scope }, value: of(right) };
    return "next";
  }
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) notStatic();
  const { expression, name } = node.expression;
  if (name.text === "forEach") {
    const [callback, list] = [evaluator.callable(of(node.arguments[0])), of(expression)];
    evaluator.itemsOf(list).forEach((item, i) => {
      const args = [item, evaluator.site(node, scope).primitive(i), list];
      evaluator.run(callback, args, undefined, evaluator.owner);
    });
    return "next";
  }
  const isAssign = node.expression.getText() === "Object.assign";
  const table = tableAt(isAssign ? node.arguments[0] : expression, scope);
  const given = evaluator.listed(node.arguments.slice(Number(isAssign)), scope);
  if (isAssign && table.kind === "object")
    for (const more of given) Object.assign(table.members, evaluator.membersOf(more));
  else if (name.text === "push" && table.kind === "list") table.items.push(...given);
  else notStatic();
  return "next";
}
