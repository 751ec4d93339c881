/** The properties that one state or one step can break. */
import { argumentsOf, type Case, type State } from "../../graph/instance.js";
import type { Trace, Violation } from "../../graph/trace.js";
import { equal } from "../../runtime/index.js";
import type { TransitionSystem } from "./transition-system.js";
import { Refinement } from "./refinement.js";

export class Safety {
  readonly invariants: readonly Case[];
  /** The cases of `everyStep` and `refines`. */
  readonly ofSteps: readonly Case[];
  private readonly refinements = new Map<Case, Refinement>();

  constructor(
    private readonly machine: TransitionSystem,
    cases = machine.cases,
  ) {
    this.invariants = cases.filter(({ property }) => typeof property === "function");
    for (const one of cases)
      if (typeof one.property !== "function" && one.property.kind === "refines")
        this.refinements.set(one, new Refinement(machine, one.name, one.property));
    this.ofSteps = cases.filter((one) => "holds" in one.property || this.refinements.has(one));
  }

  /** With no state before it, `after` is an initial state. Other kinds of property are always kept. */
  keeps(one: Case, before: State | null, after: State): boolean {
    const { machine } = this;
    const { name, property } = one;
    if (typeof property === "function") return machine.holds(name, property, after);
    if (property.kind !== "everyStep")
      return this.refinements.get(one)?.allows(before, after) ?? true;
    if (before === null || equal(before, after)) return true;
    return machine.holds(
      name,
      (_, parameters) => property.holds(before, after, parameters),
      before,
    );
  }

  /** The first case, of those that are wanted, that a step breaks. */
  brokenBy(before: State | null, after: State, wanted = (_: string) => true): Case | undefined {
    const breaks = (one: Case): boolean => wanted(one.name) && !this.keeps(one, before, after);
    return this.invariants.find(breaks) ?? this.ofSteps.find(breaks);
  }

  /** For a run whose last step breaks the case. */
  violation(one: Case, trace: Trace): Violation {
    const found = { property: one.name, ...argumentsOf(one), trace, loop: null };
    const refinement = this.refinements.get(one);
    if (!refinement) return found;
    const [after, before = null] = trace
      .slice(-2)
      .reverse()
      .map(({ state }) => refinement.image(state));
    return { ...found, mapped: { model: refinement.other.model.definition.name, before, after } };
  }
}
