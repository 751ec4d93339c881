/** Answers translation validation for one instance of the IR, with the interpreter. */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import { toIr, toModel } from "../../compiler/analysis/representation.js";
import { stepTestsOf, type StepTest } from "../../compiler/analysis/step-tests.js";
import { Closures, isLimit, type Yielder } from "../../compiler/interpreter/closures.js";
import { TOO_LARGE, UNDEFINED } from "../../compiler/interpreter/operations.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import { argumentIn, type ModelIR, type PropertyDef } from "../../compiler/ir/model.js";
import { type Quantifier, ruleNamed, type StateExpr } from "../../compiler/ir/model.js";
import type { State } from "../../graph/instance.js";
import { predicatesOf } from "../../properties/core.js";
import { canonical } from "../../runtime/intern.js";
import { type TransitionSystem, MAX_YIELDS } from "../plain/reference.js";
import { type CompiledAnswer, THROWS, type CompiledSystem, UNKNOWN } from "./translation.js";

function answerOf<T>(work: () => T): CompiledAnswer<T> {
  try {
    return work();
  } catch (error) {
    if (error === UNDEFINED) return THROWS;
    if (isLimit(error)) return UNKNOWN;
    throw error;
  }
}

const shared = new WeakMap<ModelIR, Closures>();

export class Interpreted implements CompiledSystem {
  private readonly closures: Closures;
  private readonly yielders = new Map<string, Yielder>();

  /** The system only says which instance it is, and which actions that has. */
  constructor(
    readonly ir: ModelIR,
    private readonly system: Pick<TransitionSystem, "instance" | "actions">,
  ) {
    this.closures = shared.get(ir) ?? new Closures(ir, MAX_YIELDS);
    shared.set(ir, this.closures);
  }

  initialStates(): CompiledAnswer<readonly State[]> {
    return this.yielded(this.closures.ofSteps(this.ir.init.body), [], []);
  }

  successors(state: State): readonly CompiledAnswer<readonly State[]>[] {
    const before = canonical(state);
    return this.system.actions.map(({ rule: name, argument }) => {
      const rule = ruleNamed(this.ir, name);
      const each = argumentIn(rule);
      const yielder = this.yielders.get(name) ?? this.closures.ofSteps((each ?? rule).body);
      this.yielders.set(name, yielder);
      return this.yielded(
        yielder,
        [rule.state, ...(each ? [each.variable] : [])],
        [before, argument],
      );
    });
  }

  inConstraint(state: State): CompiledAnswer<boolean> {
    return this.ir.constraint
      ? (this.inState(this.ir.constraint, state) as CompiledAnswer<boolean>)
      : true;
  }

  holds(
    property: PropertyDef,
    part: number,
    values: readonly unknown[],
    state: State,
  ): CompiledAnswer<boolean> {
    const own = predicatesOf(property)[part];
    const variables = [own.state, ...quantifiersOf(property).map(({ variable }) => variable)];
    return this.value(own.body, variables, [state, ...values]) as CompiledAnswer<boolean>;
  }

  allows({ name }: PropertyDef, before: State | null, after: State): CompiledAnswer<boolean> {
    const { initially, step } = stepTestsOf(this.ir).tests.get(name) as StepTest;
    if (before)
      return this.value(
        step.body,
        [step.state, step.next],
        [before, after],
      ) as CompiledAnswer<boolean>;
    return initially ? (this.inState(initially, after) as CompiledAnswer<boolean>) : true;
  }

  inState({ state, body }: StateExpr, value: State): CompiledAnswer<unknown> {
    return this.value(body, [state], [value]);
  }

  value(
    expr: Expr,
    variables: readonly Variable[] = [],
    values: readonly unknown[] = [],
  ): CompiledAnswer<unknown> {
    return this.given(variables, values, () => toModel(this.closures.of(expr)(), expr.type));
  }

  /** Each choice of values for the variables, of which a later one's domain may read the earlier. */
  choices(
    over: readonly Quantifier[],
    chosen: readonly unknown[] = [],
  ): CompiledAnswer<unknown[][]> {
    if (chosen.length === over.length) return [[...chosen]];
    const variables = over.slice(0, chosen.length).map(({ variable }) => variable);
    const domain = this.value(over[chosen.length].domain, variables, chosen);
    if (domain === THROWS || domain === UNKNOWN) return domain;
    const found = Array.from(domain as Iterable<unknown>, (value) =>
      this.choices(over, [...chosen, value]),
    );
    return found.find((one) => !Array.isArray(one)) ?? (found as unknown[][][]).flat();
  }

  private yielded(
    yielder: Yielder,
    variables: readonly Variable[],
    values: readonly unknown[],
  ): CompiledAnswer<State[]> {
    return this.given(variables, values, () => {
      const states: State[] = [];
      yielder((state) => {
        if (states.push(toModel(state as State, this.ir.state)) > MAX_YIELDS) throw TOO_LARGE;
      });
      return states;
    });
  }

  private given<T>(
    variables: readonly Variable[],
    values: readonly unknown[],
    work: () => T,
  ): CompiledAnswer<T> {
    const { closures } = this;
    closures.parameters = this.system.instance.parameters;
    return answerOf(() => {
      variables.forEach((variable, i) => {
        closures.cell(variable).value = toIr(canonical(values[i]), variable.type);
      });
      return work();
    });
  }
}
