/** Definite assignment for the uses that TypeScript does not check: those within closures. */
import { ts } from "ts-morph";
import { isBinary } from "./syntax.js";

/** Whether each path that runs to the end of `statement` has assigned the variable. */
function assigns(statement: ts.Statement | undefined, isIt: (name: ts.Node) => boolean): boolean {
  if (!statement) return false;
  const inner = (part?: ts.Statement): boolean => assigns(part, isIt);
  if (ts.isExpressionStatement(statement))
    return isBinary(statement.expression, "=") && isIt(statement.expression.left);
  if (ts.isBlock(statement)) return statement.statements.some(inner);
  if (ts.isIfStatement(statement))
    return inner(statement.thenStatement) && inner(statement.elseStatement);
  if (ts.isTryStatement(statement))
    return inner(statement.tryBlock) && inner(statement.catchClause?.block);
  return [ts.isReturnStatement, ts.isThrowStatement, ts.isBreakOrContinueStatement].some((is) =>
    is(statement),
  );
}

/** Whether `use` is made only after a statement beside the declaration has assigned the variable. */
export function isAssignedAt(
  use: ts.Node,
  declaration: ts.VariableDeclaration,
  uses: readonly ts.Node[],
): boolean {
  const own = declaration.parent.parent;
  if (!ts.isBlock(own.parent)) return false;
  const later = own.parent.statements.filter(({ pos }) => pos >= own.end);
  const assignment = later.find((one) => assigns(one, (name) => uses.includes(name)));
  // A function declaration may be called before its line.
  const home = later.find(({ pos, end }) => pos <= use.pos && use.end <= end);
  return !!assignment && !!home && home.pos >= assignment.end && !ts.isFunctionDeclaration(home);
}
