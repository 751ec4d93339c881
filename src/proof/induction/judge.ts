/** The plain run's word on a state that a solver or a variation proposes. */
import type { Parameters, State } from "../../graph/instance.js";
import type { Predicate } from "../../runtime/index.js";
import { canonical } from "../../runtime/intern.js";
import type { Machine } from "../../search/plain/machine.js";
import { ModelError } from "../../support/errors.js";
import { orFault } from "../facts/samples.js";
import type { Interpreter } from "../symbolic/interpreter.js";
import type { Goal, Hypothesis, Witness } from "./goals.js";

export const firstLine = ({ message }: ModelError): string => message.split("\n")[0];

const answers = new WeakMap<Machine, Map<string | number, Map<State, unknown>>>();

/** The searches for facts, cells and throws meet mostly the same states. */
function remembered<T>(
  machine: Machine,
  question: string | number,
  state: State,
  work: () => T,
): T | ModelError {
  const questions = answers.get(machine) ?? new Map<string | number, Map<State, unknown>>();
  const states = questions.get(question) ?? new Map<State, unknown>();
  if (!states.has(state)) {
    answers.set(machine, questions.set(question, states));
    states.set(state, orFault(work));
  }
  return states.get(state) as T | ModelError;
}

export class Judge {
  constructor(
    readonly machine: Machine,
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
      const truth = this.truth(invariant, after);
      if (truth !== true)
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

  private steps(rule: string, state: State): State[] | ModelError {
    const { machine } = this;
    const index = machine.instance.rules.indexOf(rule);
    return remembered(machine, index, state, () =>
      machine.successorsBy(index, state).map(canonical),
    );
  }

  private truth(name: string, state: State): boolean | ModelError {
    const fact = this.hypothesis.facts.find((one) => one.name === name);
    if (fact) return this.interpreter.holds(fact.holds, state);
    return remembered(this.machine, name, state, () =>
      this.machine.holds(name, this.predicatesOf(name)[0], state),
    );
  }

  private faultOf(name: string, state: State): ModelError | undefined {
    return this.predicatesOf(name)
      .map((predicate) => orFault(() => this.machine.holds(name, predicate, state)))
      .find((truth) => truth instanceof ModelError);
  }

  private predicatesOf(name: string): Predicate<State, Parameters>[] {
    const property = this.machine.model.definition.properties?.[name] ?? {};
    const parts: unknown[] = typeof property === "function" ? [property] : Object.values(property);
    return parts.filter((part) => typeof part === "function") as Predicate<State, Parameters>[];
  }
}
