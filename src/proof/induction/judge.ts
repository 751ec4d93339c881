/** The plain run's word on a state that a solver or a variation proposes. */
import type { Case, Parameters, State } from "../../graph/instance.js";
import { predicatesOf } from "../../properties/core.js";
import type { Predicate } from "../../runtime/index.js";
import { canonical } from "../../runtime/intern.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { casesOf } from "../../search/plain/load/grounding.js";
import { Safety } from "../../search/plain/safety.js";
import { type Failure, isFailure, ModelError, OverflowError } from "../../support/errors.js";
import { orFault } from "../sampling/samples.js";
import type { Interpreter } from "../symbolic/interpreter.js";
import type { Goal, Hypothesis, Witness } from "./goals.js";

export const firstLine = ({ message }: ModelError): string => message.split("\n")[0];

const answers = new WeakMap<TransitionSystem, Map<string | number, Map<State, unknown>>>();

/** The searches for facts, cells and throws meet mostly the same states. */
function remembered<T>(
  machine: TransitionSystem,
  question: string | number,
  state: State,
  work: () => T,
): T | Failure {
  const questions = answers.get(machine) ?? new Map<string | number, Map<State, unknown>>();
  const states = questions.get(question) ?? new Map<State, unknown>();
  if (!states.has(state)) {
    answers.set(machine, questions.set(question, states));
    states.set(state, orFault(work));
  }
  return states.get(state) as T | Failure;
}

export class Judge {
  private readonly cases = new Map<string, readonly Case[]>();
  private readonly safeties = new Map<string, Safety>();

  constructor(
    readonly machine: TransitionSystem,
    private readonly interpreter: Interpreter,
    private readonly hypothesis: Hypothesis,
  ) {}

  /** Whether the state satisfies the hypothesis. */
  admits(state: State): boolean {
    const { invariants, facts } = this.hypothesis;
    return (
      facts.every(({ holds }) => this.interpreter.holds(holds, state)) &&
      invariants.every((name) => this.truth(name, state) === true)
    );
  }

  confirm(goal: Goal, state: State): Witness | null {
    return this.admits(state) ? this.witness(goal, state) : null;
  }

  /** For a state that is admitted. */
  witness(goal: Goal, before: State): Witness | null {
    if (goal.kind === "stuck")
      return this.isStuck(goal.property, before)
        ? { instance: this.machine.instance, before, after: null, throws: null }
        : null;
    const outcome =
      goal.kind === "propertyThrows"
        ? this.faultOf(goal.property, before)
        : this.steps(goal.rule, before);
    if (goal.kind === "breaks")
      return Array.isArray(outcome) ? this.firstBreaking(goal.invariant, before, outcome) : null;
    if (!(outcome instanceof ModelError)) return null;
    return { instance: this.machine.instance, before, after: null, throws: firstLine(outcome) };
  }

  firstBreaking(invariant: string, before: State | null, states: readonly State[]): Witness | null {
    for (const after of states) {
      const truth = this.truthOfStep(invariant, before, after);
      // Beyond 2^53 the plain run cannot tell, and a theorem is about exact integers.
      if (truth !== true && !(truth instanceof OverflowError))
        return {
          instance: this.machine.instance,
          before,
          after,
          throws: truth ? firstLine(truth) : null,
        };
    }
    return null;
  }

  private isStuck(property: string, state: State): boolean {
    const isDisabled = (rule: string): boolean => {
      const steps = this.steps(rule, state);
      return Array.isArray(steps) && steps.length === 0;
    };
    const hasExcuse =
      this.predicatesOf(property).length > 0 && this.truth(property, state) !== false;
    return !hasExcuse && this.machine.instance.rules.every(isDisabled);
  }

  private steps(rule: string, state: State): State[] | Failure {
    const { machine } = this;
    const index = machine.instance.rules.indexOf(rule);
    return remembered(machine, index, state, () =>
      machine.successorsBy(index, state).map(canonical),
    );
  }

  private truth(name: string, state: State): boolean | Failure {
    const fact = this.hypothesis.facts.find((one) => one.name === name);
    if (fact) return this.interpreter.holds(fact.holds, state);
    return remembered(this.machine, name, state, () =>
      this.predicatesOf(name).every((predicate) => this.machine.holds(name, predicate, state)),
    );
  }

  private truthOfStep(name: string, before: State | null, after: State): boolean | Failure {
    if (this.hypothesis.facts.some((one) => one.name === name)) return this.truth(name, after);
    const safety = orFault(() => this.safetyOf(name));
    if (isFailure(safety)) return safety;
    if (safety.ofSteps.length === 0) return this.truth(name, after);
    return orFault(() => !safety.brokenBy(before, after));
  }

  private faultOf(name: string, state: State): ModelError | undefined {
    const tests = this.predicatesOf(name).map((one) => () => this.machine.holds(name, one, state));
    return [...tests, () => !this.safetyOf(name).brokenBy(state, state)]
      .map((test) => orFault(test))
      .find((truth) => truth instanceof ModelError);
  }

  private casesOf(name: string): readonly Case[] {
    const { model, instance } = this.machine;
    const cases = this.cases.get(name) ?? casesOf(model, { ...instance, properties: [name] });
    this.cases.set(name, cases);
    return cases;
  }

  private safetyOf(name: string): Safety {
    const safety = this.safeties.get(name) ?? new Safety(this.machine, this.casesOf(name));
    this.safeties.set(name, safety);
    return safety;
  }

  private predicatesOf(name: string): Predicate<State, Parameters>[] {
    return this.casesOf(name).flatMap(predicatesOf);
  }
}
