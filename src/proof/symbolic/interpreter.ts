/** Runs IR that has no JavaScript of its own, such as a dull fact. */
import type { Expr } from "../../compiler/ir/expr.js";
import type { ModelIR, StateExpr } from "../../compiler/ir/model.js";
import type { Parameters, State } from "../../graph/instance.js";
import { canonical } from "../../runtime/intern.js";
import { Circuit, FALSE, TooLarge } from "./circuit.js";
import { Evaluator } from "./evaluator.js";
import type { Outcome } from "./integers.js";
import { isKnown, known } from "./values.js";

const MAX_WORK = 200_000;

export class Interpreter {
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

  holds(predicate: StateExpr, state: State): boolean {
    return this.run(() => this.evaluator.apply(predicate, known(canonical(state)))) === true;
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
