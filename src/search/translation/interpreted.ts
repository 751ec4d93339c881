/**
 * Evaluates a model's rules and properties on given states with the IR's interpreter, so that
 * translation validation can compare the answers with those of the model run as JavaScript.
 */
import { quantifiersOf } from "../../compiler/analysis/properties.js";
import { toModel } from "../../compiler/analysis/representation.js";
import { stepTestsOf, type StepTest } from "../../compiler/analysis/step-tests.js";
import { Closures, isLimit } from "../../compiler/interpreter/closures.js";
import { TOO_LARGE, UNDEFINED } from "../../compiler/interpreter/operations.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import { argumentIn, type ModelIR, type PropertyDef } from "../../compiler/ir/model.js";
import { type Quantifier, ruleNamed, type StateExpr } from "../../compiler/ir/model.js";
import type { StepsExpr } from "../../compiler/ir/steps.js";
import type { State } from "../../graph/instance.js";
import { predicatesOf } from "../../properties/core.js";
import { canonical } from "../../runtime/intern.js";
import { getOrInsert } from "../../support/maps.js";
import { type TransitionSystem, MAX_YIELDS } from "../plain/reference.js";
import { type CompiledAnswer, THROWS, type CompiledSystem, UNKNOWN } from "./translation.js";

const shared = new WeakMap<ModelIR, Closures>();

export class Interpreted implements CompiledSystem {
  private readonly closures: Closures;

  /** `system` supplies only the instance and its actions; it is never run. */
  constructor(
    readonly ir: ModelIR,
    private readonly system: Pick<TransitionSystem, "instance" | "actions">,
  ) {
    this.closures = getOrInsert(shared, ir, () => new Closures(ir, MAX_YIELDS));
  }

  initialStates(): CompiledAnswer<readonly State[]> {
    return this.yielded(this.ir.init.body, [], []);
  }

  successors(state: State): readonly CompiledAnswer<readonly State[]>[] {
    const before = canonical(state);
    return this.system.actions.map(({ rule: name, argument }) => {
      const rule = ruleNamed(this.ir, name);
      const each = argumentIn(rule);
      const variables = each ? [rule.state, each.variable] : [rule.state];
      return this.yielded((each ?? rule).body, variables, [before, argument]);
    });
  }

  inConstraint(state: State): CompiledAnswer<boolean> {
    return this.ir.constraint ? this.inState(this.ir.constraint, state) : true;
  }

  inStepConstraint(before: State, after: State): CompiledAnswer<boolean> {
    const step = this.ir.stepConstraint;
    return !step || this.value(step.body, [step.state, step.next], [before, after]);
  }

  holds(
    property: PropertyDef,
    part: number,
    values: readonly unknown[],
    state: State,
  ): CompiledAnswer<boolean> {
    return this.inCase(property, predicatesOf(property)[part], values, state);
  }

  /** A part of a property, for given values of its `forAll`s. */
  inCase<T>(
    property: PropertyDef,
    own: StateExpr,
    values: readonly unknown[],
    state: State,
  ): CompiledAnswer<T> {
    const variables = [own.state, ...quantifiersOf(property).map(({ variable }) => variable)];
    return this.value(own.body, variables, [state, ...values]);
  }

  allows({ name }: PropertyDef, before: State | null, after: State): CompiledAnswer<boolean> {
    const { initially, step } = stepTestsOf(this.ir).tests.get(name) as StepTest;
    if (before) return this.value(step.body, [step.state, step.next], [before, after]);
    return initially ? this.inState(initially, after) : true;
  }

  inState<T>({ state, body }: StateExpr, value: State): CompiledAnswer<T> {
    return this.value(body, [state], [value]);
  }

  /** Evaluates an expression. The caller vouches for the result type `T`. */
  value<T>(
    expr: Expr,
    variables: readonly Variable[] = [],
    values: readonly unknown[] = [],
  ): CompiledAnswer<T> {
    return this.given(variables, values, () => toModel(this.closures.of(expr)() as T, expr.type));
  }

  /** Every assignment of values to the variables. A domain may depend on earlier variables. */
  choices(
    over: readonly Quantifier[],
    chosen: readonly unknown[] = [],
  ): CompiledAnswer<unknown[][]> {
    if (chosen.length === over.length) return [[...chosen]];
    const variables = over.slice(0, chosen.length).map(({ variable }) => variable);
    const domain = this.value<Iterable<unknown>>(over[chosen.length].domain, variables, chosen);
    if (domain === THROWS || domain === UNKNOWN) return domain;
    const found = Array.from(domain, (value) => this.choices(over, [...chosen, value]));
    return found.find((one) => !Array.isArray(one)) ?? (found as unknown[][][]).flat();
  }

  private yielded(
    steps: StepsExpr,
    variables: readonly Variable[],
    values: readonly unknown[],
  ): CompiledAnswer<State[]> {
    const yielder = this.closures.ofSteps(steps);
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
    this.closures.parameters = this.system.instance.parameters;
    try {
      variables.forEach((variable, i) => this.closures.assign(variable, values[i]));
      return work();
    } catch (error) {
      if (error === UNDEFINED) return THROWS;
      if (isLimit(error)) return UNKNOWN;
      throw error;
    }
  }
}
