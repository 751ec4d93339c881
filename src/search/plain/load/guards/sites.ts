/** Finds the tests of a generator that can keep it from a `yield`, and which yields each skips. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isForLoop, loopsAround, ownNodes, variableNames } from "../instrumentation/choices.js";
import type { Ahead, Skip, TestSite } from "./recorder.js";

type Node = TypeScript.Node;

export const yieldsIn = (node: Node | undefined): TypeScript.YieldExpression[] =>
  node ? ownNodes(node).filter(ts.isYieldExpression) : [];

/** The nodes around `node` within its function, innermost first. */
function enclosing({ parent }: Node): Node[] {
  return !parent || ts.isFunctionLike(parent) ? [] : [parent, ...enclosing(parent)];
}

export function choicesAt(yields: readonly TypeScript.YieldExpression[]): Ahead {
  if (yields.some(({ asteriskToken }) => asteriskToken)) return null;
  return [...new Set(yields.flatMap(loopsAround).flatMap(variableNames))];
}

/** The statement that a jump leaves, or continues. For `return`, the function's body. */
function targetOf(jump: TypeScript.BreakOrContinueStatement | TypeScript.ReturnStatement): Node {
  const around = enclosing(jump);
  const body = around[around.length - 1];
  if (ts.isReturnStatement(jump)) return body;
  const { label } = jump;
  const labelled = around.filter(ts.isLabeledStatement).find((s) => s.label.text === label?.text);
  const isTarget = (node: Node): boolean =>
    ts.isIterationStatement(node, false) ||
    (ts.isBreakStatement(jump) && ts.isSwitchStatement(node));
  return labelled?.statement ?? around.find(isTarget) ?? body;
}

/** What the jump that ends `branch` skips, and the depth in loops at which the code goes on. */
function jumpIn(branch: Node | undefined): { yields: TypeScript.YieldExpression[]; to?: number } {
  const last = branch && ts.isBlock(branch) ? branch.statements.at(-1) : branch;
  if (!last || !(ts.isBreakOrContinueStatement(last) || ts.isReturnStatement(last)))
    return { yields: [] };
  const target = targetOf(last);
  const around = enclosing(last);
  const goesOn = ts.isContinueStatement(last) ? 0 : 1;
  const outermost = around.slice(0, around.indexOf(target) + goesOn).findLast(isForLoop);
  const from = outermost?.pos ?? last.end;
  return {
    yields: yieldsIn(target).filter(({ pos }) => pos >= from),
    ...(outermost && { to: loopsAround(outermost).length }),
  };
}

function skipOf(taken: Node | undefined, other: Node | undefined): Skip | undefined {
  const { yields, to } = jumpIn(taken);
  const skipped = [...yieldsIn(other), ...yields];
  if (skipped.length === 0) return undefined;
  return { ahead: choicesAt(skipped), isAlternative: yieldsIn(taken).length > 0, endsLoopAt: to };
}

function skipsOf(test: Node): Pick<TestSite, "whenTrue" | "whenFalse"> {
  const { parent } = test;
  const branches = (yes: Node, no?: Node): ReturnType<typeof skipsOf> => ({
    whenTrue: skipOf(yes, no),
    whenFalse: skipOf(no, yes),
  });
  if (ts.isIfStatement(parent) && parent.expression === test)
    return branches(parent.thenStatement, parent.elseStatement);
  if (ts.isConditionalExpression(parent) && parent.condition === test)
    return branches(parent.whenTrue, parent.whenFalse);
  if (ts.isWhileStatement(parent) && parent.expression === test)
    return { whenFalse: skipOf(undefined, parent.statement) };
  if (!ts.isSwitchStatement(parent) || parent.expression !== test) return {};
  const jumps = parent.caseBlock.clauses.flatMap(
    ({ statements }) => jumpIn(statements.at(-1)).yields,
  );
  const skipped = [...yieldsIn(parent.caseBlock), ...jumps];
  const skip = skipped.length > 0 ? { ahead: choicesAt(skipped), isAlternative: true } : undefined;
  return { whenTrue: skip, whenFalse: skip };
}

/** Undefined unless `node` is the test of a statement, and some outcome of it skips a `yield`. */
export function testSiteOf(node: Node): TestSite | undefined {
  const skips = skipsOf(node);
  return skips.whenTrue || skips.whenFalse
    ? { depth: loopsAround(node).length, ...skips }
    : undefined;
}
