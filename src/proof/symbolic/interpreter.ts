/** Runs IR that has no JavaScript of its own, such as a dull fact. */
import { toIr } from "../../compiler/analysis/representation.js";
import type { Expr } from "../../compiler/ir/expr.js";
import type { ModelIR, StateExpr } from "../../compiler/ir/model.js";
import { visitExpr } from "../../compiler/ir/walk.js";
import type { Parameters, State } from "../../graph/instance.js";
import { canonical } from "../../runtime/intern.js";
import { Circuit, FALSE, TooLarge } from "./circuit.js";
import { Evaluator } from "./evaluator.js";
import type { Outcome } from "./integers.js";
import { isKnown, known } from "./values.js";

const MAX_WORK = 200_000;

/** A fact reads one field, which most steps leave alone, so its answers are kept by that field. */
function onlyField({ state, body }: StateExpr): string | null {
  const fields: string[] = [];
  let uses = 0;
  const isState = (expr: Expr): boolean => expr.kind === "variable" && expr.variable === state;
  visitExpr(body, (node) => {
    if (isState(node)) uses++;
    if (node.kind === "field" && isState(node.base)) fields.push(node.name);
  });
  return uses === fields.length && new Set(fields).size === 1 ? fields[0] : null;
}

export class Interpreter {
  private readonly memos = new Map<
    StateExpr,
    { field: string | null; answers: Map<unknown, boolean> }
  >();
  private readonly evaluator: Evaluator;
  private readonly values = new Map<Expr, unknown>();

  constructor(ir: ModelIR, parameters: Parameters) {
    this.evaluator = new Evaluator(new Circuit(), ir, parameters);
  }

  /** Of an expression without the state; undefined if it throws or is too large. */
  constant(expr: Expr): unknown {
    const { evaluator, values } = this;
    if (!values.has(expr))
      values.set(
        expr,
        this.run(() => evaluator.attempt(() => evaluator.value(expr))),
      );
    return values.get(expr);
  }

  /** The state's fields must be canonical. */
  holds(predicate: StateExpr, state: State): boolean {
    let memo = this.memos.get(predicate);
    if (!memo)
      this.memos.set(predicate, (memo = { field: onlyField(predicate), answers: new Map() }));
    const key = memo.field === null ? state : state[memo.field];
    let answer = memo.answers.get(key);
    if (answer === undefined) {
      answer =
        this.run(() =>
          this.evaluator.apply(predicate, known(toIr(canonical(state), predicate.state.type))),
        ) === true;
      memo.answers.set(key, answer);
    }
    return answer;
  }

  private run(work: () => Outcome): unknown {
    this.evaluator.circuit.allow(MAX_WORK);
    try {
      const { value, throws } = work();
      return throws === FALSE && isKnown(value) ? value.value : undefined;
    } catch (error) {
      if (error instanceof TooLarge) return undefined;
      throw error;
    }
  }
}

const interpreters = new WeakMap<Parameters, WeakMap<ModelIR, Interpreter>>();

/** One for each instance, so that one search profits from the last. */
export function interpreterOf(ir: ModelIR, parameters: Parameters): Interpreter {
  const byModel = interpreters.get(parameters) ?? new WeakMap<ModelIR, Interpreter>();
  const interpreter = byModel.get(ir) ?? new Interpreter(ir, parameters);
  interpreters.set(parameters, byModel.set(ir, interpreter));
  return interpreter;
}
