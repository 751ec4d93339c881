/**
 * Tells a fault from a system's own choice. A system may ignore a choice that it is given. But if it
 * follows that choice elsewhere, and never answers one request in two ways, then going against it is
 * most likely a fault that looks like another legal step.
 */
import { equal } from "../../runtime/index.js";
import { getOrInsert } from "../../support/maps.js";
import { type Input, lookAlike } from "./inputs.js";
import type { Run, Runner } from "./runner.js";
import type { Edge, Node } from "./step-graph.js";

/** A run in which the system went against some inputs of a rule. */
interface Overruling {
  readonly rule: string;
  readonly inputs: readonly Input[];
  readonly run: Run;
}

export class Overrulings {
  /** For each state, the edges from it that the system took when it was asked to. */
  private readonly obeyed = new Map<Node, Set<Edge>>();
  /** The first for each rule and list of inputs. */
  private readonly found = new Map<string, Overruling>();

  constructor(private readonly runner: Runner) {}

  note(run: Run): void {
    for (const { asked, taken, certain, obeys } of run.steps) {
      const { rule } = asked;
      if (rule === null) continue;
      if (certain && taken === asked)
        getOrInsert(this.obeyed, asked.from, () => new Set()).add(asked);
      if (obeys) continue;
      const inputs = [...this.runner.readBy(asked)].filter(
        (one) => !lookAlike(asked, taken, [one]),
      );
      const key = JSON.stringify([rule, ...inputs.map(String)]);
      getOrInsert(this.found, key, () => ({ rule, inputs, run }));
    }
  }

  /** Those that went against inputs by which the system was steered elsewhere. */
  suspects(): Overruling[] {
    return [...this.found.values()].filter((one) => this.isSteeredBy(one));
  }

  /** Whether two requests that differ only in these inputs had visibly different results. */
  private isSteeredBy({ rule, inputs }: Overruling): boolean {
    const fields = [...this.runner.observedFields];
    const others = [...this.runner.readBy({ rule })].filter((one) => !inputs.includes(one));
    const showsSteering = (a: Edge, b: Edge): boolean =>
      lookAlike(a, b, others) &&
      fields.some((field) => !equal(a.to.state[field], b.to.state[field]));
    return [...this.obeyed.values()].some((edges) => {
      const own = [...edges].filter((edge) => edge.rule === rule);
      return own.some((a) => own.some((b) => showsSteering(a, b)));
    });
  }
}
