/** Bounds the iterations of loops, and keeps `try` from catching a failed run-time check. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isIncrement } from "../../../../support/typescript/nodes.js";
import { hookStatement, type Rewrite, temporary, blockWithLet, withBody } from "./builders.js";

/** Adds an iteration limit to each loop, except those over a range or a collection. */
export const boundLoops: Rewrite = (node, original) => {
  const { factory } = ts;
  const { incrementor } = original as TypeScript.ForStatement;
  const isUnbounded =
    ts.isWhileStatement(node) ||
    ts.isDoStatement(node) ||
    (ts.isForStatement(node) && !(incrementor && isIncrement(incrementor)));
  if (!isUnbounded || ts.isLabeledStatement(original.parent)) return node;
  const count = temporary("Iterations");
  const tick = hookStatement("iteration", original, factory.createPrefixIncrement(count));
  const loop = withBody(node, factory.createBlock([tick, node.statement]));
  return blockWithLet(count, factory.createNumericLiteral(0), loop);
};

/** Node would not throw where a run-time check fails, so that error skips `catch` and `finally`. */
export const rethrowCheckErrors: Rewrite = (node, original) => {
  if (!ts.isTryStatement(node)) return node;
  const { factory } = ts;
  const thrown = (): TypeScript.Identifier => temporary("Thrown");
  const recording = (block: TypeScript.Block): TypeScript.Block => {
    const save = factory.createAssignment(thrown(), temporary("Error"));
    const rethrow = factory.createBlock([factory.createThrowStatement(save)]);
    const handler = factory.createCatchClause(temporary("Error"), rethrow);
    return factory.createBlock([factory.createTryStatement(block, handler, undefined)]);
  };
  const guarded = (block: TypeScript.Block): TypeScript.Block =>
    factory.createBlock([hookStatement("rethrowCheckError", original, thrown()), block]);
  const { tryBlock, catchClause: old, finallyBlock } = node;
  const handler =
    old && factory.updateCatchClause(old, old.variableDeclaration, recording(guarded(old.block)));
  const cleanup = finallyBlock && guarded(finallyBlock);
  const statement = factory.updateTryStatement(node, recording(tryBlock), handler, cleanup);
  return blockWithLet(thrown(), undefined, statement);
};
