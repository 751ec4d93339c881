/**
 * Rewrites generators to report their tests and loops to guards/recorder.ts. No search runs this
 * code. Each hook wraps an expression where it stands, so nothing is evaluated that was not before:
 *
 *     const frame = hooks.frame();
 *     for (const x of hooks.looping(frame, site, hooks.mark(), xs)) {
 *       hooks.iterating(frame, 0, [["x", x]]);
 *       if (hooks.tested(frame, site, hooks.evaluated(site, hooks.mark(), x > 0))) yield next;
 *     }
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { stripped } from "../../../../support/typescript/nodes.js";
import type { ExpressionSite } from "../guards/recorder.js";
import { choicesAt, testSiteOf, yieldsIn } from "../guards/sites.js";
import { enclosingFunction, hasModifier } from "../syntax.js";
import { hookCall, hookStatement, isRead, type Rewrite, temporary } from "./builders.js";
import { bindingsOf, isForLoop, loopsAround, variableNames } from "./choices.js";

type Node = TypeScript.Node;
type Expression = TypeScript.Expression;

const frame = (): Expression => temporary("Frame");
const mark = (): Expression => hookCall("mark", undefined);

const isGenerator = (node: Node | undefined): boolean =>
  !!node &&
  ts.isFunctionLike(node) &&
  "asteriskToken" in node &&
  !!node.asteriskToken &&
  !hasModifier(node, ts.SyntaxKind.AsyncKeyword);

const isInGenerator = (node: Node): boolean => isGenerator(enclosingFunction(node));

function site(node: Node, fields: object, text = node.getText()): string {
  const { line } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
  return JSON.stringify({ source: text.replace(/\s*\n\s*/g, " "), line: line + 1, ...fields });
}

const isFilter = (node: Node): node is TypeScript.CallExpression =>
  ts.isCallExpression(node) &&
  ts.isPropertyAccessExpression(node.expression) &&
  node.expression.name.text === "filter";

const isFilterCallback = (node: Node | undefined): boolean =>
  !!node && isFilter(node.parent) && node.parent.arguments[0] === node && !ts.isSpreadElement(node);

const isGuard = (node: Node): boolean => isInGenerator(node) && !!testSiteOf(node);

/** Whether a test may be a call of this function. */
const isHelper = (fn: Node): boolean =>
  (ts.isFunctionDeclaration(fn) || ts.isVariableDeclaration(fn.parent)) && !isGenerator(fn);

/** Whether a helper or a filter's callback returns `node`, and it may be a test. */
function isResult(node: Node): boolean {
  const { parent } = node;
  const isReturned =
    ts.isReturnStatement(parent) || (ts.isArrowFunction(parent) && parent.body === node);
  const fn = isReturned && enclosingFunction(node);
  if (!fn || ts.isFunctionLike(node) || ts.isObjectLiteralExpression(stripped(node))) return false;
  return isFilterCallback(fn) || isHelper(fn);
}

function connective(node: Node): "junction" | "negation" | undefined {
  const { AmpersandAmpersandToken: and, BarBarToken: or, ExclamationToken: not } = ts.SyntaxKind;
  if (ts.isPrefixUnaryExpression(node)) return node.operator === not ? "negation" : undefined;
  const joins = ts.isBinaryExpression(node) && [and, or].includes(node.operatorToken.kind);
  return joins || ts.isParenthesizedExpression(node) ? "junction" : undefined;
}

const isLogical = (node: Node): boolean =>
  isGuard(node) || isResult(node) || (!!connective(node.parent) && isLogical(node.parent));

const isPath = (node: Node): boolean =>
  ts.isIdentifier(node) ||
  ts.isPropertyAccessExpression(node) ||
  ts.isElementAccessExpression(node);

/** Whether an operand of a test uses the whole value of `node`, and not just one of its fields. */
function isUsedByOperand(node: Node): boolean {
  const { parent } = node;
  if (ts.isPropertyAccessExpression(parent)) {
    const isCounted = /^(size|length)$/.test(parent.name.text) && !isPath(node);
    const isReceiver = ts.isCallExpression(parent.parent) && parent.parent.expression === parent;
    if (parent.expression !== node || ts.isOptionalChain(node) || isCounted) return false;
    return isReceiver && isWithinOperand(parent.parent);
  }
  const isWhole = ts.isElementAccessExpression(parent)
    ? parent.argumentExpression === node
    : !ts.isNonNullExpression(parent) && !ts.isShorthandPropertyAssignment(parent);
  const isKey = ts.isPropertyAssignment(parent) && parent.name === node;
  return isWhole && !isKey && isRead(node) && isWithinOperand(parent);
}

