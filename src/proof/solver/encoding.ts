/**
 * One instance as a circuit over an unknown state. Rules and predicates are added as they are asked
 * for, and a question only assumes bits, so one encoding serves any number of candidate lemmas.
 */
import { toIr, toModel } from "../../compiler/analysis/representation.js";
import type { ModelIR, RuleDef, StateExpr, StepExpr } from "../../compiler/ir/model.js";
import type { Parameters, State } from "../../graph/instance.js";
import type { RunControl } from "../../support/control.js";
import { type Assignment, type Bit, Circuit, TooLarge } from "../symbolic/circuit.js";
import { equal } from "../symbolic/equality.js";
import { Evaluator } from "../symbolic/evaluator.js";
import { stepOf, type SymbolicStep } from "../symbolic/steps.js";
import { bitOf, known, type Sym, valueUnder } from "../symbolic/values.js";
import type { Universe } from "./universe.js";
import { type Scope, UnknownState } from "./unknown-state.js";
import { type Answer, Solver } from "./z3.js";

/** For one rule, or for one predicate in one state. */
const MAX_WORK = 1_500_000;
const MAX_GATES = 400_000;
const EFFORT = 300_000;
const EFFORT_TO_SHRINK = 5_000;

export interface Truth {
  /** True, and without a throw. */
  readonly holds: Bit;
  readonly throws: Bit;
}

/** Whatever builds part of the circuit throws TooLarge if that part is too large. */
export class Encoding {
  readonly circuit = new Circuit();
  private readonly solver = new Solver(this.circuit);
  private readonly unknown: UnknownState;
  private readonly strayKeys = new Map<StepExpr, Map<RuleDef, object>>();
  private readonly built = new Map<Sym, Map<object, unknown>>();

  constructor(
    private readonly ir: ModelIR,
    private readonly parameters: Parameters,
    universe: Universe,
    scope: Scope,
  ) {
    this.unknown = this.bounded(() => new UnknownState(this.circuit, universe, scope));
  }

  /** In the unknown state, or in the state after a step. */
  truth(predicate: StateExpr, state = this.unknown.value): Truth {
    return this.once(predicate, state, (evaluator) => {
      const { value, throws } = evaluator.apply(predicate, state);
      return { holds: this.circuit.and(bitOf(value), -throws), throws };
    });
  }

  step(rule: RuleDef): SymbolicStep {
    const { value } = this.unknown;
    return this.once(rule, value, (evaluator) => stepOf(evaluator, rule, value));
  }

  /** That a step of the rule changes the state, and is false of the test or makes it throw. */
  strays(rule: RuleDef, test: StepExpr): Bit {
    const { circuit, ir } = this;
    const { taken, after, throws } = this.step(rule);
    const before = this.unknown.value;
    const keys = this.strayKeys.get(test) ?? new Map<RuleDef, object>();
    const key = keys.get(rule) ?? {};
    this.strayKeys.set(test, keys.set(rule, key));
    return this.once(key, before, (evaluator) => {
      const outcome = evaluator.binding([test.next], [after], () => evaluator.apply(test, before));
      const fails = circuit.or(-bitOf(outcome.value), outcome.throws);
      return circuit.all([taken, -throws, -equal(circuit, ir.state, before, after), fails]);
    });
  }

  /** That the unknown state is this one, which must be canonical. */
  is(state: State): Bit {
    return equal(
      this.circuit,
      this.ir.state,
      this.unknown.value,
      known(toIr(state, this.ir.state)),
    );
  }

  stateUnder(assignment: Assignment, state = this.unknown.value): State {
    return toModel(valueUnder(assignment, this.ir.state, state) as State, this.ir.state);
  }

  solve(bits: readonly Bit[], control: RunControl): Promise<Answer> {
    return this.solver.solve(bits, EFFORT, control);
  }

  /** From one solution to one whose state has the fewest elements, unless that is hard to find. */
  async smallest(
    bits: readonly Bit[],
    found: Assignment,
    control: RunControl,
  ): Promise<Assignment> {
    const { weights } = this.unknown;
    const weightOf = (assignment: Assignment): number => weights.filter(assignment).length;
    let best = found;
    for (let least = 0; least < weightOf(best);) {
      // Counting up to a small limit is cheap, and most answers are small.
      const limit = Math.min(2 * least + 2, (least + weightOf(best)) >> 1);
      const isHeavier = this.circuit.moreThan(weights, limit + 1)[limit];
      const answer = await this.solver.solve([...bits, -isHeavier], EFFORT_TO_SHRINK, control);
      if (typeof answer === "string") least = limit + 1;
      else best = answer;
    }
    return best;
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private once<T>(key: object, state: Sym, build: (evaluator: Evaluator) => T): T {
    const built = this.built.get(state) ?? new Map<object, unknown>();
    this.built.set(state, built);
    if (!built.has(key))
      built.set(
        key,
        this.bounded(() => build(new Evaluator(this.circuit, this.ir, this.parameters))),
      );
    return built.get(key) as T;
  }

  private bounded<T>(build: () => T): T {
    this.circuit.allow(this.circuit.gates.length > MAX_GATES ? 0 : MAX_WORK);
    try {
      return build();
    } catch (error) {
      // The stack, or one of the runtime's limits on the size of a value.
      throw error instanceof RangeError ? new TooLarge("its values are too large") : error;
    } finally {
      this.circuit.allow(Infinity);
    }
  }
}
