/**
 * Translation validation: evaluates the rules and properties on given states, both in the model run
 * as JavaScript (the plain run) and in the compiled model. Throws at the first difference.
 */
import { withRanks } from "../../compiler/analysis/with-ranks.js";
import type { ModelIR, PropertyDef } from "../../compiler/ir/model.js";
import { showAction, showApplied } from "../../graph/action.js";
import type { State } from "../../graph/instance.js";
import { checkedOn, predicatesOf } from "../../properties/core.js";
import { equal } from "../../runtime/index.js";
import { ModelError } from "../../support/errors.js";
import { type TransitionSystem, Safety } from "../plain/reference.js";
import {
  type PlainAnswer,
  expected,
  type Subject,
  requireEqual,
  requireSameSet,
} from "./answers.js";
import { requireSameDeclarations } from "./declarations.js";
import { Interpreted } from "./interpreted.js";
import { rankedCases, requireSameRanks } from "./ranks.js";
import { THROWS, type CompiledSystem } from "./translation.js";

export class Validator {
  /** The properties that the plain run found broken by a state or a step. */
  readonly broken = new Set<string>();
  /** The first error that a rule threw on both sides, which is therefore an error of the model. */
  thrown: ModelError | null = null;
  /** An error that the plain run threw in a safety property, by the property's name. */
  readonly faults = new Map<string, ModelError>();
  private readonly interpreted: Interpreted;
  private readonly compiled: CompiledSystem;
  /** Set if the IR itself is validated, and has ranks. No engine runs those. */
  private readonly ranked?: Interpreted;
  private readonly safety: Safety;
  private readonly properties: readonly PropertyDef[];
  private readonly ofSteps: readonly PropertyDef[];

  /** Without `compiled`, the IR is validated, through the interpreter. */
  constructor(
    readonly system: TransitionSystem,
    ir: ModelIR,
    compiled?: CompiledSystem,
  ) {
    this.interpreted = new Interpreted(ir, system);
    this.compiled = compiled ?? this.interpreted;
    if (!compiled && rankedCases(system).length > 0)
      this.ranked = new Interpreted(withRanks(ir), system);
    this.safety = new Safety(system);
    this.properties = ir.properties.filter(({ name }) => system.instance.properties.includes(name));
    this.ofSteps = checkedOn("step", this.properties);
  }

  /** Compares the declarations and the initial states, and gives the initial states. */
  start(): readonly State[] {
    const { system } = this;
    requireSameDeclarations(system, this.interpreted, this.properties);
    const initial = system.initialStates();
    requireSameSet(this.question("init"), initial, this.compiled.initialStates());
    return initial;
  }

  /** Compares a state's predicates and view, and gives whether it is within the constraint. */
  inspect(state: State): boolean {
    const { system, compiled, interpreted } = this;
    const isInside = expected(() => system.inConstraint(state));
    requireEqual(this.question("the constraint", state), isInside, compiled.inConstraint(state));
    for (const property of this.properties) {
      if (property.form === "invariant") {
        const holds = this.keeps(property, null, state);
        requireEqual(
          this.question(property.name, state),
          holds,
          compiled.holds(property, 0, [], state),
        );
        continue;
      }
      for (const one of system.cases.filter(({ name }) => name === property.name))
        predicatesOf(one).forEach((predicate, part) =>
          requireEqual(
            this.question(showApplied(one.name, one.arguments), state),
            expected(() => system.holds(one.name, predicate, state)),
            compiled.holds(property, part, one.arguments, state),
          ),
        );
    }
    if (this.ranked) requireSameRanks(system, this.ranked, state);
    const { view } = interpreted.ir;
    if (view && system.instance.view && isInside === true)
      requireEqual(
        this.question("the view", state),
        expected(() => system.view(state)),
        interpreted.inState(view, state),
      );
    return isInside === true;
  }

  /** Compares the steps from a state and their properties. Gives each action's successors. */
  expand(state: State): (readonly State[])[] {
    const { system } = this;
    const compiled = this.compiled.successors(state);
    return system.actions.map((action, i) => {
      const reached = expected(() => system.reachedBy([i], state));
      requireSameSet(this.question(`rule ${showAction(action)}`, state), reached, compiled[i]);
      if (reached instanceof ModelError && compiled[i] === THROWS) this.thrown ??= reached;
      if (!Array.isArray(reached)) return [];
      for (const next of reached) this.inspectStep(state, next);
      return reached;
    });
  }

  /** Whether the step constraint ends a run at this step, by cutting it or by throwing. */
  cuts(before: State, after: State): boolean {
    return expected(() => this.system.inStepConstraint(before, after)) !== true;
  }

  /** Compares the step constraint and properties. If `before` is null, `after` is an initial state. */
  inspectStep(before: State | null, after: State): void {
    if (before && this.system.model.definition.stepConstraint && !equal(before, after))
      requireEqual(
        { ...this.question("the step constraint", before), next: after },
        expected(() => this.system.inStepConstraint(before, after)),
        this.compiled.inStepConstraint(before, after),
      );
    for (const property of this.ofSteps) {
      if (before && equal(before, after)) return;
      const question = { ...this.question(property.name), state: before, next: after };
      const holds = this.keeps(property, before, after);
      requireEqual(question, holds, this.compiled.allows(property, before, after));
    }
  }

  /** Whether every case of a safety property holds in the plain run. */
  private keeps({ name }: PropertyDef, before: State | null, after: State): PlainAnswer<boolean> {
    const holds = expected(() => !this.safety.brokenBy(before, after, (other) => other === name));
    if (holds === false) this.broken.add(name);
    if (holds instanceof ModelError && !this.faults.has(name)) this.faults.set(name, holds);
    return holds;
  }

  private question(what: string, state?: State): Subject {
    return { about: `${what} (${this.system.instance.label})`, state };
  }
}
