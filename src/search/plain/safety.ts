/** Checks invariants, step invariants and refinements on single states and steps, in JavaScript. */
import { argumentsOf, type Case, type State } from "../../graph/instance.js";
import type { Trace, Violation } from "../../graph/trace.js";
import { type AtStage, checkedOn } from "../../properties/core.js";
import { equal } from "../../runtime/index.js";
import type { TransitionSystem } from "./transition-system.js";
import { RefinementCheck } from "./refinement.js";

type SafetyCase = AtStage<Case, "state" | "step">;

export class Safety {
  /** The state invariants, and then the step invariants and refinements. */
  readonly all: readonly SafetyCase[];
  readonly ofSteps: readonly AtStage<Case, "step">[];
  private readonly refinements = new Map<Case, RefinementCheck>();

  constructor(
    private readonly system: TransitionSystem,
    cases = system.cases,
  ) {
    this.ofSteps = checkedOn("step", cases);
    this.all = [...checkedOn("state", cases), ...this.ofSteps];
    for (const one of this.ofSteps)
      if (one.form === "refinement") this.refinements.set(one, new RefinementCheck(system, one));
  }

  /** Whether the case holds on a step. If `before` is null, `after` is an initial state. */
  keeps(one: SafetyCase, before: State | null, after: State): boolean {
    const { system } = this;
    switch (one.form) {
      case "invariant":
        return system.holds(one.name, one.holds, after);
      case "step":
        if (before === null || equal(before, after)) return true;
        return system.holds(one.name, (_, params) => one.holds(before, after, params), before);
      case "refinement":
        return (this.refinements.get(one) as RefinementCheck).allows(before, after);
    }
  }

  /** The first `wanted` case that a step violates. */
  brokenBy(before: State | null, after: State, wanted = (_: string) => true): Case | undefined {
    return this.all.find((one) => wanted(one.name) && !this.keeps(one, before, after));
  }

  /** The violation for a run whose last step violates the case. */
  violation(one: Case, trace: Trace): Violation {
    const found = { property: one.name, ...argumentsOf(one), trace, loop: null };
    const refinement = this.refinements.get(one);
    if (!refinement) return found;
    const [after, before = null] = trace
      .slice(-2)
      .reverse()
      .map(({ state }) => refinement.image(state));
    return { ...found, mapped: { model: refinement.name, before, after } };
  }
}