function isWithinOperand(node: Node): boolean {
  const isPart = ts.isExpression(node) || ts.isPropertyAssignment(node);
  if (!isPart || ts.isFunctionLike(node)) return false;
  return isLogical(node) ? !connective(node) : isWithinOperand(node.parent);
}

function roleOf(node: Node): ExpressionSite["role"] | undefined {
  if (!ts.isExpression(node)) return undefined;
  if (isLogical(node)) return connective(node) ?? "operand";
  const isNamed = isPath(node) || ts.isCallExpression(node) || ts.isNonNullExpression(node);
  return isNamed && !/^(undefined|Math|JSON)$/.test(node.getText()) && isUsedByOperand(node)
    ? "read"
    : undefined;
}

const recordTests: Rewrite = (node, original) => {
  const role = roleOf(original);
  if (!role) return node;
  const isCall = ts.isCallExpression(original) && ts.isIdentifier(original.expression);
  const fields = { role, ...(isCall && { isCall }), ...(isResult(original) && { isResult: true }) };
  const value = hookCall("evaluated", original, site(original, fields), mark(), node as Expression);
  if (!isGuard(original)) return value;
  return hookCall("tested", original, frame(), JSON.stringify(testSiteOf(original)), value);
};

const recordFilters: Rewrite = (node, original) => {
  const given = node as Expression;
  if (isFilterCallback(original))
    return hookCall("filterTest", original, site(original, { role: "operand" }), given);
  const canWrap = isFilter(original) && !ts.isOptionalChain(original);
  return canWrap ? hookCall("filtered", original, mark(), given) : node;
};

const isChoosing = (node: Node): node is TypeScript.ForStatement | TypeScript.ForInOrOfStatement =>
  isForLoop(node) && yieldsIn(node.statement).length > 0 && isInGenerator(node);

const loopFields = (node: Node): object => ({
  depth: loopsAround(node).length,
  ahead: choicesAt(yieldsIn(node)),
  names: isForLoop(node) ? variableNames(node) : [],
});

/** A counted loop is announced before its labels, since `continue` needs those on the loop. */
const recordCountedLoops: Rewrite = (node, original) => {
  let loop = original;
  while (ts.isLabeledStatement(loop)) loop = loop.statement;
  if (!ts.isForStatement(loop) || !isChoosing(loop) || ts.isLabeledStatement(original.parent))
    return node;
  const header = loop.getText().slice(0, loop.statement.pos - loop.getStart());
  const start = hookStatement(
    "looping",
    loop,
    frame(),
    site(loop, loopFields(loop), header),
    mark(),
  );
  return ts.factory.createBlock([start, node as TypeScript.Statement]);
};

const recordLoops: Rewrite = (node, original) => {
  const { parent } = original;
  const wrapped = (hook: "looping" | "delegating"): Node =>
    hookCall(
      hook,
      original,
      frame(),
      site(original, loopFields(parent)),
      mark(),
      node as Expression,
    );
  if (ts.isYieldExpression(parent) && parent.asteriskToken && parent.expression === original)
    return isInGenerator(parent) ? wrapped("delegating") : node;
  if (!isChoosing(parent)) return node;
  if (!ts.isForStatement(parent) && parent.expression === original) return wrapped("looping");
  if (parent.statement !== original) return node;
  const depth = ts.factory.createNumericLiteral(loopsAround(parent).length);
  const start = hookStatement("iterating", undefined, frame(), depth, bindingsOf(parent));
  return ts.factory.createBlock([start, node as TypeScript.Statement]);
};

const declareFrame: Rewrite = (node, original) => {
  if (!ts.isBlock(node) || !isGenerator(original.parent)) return node;
  const { factory, NodeFlags } = ts;
  const [name, value] = [temporary("Frame"), hookCall("frame", undefined)];
  const declaration = factory.createVariableDeclaration(name, undefined, undefined, value);
  const list = factory.createVariableDeclarationList([declaration], NodeFlags.Const);
  const first = factory.createVariableStatement(undefined, list);
  return factory.updateBlock(node, [first, ...node.statements]);
};

export const GUARD_REWRITES: readonly Rewrite[] = [
  recordFilters,
  recordTests,
  recordCountedLoops,
  recordLoops,
  declareFrame,
];
