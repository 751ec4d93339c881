/**
 * Compiles `throw` and `try`. The IR has no exceptions, so each statement in a `try` becomes a branch:
 * it runs if it would reach no `throw`, and otherwise the `catch` runs in its place. That is right
 * only if the statement does nothing that outlasts it before it throws.
 */
import { ts } from "ts-morph";
import { isAssignment, someNode } from "../../../support/typescript/nodes.js";
import type { Variable } from "../../ir/expr.js";
import { originsOf } from "../expressions/caught-errors.js";
import { refuseUnsupported } from "../expressions/expressions.js";
import type { Scope } from "../scope/scope.js";
import { declarationOf } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import { bare, declaredBy, functionAround } from "../source/syntax.js";
import { thrownText } from "../source/thrown-values.js";
import {
  assignedIn,
  branch,
  evaluationOf,
  exitsOf,
  type Flow,
  mapExits,
  stepsAsChecks,
} from "../terms/control-flow.js";
import { Catching } from "../terms/throws/catching.js";
import { type BodyContext, compileStatement, failure, runsToItsEnd } from "./statements.js";

const CAUGHT: Flow = { kind: "caught" };

export function compileThrow(node: ts.ThrowStatement, body: BodyContext): Flow {
  const origins = originsOf(node.expression, body.scope) ?? [node];
  body.scope.compilation.throws.push(...origins);
  return failure(thrownText(origins[0]), body);
}

const yieldsIn = (node: ts.Node): boolean =>
  someNode(
    node,
    (one) => ts.isYieldExpression(one) && functionAround(one) === functionAround(node),
  );

const changesIn = (node: ts.Node, { compilation }: Scope): boolean =>
  someNode(
    node,
    (one) => compilation.mutations.isEffect(one) && functionAround(one) === functionAround(node),
  );

/** Whether the statement evaluates all that may throw before it yields or changes anything. */
function actsLast(node: ts.Statement, scope: Scope): boolean {
  const isPure = (part: ts.Node): boolean => !changesIn(part, scope) && !yieldsIn(part);
  if (ts.isIfStatement(node)) return isPure(node.expression);
  const last = ts.isExpressionStatement(node) ? bare(node.expression) : node;
  if (ts.isYieldExpression(last)) return !last.asteriskToken && isPure(last.expression ?? last);
  if (!isAssignment(last)) return false;
  // A pattern assigns its names one by one.
  return (
    !ts.isArrayLiteralExpression(last.left) &&
    !ts.isObjectLiteralExpression(last.left) &&
    [last.left, last.right].every(isPure)
  );
}

export class TryBlock {
  readonly throws = new Set<ts.ThrowStatement>();
  /** The variables that a statement may have changed by the time it throws. */
  readonly changed = new Map<Variable, ts.Statement>();

  /** Compiles one statement of the block, with a jump to the `catch` where it would throw. */
  guarded(
    node: ts.Statement,
    body: BodyContext,
    translate: (node: ts.Statement, body: BodyContext) => Flow,
  ): Flow {
    const { scope } = body;
    const { aliases, throws, definitions } = scope.compilation;
    const isOpen = ts.isBlock(node) || ts.isIfStatement(node) || ts.isTryStatement(node);
    const before = throws.length;
    // The `catch` may start with the aliases of any point in the block.
    const flow = aliases.inBlock(() =>
      translate(node, isOpen ? body : { ...body, trying: undefined }),
    );
    const own = throws.splice(before);
    for (const one of own) {
      this.throws.add(one);
      if (changesIn(one, scope))
        refuseUnsupported(
          one,
          "a change within a throw that is caught",
          "Make it before the throw.",
        );
    }
    if (own.length === 0) return flow;
    if (ts.isThrowStatement(node)) return CAUGHT;
    if (!actsLast(node, scope)) {
      if (yieldsIn(node))
        refuse(
          node,
          "unsupported",
          "this may throw after it has yielded, in a try",
          "Put the try round each yield, inside the loop or the generator that has it.",
        );
      for (const variable of assignedIn(flow)) this.changed.set(variable, node);
    }
    const catching = new Catching(new Set(own.map(thrownText)), definitions, node);
    return branch(catching.of(evaluationOf(stepsAsChecks(flow))), flow, CAUGHT);
  }
}

/** The variables that nothing reads after a throw: the `catch` leaves their block, and ignores them. */
function abandonedBy(node: ts.TryStatement, handler: Flow, scope: Scope): Set<Variable> {
  const siblings: readonly ts.Node[] =
    ts.isBlock(node.parent) && !runsToItsEnd(handler) ? node.parent.statements : [];
  const locals: ts.Node[] = siblings
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations.flatMap(declaredBy));
  const reads = (name: ts.Node): boolean => {
    const declaration = ts.isIdentifier(name) && declarationOf(scope.checker, name);
    return !!declaration && (locals.includes(declaration) || siblings.includes(declaration));
  };
  if (
    someNode(node.catchClause as ts.Node, reads) ||
    exitsOf(handler).some(({ kind }) => kind === "caught")
  )
    return new Set();
  return new Set(
    locals.flatMap((local) => {
      const bound = scope.bound(local);
      const isRoot = bound?.kind === "path" && !bound.alias && bound.steps.length === 0;
      return isRoot && bound.root.variable ? [bound.root.variable] : [];
    }),
  );
}

export function compileTry(node: ts.TryStatement, body: BodyContext): Flow {
  const { tryBlock, catchClause, finallyBlock } = node;
  if (finallyBlock || !catchClause)
    return refuseUnsupported(
      finallyBlock ?? node,
      "`finally`",
      "Put its statements after the try, and before each jump out of it.",
    );
  const { scope } = body;
  const { aliases, caught, refusals } = scope.compilation;
  const trying = new TryBlock();
  const flow = compileStatement(tryBlock, { ...body, trying });
  if (trying.throws.size === 0) {
    if (refusals.any) return flow;
    refuse(
      node,
      "unsupported",
      "this try reaches no throw statement, and other failures cannot be caught",
      "Remove the try. If an operation in it may fail, test first, as in if (map.has(key)).",
    );
  }
  caught.set(catchClause, [...trying.throws]);
  const handler = aliases.inBlock(() => compileStatement(catchClause.block, body));
  const abandoned = abandonedBy(node, handler, scope);
  for (const variable of assignedIn(flow)) {
    const statement = trying.changed.get(variable);
    if (statement && !abandoned.has(variable))
      refuse(
        statement,
        "mutation",
        `this may throw when it has changed a part of ${variable.name}, which outlasts the try`,
        "Put this whole statement in one update, as in next = update(next, (draft) => { … }), so that a throw changes nothing.",
      );
  }
  return mapExits(flow, (exit) => (exit.kind === "caught" ? handler : exit));
}
