/** Compiles `while`, `do` and a general `for` to a recursive function of the loop's variables. */
import { ts } from "ts-morph";
import { collection, int, op, tupleOf, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { type StepsExpr, yieldsNothing } from "../../ir/steps.js";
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
import { domainAsSet } from "../terms/generator-queries.js";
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
  const provided = (then: () => Flow): Flow =>
    test ? compileIf(test, then, () => ({ kind: "break" }), body) : then();
  const statement = (): Flow =>
    resumingAt(
      "continue",
      aliases.inBlock(() => compileStatement(node.statement, body)),
    );
  if (ts.isDoStatement(node))
    return sequence(
      statement(),
      provided(() => NEXT),
    );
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
  const { aliases, definitions, refusals } = compilation;
  const start = startOf(node, body);
  const iteration = aliases.inLoop(() => compileIteration(node, body));
  if (!exitsOf(iteration).some(continuesLoop))
    return sequence(start, resumingAt("break", iteration));
  const variables = assignedIn(iteration);
  if (variables.length === 0 && !refusals.any)
    refuse(
      node,
      "loop",
      "this loop assigns no variable, so once it repeats it never ends",
      "Use if, or assign what its test reads.",
    );
  if (variables.length === 0) return NEXT;
  const loopState = new LoopState(variables, iteration, types, false);
  const ending = (again: Expr, last: (exit: Exit) => Expr): Expr =>
    preserveThrows(
      evaluationOf(iteration),
      toExpr(iteration, (exit) => (continuesLoop(exit) ? again : last(exit))),
      definitions,
    );
  const everything = preserveThrows(
    evaluationOf(iteration),
    toExpr(iteration, (exit) => tupleOf([int(0), loopState.packed(exit)])),
    definitions,
  );
  const parameters = [...without(reads(everything), ...variables), ...variables];
  const args = parameters.map(use);
  const repeated = (name: string, type: Type, define: (again: Expr) => Expr): Expr =>
    definitions.added(`${definitions.current ?? ""}${name}`, node, parameters, type, (self) =>
      define(self(args)),
    )(args);

  const result = repeated("Loop", loopState.type, (again) =>
    ending(again, (exit) => loopState.packed(exit)),
  );

  const yielded = (steps: StepsExpr): StepsExpr => {
    const start = new LoopState(variables, NEXT, types, false);
    const type = seqType(start.type);
    const starts = repeated("Passes", type, (again) =>
      op(
        "concat",
        type,
        collection(type, [start.packed({ kind: "next" })]),
        ending(again, () => collection(type, [])),
      ),
    );
    definitions.throwAlike(starts, result);
    const variable = { name: "pass", type: start.type };
    const each = toSteps(start.restoring(use(variable), () => emit(steps)));
    return {
      kind: "each",
      variable,
      domain: body.yielding?.collects ? starts : domainAsSet(starts),
      body: each,
    };
  };
  const steps = toSteps(iteration);
  return sequence(
    start,
    emit(yieldsNothing(steps) ? steps : yielded(steps), loopState.after(result)),
  );
}
