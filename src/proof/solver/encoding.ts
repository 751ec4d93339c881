/**
 * The translation of proof obligations to SAT. One instance is one circuit over an unknown
 * pre-state, and a counterexample is a solution of hypotheses ∧ action ∧ ¬conclusion. The circuit
 * grows on demand and a query only makes assumptions, so the solver is incremental across queries.
 */
import {
  isConsecution,
  isStepExpr,
  type Obligation,
  type ProofAction,
} from "../../compiler/analysis/obligations.js";
import { toIr, toModel } from "../../compiler/analysis/representation.js";
import type { StateExpr, StepExpr } from "../../compiler/ir/model.js";
import type { State } from "../../graph/instance.js";
import type { RunControl } from "../../support/control.js";
import { getOrInsert } from "../../support/maps.js";
import { type Bit, Circuit, TooLarge, TRUE, type Valuation } from "../symbolic/circuit.js";
import { equal } from "../symbolic/equality.js";
import { SymbolicEvaluator } from "../symbolic/evaluator.js";
import { stepOf, type SymbolicStep } from "../symbolic/steps.js";
import { bitOf, known, type Sym, valueUnder } from "../symbolic/values.js";
import type { Universe } from "./universe.js";
import { HardSums, STATE_BOUNDS, type StateBounds, UnknownState } from "./unknown-state.js";
import { type SatResult, Solver } from "./z3.js";

/** The work limit for encoding one action, or one expression in one state. */
const MAX_WORK = 1_500_000;
const MAX_GATES = 400_000;
const MAX_CONFLICTS = { toSolve: 300_000, toMinimise: 5_000, withSums: 2_000 };

/** A counterexample according to the solver. */
export interface Solution {
  /** The obligations that it violates: at least one. */
  readonly violated: readonly Obligation[];
  readonly before: State;
  /** The post-state. Valid only if the action does not throw. */
  after(): State;
  /** A solution for the first of `violated` with the fewest elements, within a conflict limit. */
  smallest(): Promise<Solution>;
}

interface Truth {
  /** The expression is true and does not throw. */
  readonly holds: Bit;
  readonly throws: Bit;
}

/** A method that extends the circuit throws TooLarge if the new part exceeds its budget, and
 * a query throws HardSums if it should be asked within narrower bounds. */
export class Encoding {
  readonly circuit = new Circuit();
  private readonly solver = new Solver(this.circuit);
  private readonly unknown: UnknownState;
  private readonly built = new Map<Sym, Map<object, unknown>>();
  private readonly blocked = new Map<Obligation, Bit>();

  constructor(
    private readonly universe: Universe,
    private readonly bounds: StateBounds,
  ) {
    this.unknown = this.bounded(() => new UnknownState(this.circuit, universe, bounds));
  }

  /** The conjuncts of hypotheses ∧ action ∧ ¬conclusion. */
  negation(obligation: Obligation): Bit[] {
    const { action, conclusion } = obligation;
    const given = [...this.hypotheses(obligation), this.blocked.get(obligation) ?? TRUE];
    const { taken, after, argument, throws } = this.step(action);
    const ifTaken = (fails: Bit): Bit[] => [...given, taken, -throws, fails];
    switch (conclusion.kind) {
      case "total":
        return [...given, throws];
      case "defined":
        return ifTaken(this.circuit.any(conclusion.exprs.map((e) => this.truth(e, after).throws)));
      case "holds": {
        const { holds } = conclusion.assertion;
        const is = this.truth(holds, after, argument);
        if (action.kind === "skip") return ifTaken(this.circuit.and(-is.holds, -is.throws));
        // If the action changes nothing that the assertion reads, this conjunction folds to false.
        const was = isConsecution(obligation) ? this.truth(holds).holds : TRUE;
        return ifTaken(this.circuit.and(was, -is.holds));
      }
    }
  }

  /** Whether no state within the bounds satisfies the hypotheses. */
  async isVacuous(obligation: Obligation, control: RunControl): Promise<boolean> {
    return (await this.solve(this.hypotheses(obligation), control)) === "unsat";
  }

