/** `while`, `do` and any other `for`: a function that calls itself, from the variables to those after a pass. */
import { ts } from "ts-morph";
import { collection, int, op, tupleOf, use } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { type Steps, yieldsNothing } from "../../ir/steps.js";
import { seqType, type Type } from "../../ir/types.js";
import { refuse } from "../source/refusals.js";
import { Carrier, goesOn } from "../terms/loop-state.js";
import {
  assignedIn,
  emit,
  evaluationOf,
  type Exit,
  exitsOf,
  type Flow,
  mapExits,
  NEXT,
  sequence,
  toExpr,
  toSteps,
} from "../terms/control-flow.js";
import { reads, without } from "../terms/variables.js";
import { unordered } from "../terms/generator-queries.js";
import {
  type Body,
  choosing,
  compileStatement,
  declarations,
  expressionStatement,
} from "./statements.js";
import { keeping } from "../terms/throws/preserve.js";

type Repetition = ts.WhileStatement | ts.DoStatement | ts.ForStatement;

function passOf(node: Repetition, body: Body): Flow {
  const { aliases } = body.scope.compilation;
  const test = ts.isForStatement(node) ? node.condition : node.expression;
  const provided = (then: () => Flow): Flow =>
    test ? choosing(test, then, () => ({ kind: "break" }), body) : then();
  const statement = (): Flow =>
    mapExits(
      aliases.enclosing(() => compileStatement(node.statement, body)),
      (exit) => (exit.kind === "continue" ? NEXT : exit),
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

function startOf(node: Repetition, body: Body): Flow {
  const start = ts.isForStatement(node) ? node.initializer : undefined;
  if (!start) return NEXT;
  return ts.isVariableDeclarationList(start)
    ? declarations(start, body)
    : expressionStatement(start, body);
}

export function whileLoop(node: Repetition, body: Body): Flow {
  const { compilation, types } = body.scope;
  const { aliases, definitions, refusals } = compilation;
  const start = startOf(node, body);
  const pass = aliases.repeating(() => passOf(node, body));
  if (!exitsOf(pass).some(goesOn))
    return sequence(
      start,
      mapExits(pass, (exit) => (exit.kind === "break" ? NEXT : exit)),
    );
  const variables = assignedIn(pass);
  if (variables.length === 0 && !refusals.any)
    refuse(
      node,
      "loop",
      "this loop assigns no variable, so once it repeats it never ends",
      "Use if, or assign what its test reads.",
    );
  if (variables.length === 0) return NEXT;
  const carrier = new Carrier(variables, pass, types, false);
  const ending = (again: Expr, last: (exit: Exit) => Expr): Expr =>
    keeping(
      evaluationOf(pass),
      toExpr(pass, (exit) => (goesOn(exit) ? again : last(exit))),
      definitions,
    );
  const everything = keeping(
    evaluationOf(pass),
    toExpr(pass, (exit) => tupleOf([int(0), carrier.packed(exit)])),
    definitions,
  );
  const parameters = [...without(reads(everything), ...variables), ...variables];
  const args = parameters.map(use);
  const repeated = (name: string, type: Type, define: (again: Expr) => Expr): Expr =>
    definitions.added(`${definitions.current ?? ""}${name}`, node, parameters, type, (self) =>
      define(self(args)),
    )(args);

  const result = repeated("Loop", carrier.type, (again) =>
    ending(again, (exit) => carrier.packed(exit)),
  );

  const yielded = (steps: Steps): Steps => {
    const start = new Carrier(variables, NEXT, types, false);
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
      domain: body.yielding?.collects ? starts : unordered(starts),
      body: each,
    };
  };
  const steps = toSteps(pass);
  return sequence(
    start,
    emit(yieldsNothing(steps) ? steps : yielded(steps), carrier.after(result)),
  );
}
