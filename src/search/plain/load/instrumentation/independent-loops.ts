/**
 * Finds the loops of a generator whose iterations may be skipped without changing any other step.
 * An iteration can affect others only by a jump, an assignment to an outer variable, or a change to
 * an object that an outer variable reaches. This file rules out the first two. It lists the outer
 * variables, so that choices/wanted.ts can rule out the third from their values. What the model made
 * while it loaded cannot change at all.
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { boundNames, enclosingFunction, isTarget } from "../syntax.js";

type Node = TypeScript.Node;
type Loop = TypeScript.IterationStatement;

function descendants(node: Node, found: Node[] = []): Node[] {
  found.push(node);
  if (!ts.isTypeNode(node)) node.forEachChild((child) => void descendants(child, found));
  return found;
}

const isWithin = (node: Node, outer: Node): boolean =>
  outer.pos <= node.pos && node.end <= outer.end;

/** Whether `node` ends the loop, or one around it, before its time. */
function leaves(node: Node, loop: Loop): boolean {
  if (ts.isReturnStatement(node)) return enclosingFunction(node) === enclosingFunction(loop);
  if (!ts.isBreakOrContinueStatement(node)) return false;
  const isBreakable = (one: Node): boolean =>
    ts.isIterationStatement(one, false) || ts.isSwitchStatement(one);
  return !!node.label || (ts.isBreakStatement(node) && ts.findAncestor(node, isBreakable) === loop);
}

/** Whether `node` reaches variables in a way that their declarations do not show. */
const hidesScope = (node: Node): boolean =>
  ts.isVariableDeclarationList(node)
    ? (node.flags & ts.NodeFlags.BlockScoped) === 0
    : node.kind === ts.SyntaxKind.ThisKeyword ||
      (ts.isIdentifier(node) && ["arguments", "eval"].includes(node.text));

/** The names that `node` declares, and the node within which they are in scope. */
function declared(node: Node): { names: TypeScript.Identifier[]; scope: Node } | undefined {
  if (ts.isParameter(node)) return { names: boundNames(node.name), scope: node.parent };
  let holder: Node = node;
  if (ts.isVariableDeclaration(node)) {
    if (!ts.isCatchClause(node.parent)) holder = node.parent;
    if (ts.isVariableStatement(holder.parent)) holder = holder.parent;
  } else if (
    !ts.isFunctionDeclaration(node) &&
    !ts.isClassDeclaration(node) &&
    !ts.isEnumDeclaration(node)
  )
    return undefined;
  const { parent } = holder;
  const scope = ts.isCaseOrDefaultClause(parent) ? parent.parent : parent;
  return { names: node.name ? boundNames(node.name) : [], scope };
}

/** The function's variables that the loop's body uses from outside; null if it cannot be skipped. */
export function outerVariables(loop: Loop): string[] | null {
  const owner = enclosingFunction(loop) as Node;
  const all = descendants(owner).slice(1);
  const body = descendants(loop.statement);
  if (all.some(hidesScope) || body.some((node) => leaves(node, loop))) return null;
  const uses = body.filter(ts.isIdentifier).filter((name) => {
    const { parent } = name;
    const isKey = ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent);
    return !isKey || parent.name !== name;
  });
  const outer = new Set<string>();
  for (const { names, scope } of all.flatMap((node) => declared(node) ?? [])) {
    if (!isWithin(loop, scope)) continue;
    for (const name of names) {
      const own = uses.filter(({ text }) => text === name.text);
      if (own.length === 0) continue;
      const mayBeUnset = name.pos >= loop.statement.pos || ts.isCaseBlock(scope);
      if (mayBeUnset || own.some(isTarget)) return null;
      outer.add(name.text);
    }
  }
  return [...outer];
}