  /** A counterexample to any of the obligations. One query covers all, as there usually is none. */
  async refute(
    obligations: readonly Obligation[],
    control: RunControl,
    conflicts?: number,
  ): Promise<Solution | "unsat" | "unknown"> {
    const { circuit } = this;
    const negations = new Map(obligations.map((one) => [one, this.negation(one)]));
    // Conjuncts common to all become assumptions, which the solver propagates at once.
    const [first = [], ...others] = negations.values();
    const shared = others.reduce((kept, bits) => kept.filter((bit) => bits.includes(bit)), first);
    const isShared = new Set(shared);
    const own = Array.from(negations.values(), (bits) =>
      circuit.all(bits.filter((bit) => !isShared.has(bit))),
    );
    const solutionOf = (valuation: Valuation): Solution => {
      const violated = obligations.filter((_, i) => valuation(own[i]));
      const bits = negations.get(violated[0]) as Bit[];
      return {
        violated,
        before: this.stateUnder(valuation, this.unknown.value),
        after: () => this.stateUnder(valuation, this.step(violated[0].action).after),
        smallest: async () => solutionOf(await this.minimised(bits, valuation, control)),
      };
    };
    const result = await this.solve([...shared, circuit.any(own)], control, conflicts);
    return typeof result === "string" ? result : solutionOf(result);
  }

  /** Adds a blocking clause: excludes this canonical pre-state for the obligation. */
  block(obligation: Obligation, state: State): void {
    const { circuit, blocked } = this;
    const type = this.universe.ir.state;
    const isSame = equal(circuit, type, this.unknown.value, known(toIr(state, type)));
    blocked.set(obligation, circuit.and(blocked.get(obligation) ?? TRUE, -isSame));
  }

  close(): Promise<void> {
    return this.solver.close();
  }

  private hypotheses({ hypotheses }: Obligation): Bit[] {
    return hypotheses.map(({ holds }) => this.truth(holds).holds);
  }

  private truth(expr: StateExpr | StepExpr, after = this.unknown.value, argument?: Sym): Truth {
    const { circuit: c, unknown } = this;
    return this.once(expr, after, (evaluator) => {
      const ofStep = ({ next, argument: own }: StepExpr): ReturnType<typeof evaluator.apply> =>
        evaluator.binding(
          own ? [next, own] : [next],
          own ? [after, argument as Sym] : [after],
          () => evaluator.apply(expr, unknown.value),
        );
      const { value, throws } = isStepExpr(expr) ? ofStep(expr) : evaluator.apply(expr, after);
      const counts =
        isStepExpr(expr) && !expr.coversStuttering
          ? -equal(c, expr.state.type, unknown.value, after)
          : TRUE;
      return { holds: c.or(-counts, c.and(bitOf(value), -throws)), throws: c.and(counts, throws) };
    });
  }

  private step(action: ProofAction): SymbolicStep {
    const { value } = this.unknown;
    return this.once(action.body, value, (evaluator) => stepOf(evaluator, action, value));
  }

  private stateUnder(valuation: Valuation, state: Sym): State {
    const type = this.universe.ir.state;
    return toModel(valueUnder(valuation, type, state) as State, type);
  }

  private async solve(
    bits: readonly Bit[],
    control: RunControl,
    most = MAX_CONFLICTS.toSolve,
  ): Promise<SatResult> {
    const canNarrow = this.circuit.hasHardSums && this.bounds !== STATE_BOUNDS.at(-1);
    const conflicts = canNarrow ? MAX_CONFLICTS.withSums : most;
    const result = await this.solver.solve(bits, conflicts, control);
    if (result === "unknown" && canNarrow) throw new HardSums("its sums are too hard");
    return result;
  }

  /** Minimises the pre-state's size, by binary search on a cardinality constraint. */
  private async minimised(
    bits: readonly Bit[],
    found: Valuation,
    control: RunControl,
  ): Promise<Valuation> {
    const { weights } = this.unknown;
    const weightOf = (valuation: Valuation): number => weights.filter(valuation).length;
    let best = found;
    for (let least = 0; least < weightOf(best);) {
      // Counting up to a small limit is cheap, and most answers are small.
      const limit = Math.min(2 * least + 2, (least + weightOf(best)) >> 1);
      const isLight = -this.circuit.moreThan(weights, limit + 1)[limit];
      const result = await this.solver.solve([...bits, isLight], MAX_CONFLICTS.toMinimise, control);
      if (typeof result === "string") least = limit + 1;
      else best = result;
    }
    return best;
  }

  private once<T>(key: object, state: Sym, build: (evaluator: SymbolicEvaluator) => T): T {
    const { ir, instance } = this.universe;
    const built = getOrInsert(this.built, state, () => new Map());
    return getOrInsert(built, key, () =>
      this.bounded(() => build(new SymbolicEvaluator(this.circuit, ir, instance.parameters))),
    ) as T;
  }

  private bounded<T>(build: () => T): T {
    this.circuit.allow(this.circuit.gates.length > MAX_GATES ? 0 : MAX_WORK);
    try {
      return build();
    } catch (error) {
      // A RangeError is a stack overflow, or one of the runtime's limits on the size of a value.
      throw error instanceof RangeError ? new TooLarge("its values are too large") : error;
    } finally {
      this.circuit.allow(Infinity);
    }
  }
}
