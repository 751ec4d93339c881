/**
 * Rewrites generators to report their choices to choices/recorder.ts:
 *
 *     for (const x of xs) {
 *       if (hooks.isRecording() && hooks.skips(this, [["x", x]], [s, x])) continue;
 *       let scope1 = hooks.isRecording() && hooks.bind([["x", x]]);
 *       { yield hooks.yielded(next, scope1); }
 *     }
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { boundNames, enclosingFunction, hasModifier, isTarget } from "../syntax.js";
import { hookCall, type Rewrite, temporary, blockWithLet, withBody } from "./builders.js";
import { outerVariables } from "./independent-loops.js";

type Node = TypeScript.Node;
type ForLoop = TypeScript.ForStatement | TypeScript.ForInOrOfStatement;

export function isForLoop(node: Node): node is ForLoop {
  return ts.isForStatement(node) || ts.isForOfStatement(node) || ts.isForInStatement(node);
}

/** The nodes of a tree, excluding nested functions. */
export function ownNodes(node: Node, found: Node[] = []): Node[] {
  if (ts.isFunctionLike(node)) return found;
  found.push(node);
  node.forEachChild((child) => void ownNodes(child, found));
  return found;
}

/** The variables that a loop's initialiser or incrementor declares or assigns. */
export function variablesOf(loop: ForLoop): TypeScript.Identifier[] {
  const header = [loop.initializer, ts.isForStatement(loop) && loop.incrementor];
  const names = header
    .flatMap((part) => (part ? ownNodes(part) : []))
    .flatMap((node) => {
      if (ts.isVariableDeclaration(node)) return boundNames(node.name);
      const isKey = ts.isPropertyAssignment(node.parent) && node.parent.name === node;
      return ts.isIdentifier(node) && !isKey && isTarget(node) ? [node] : [];
    });
  return names.filter((name, i) => names.findIndex(({ text }) => text === name.text) === i);
}

/** The `for` loops of the enclosing function that have `node` in their body, outermost first. */
export function loopsAround(node: Node): ForLoop[] {
  const { parent } = node;
  if (!parent || ts.isFunctionLike(parent)) return [];
  const outer = loopsAround(parent);
  return isForLoop(parent) && parent.statement === node ? [...outer, parent] : outer;
}

/** The variable that holds the bindings at a depth, as the last argument of a hook. */
const scopeAt = (depth: number): TypeScript.Identifier[] =>
  depth === 0 ? [] : [temporary(`Scope${depth}`)];

const list = (items: TypeScript.Expression[]): TypeScript.Expression =>
  ts.factory.createArrayLiteralExpression(items);

export const variableNames = (loop: ForLoop): string[] => variablesOf(loop).map(({ text }) => text);

/** `[["x", x]]`, for the variables of a loop. */
export const bindingsOf = (loop: ForLoop): TypeScript.Expression =>
  list(
    variableNames(loop).map((name) =>
      list([ts.factory.createStringLiteral(name), ts.factory.createIdentifier(name)]),
    ),
  );

function withBindings(loop: ForLoop, original: ForLoop): Node {
  const { factory } = ts;
  const depth = loopsAround(original).length;
  const ifRecording = (
    hook: "bind" | "skips",
    ...args: TypeScript.Expression[]
  ): TypeScript.Expression =>
    factory.createLogicalAnd(
      hookCall("isRecording", undefined),
      hookCall(hook, undefined, ...args, ...scopeAt(depth)),
    );
  const body = blockWithLet(
    scopeAt(depth + 1)[0],
    ifRecording("bind", bindingsOf(original)),
    loop.statement,
  );
  const used = outerVariables(original)?.map((name) => factory.createIdentifier(name));
  if (!used) return withBody(loop, body);
  const isUnwanted = ifRecording("skips", factory.createThis(), bindingsOf(original), list(used));
  const skip = factory.createIfStatement(isUnwanted, factory.createContinueStatement());
  return withBody(loop, factory.createBlock([skip, ...body.statements]));
}

export const recordChoices: Rewrite = (node, original) => {
  if (!isForLoop(node) && !ts.isYieldExpression(node)) return node;
  const owner = enclosingFunction(original);
  if (!owner || hasModifier(owner, ts.SyntaxKind.AsyncKeyword)) return node;
  if (isForLoop(node)) {
    const loop = original as ForLoop;
    return ownNodes(loop.statement).some(ts.isYieldExpression) ? withBindings(node, loop) : node;
  }
  const { asteriskToken, expression } = node;
  if (!expression) return node;
  const hook = asteriskToken ? "delegated" : "yielded";
  const operand = hookCall(hook, original, expression, ...scopeAt(loopsAround(original).length));
  return ts.factory.updateYieldExpression(node, asteriskToken, operand);
};
