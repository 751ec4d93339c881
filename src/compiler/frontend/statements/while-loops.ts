/** Compiles `while`, `do` and a general `for` to a recursive function of the loop's variables. */
import { ts } from "ts-morph";
import { collection, int, op, tupleOf, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { yieldsNothing } from "../../ir/steps.js";
import { seqType, type Type } from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import { continuesLoop, LoopState } from "../terms/loop-state.js";
import {
  assignedIn,
  emit,
  evaluationOf,
  type Exit,
  exitsOf,
  type Flow,
  NEXT,
  resumingAt,
  sequence,
  toExpr,
  toSteps,
} from "../terms/control-flow.js";
import { reads, without } from "../terms/variables.js";
import { forEachElement } from "./loop-lowering.js";
import {
  type BodyContext,
  compileDeclarations,
  compileIf,
  compileStatement,
  expressionStatement,
} from "./statements.js";
import { preserveThrows } from "../terms/throws/preserve.js";

type Repetition = ts.WhileStatement | ts.DoStatement | ts.ForStatement;

function compileIteration(node: Repetition, body: BodyContext): Flow {
  const { aliases } = body.scope.compilation;
  const test = ts.isForStatement(node) ? node.condition : node.expression;
  const provided = (then = (): Flow => NEXT): Flow =>
    test ? compileIf(test, then, () => ({ kind: "break" }), body) : then();
  const statement = (): Flow =>
    aliases.inBlock(() => resumingAt("continue", compileStatement(node.statement, body)));
  if (ts.isDoStatement(node)) return sequence(statement(), provided());
  const incrementor = ts.isForStatement(node) ? node.incrementor : undefined;
  return provided(() =>
    sequence(statement(), incrementor ? expressionStatement(incrementor, body) : NEXT),
  );
}

function startOf(node: Repetition, body: BodyContext): Flow {
  const start = ts.isForStatement(node) ? node.initializer : undefined;
  if (!start) return NEXT;
  return ts.isVariableDeclarationList(start)
    ? compileDeclarations(start, body)
    : expressionStatement(start, body);
}

export function whileLoop(node: Repetition, body: BodyContext): Flow {
  const { compilation, types } = body.scope;
  const { aliases, definitions } = compilation;
  const start = startOf(node, body);
  const iteration = aliases.inLoop(() => compileIteration(node, body));
  if (!exitsOf(iteration).some(continuesLoop))
    return sequence(start, resumingAt("break", iteration));
  const variables = assignedIn(iteration);
  if (variables.length === 0)
    refuse(
      node,
      "loop",
      "this loop assigns no variable, so once it repeats it never ends",
      "Use if, or assign what its test reads.",
    );
  const loopState = new LoopState(variables, iteration, types, false);
  const valueAtExit = (result: (exit: Exit) => Expr): Expr =>
    preserveThrows(evaluationOf(iteration), toExpr(iteration, result), definitions);
  const ending = (again: Expr, last: (exit: Exit) => Expr): Expr =>
    valueAtExit((exit) => (continuesLoop(exit) ? again : last(exit)));
  const everything = valueAtExit((exit) => tupleOf([int(0), loopState.packed(exit)]));
  const parameters = [...without(reads(everything), ...variables), ...variables];
  const args = parameters.map(use);
  /** A call of a new function, whose body `define` makes from the recursive call. */
  const repeated = (name: string, type: Type, define: (again: Expr) => Expr): Expr =>
    definitions.added(`${definitions.current ?? ""}${name}`, node, parameters, type, (self) =>
      define(self(args)),
    )(args);
  const result = repeated("Loop", loopState.type, (again) =>
    ending(again, (exit) => loopState.packed(exit)),
  );
  const steps = toSteps(iteration);
  if (yieldsNothing(steps)) return sequence(start, loopState.after(result));
  // A second function lists the loop state at the start of each iteration, for its yields.
  const before = new LoopState(variables, NEXT, types, false);
  const type = seqType(before.type);
  const first = collection(type, [before.packed({ kind: "next" })]);
  const passes = repeated("Passes", type, (again) => {
    const later = ending(again, () => collection(type, []));
    return op("concat", type, first, later);
  });
  definitions.throwAlike(passes, result);
  const variable = { name: "pass", type: before.type };
  const each = toSteps(before.restoring(use(variable), () => emit(steps)));
  const all = forEachElement(variable, passes, each, body);
  return sequence(start, emit(all, loopState.after(result)));
}
