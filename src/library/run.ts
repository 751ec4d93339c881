/** A run of a model that a test extends one named step at a time. */
import type { ModelTypes, RuleName, UnknownTypes } from "../conformance/model-types.js";
import { enabledSteps, findStep } from "../conformance/named-step.js";
import type { State } from "../graph/instance.js";
import type { StepWithChoices } from "../graph/trace.js";
import { isSafety } from "../properties/core.js";
import { historyLemmasOf } from "../search/plain/load/history.js";
import { Safety } from "../search/plain/safety.js";
import type { TransitionSystem } from "../search/plain/transition-system.js";
import { UsageError } from "../support/errors.js";
import { unknownName } from "../support/suggest.js";

/** A step of one of the rules, with the state that it leads to. */
export type ModelStep<
  Types extends ModelTypes = UnknownTypes,
  Rule extends RuleName<Types> = RuleName<Types>,
> = {
  [Name in Rule]: {
    readonly rule: Name;
    readonly choices: Types["choices"][Name];
    readonly state: Types["state"];
  };
}[Rule];

/** It never changes: `step` gives a longer run, so tests can share a beginning. */
export class Run<Types extends ModelTypes = UnknownTypes> {
  /** The last state, frozen. */
  readonly state: Types["state"];
  readonly #system: TransitionSystem;
  readonly #last?: { readonly before: Run<Types>; readonly step: ModelStep<Types> };

  /** @internal */
  constructor(
    system: TransitionSystem,
    state: State,
    last?: { readonly before: Run<Types>; readonly step: ModelStep<Types> },
  ) {
    this.state = state;
    this.#system = system;
    this.#last = last;
    Object.freeze(this);
  }

  /** The steps that were taken, in order. */
  get steps(): ModelStep<Types>[] {
    const steps: ModelStep<Types>[] = [];
    for (let last = this.#last; last; last = last.before.#last) steps.push(last.step);
    return steps.reverse();
  }

  /** The steps that can be taken next, of one rule or of all. */
  enabled<Rule extends RuleName<Types>>(rule?: Rule): ModelStep<Types, Rule>[] {
    return enabledSteps(this.#system, this.state as State, rule).map(published<Types, Rule>);
  }

  /**
   * This run and one more step of `rule`. Give enough of its `choices`, or of the fields of the
   * `next` state, to leave one state. Throws a UsageError if none is left, or several.
   */
  step<Rule extends RuleName<Types>>(
    rule: Rule,
    choices?: Partial<Types["choices"][Rule]>,
    next?: Partial<Types["state"]>,
  ): Run<Types> {
    for (const given of [choices, next])
      if (given !== undefined && Object.prototype.toString.call(given) !== "[object Object]")
        throw new UsageError(`give choices and fields by name, as in step("${rule}", { p: 1 })`);
    const step = findStep(this.#system, this.state as State, { rule, choices, state: next });
    return new Run(this.#system, step.state, { before: this, step: published(step) });
  }

  /** Whether an invariant or a lemma holds in the last state, or a step property on the last step. */
  holds(property: string): boolean {
    const system = this.#system;
    const known = system.instance.properties;
    if (historyLemmasOf(system.model.definition).includes(property))
      throw new UsageError(`${property} reads the history; use simulate, induct or prove`);
    if (!known.includes(property)) throw new UsageError(unknownName("property", property, known));
    const cases = system.cases.filter(({ name }) => name === property);
    if (!cases.every(isSafety))
      throw new UsageError(`${property} is not decided by one state or step; use explore`);
    const safety = new Safety(system, cases);
    const before = (this.#last?.before.state ?? null) as State | null;
    if (!before && safety.ofSteps.length > 0)
      throw new UsageError(`${property} is about steps, and this run has taken none`);
    return !safety.brokenBy(before, this.state as State);
  }
}

function published<Types extends ModelTypes, Rule extends RuleName<Types>>({
  rule,
  choices,
  state,
}: StepWithChoices): ModelStep<Types, Rule> {
  const step: unknown = Object.freeze({ rule, choices: Object.freeze(choices), state });
  return step as ModelStep<Types, Rule>;
}
