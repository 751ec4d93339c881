/** Searches one instance for witnesses: by the solver, and by variation for what lies beyond it. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { State } from "../../graph/instance.js";
import { yieldToEventLoop, type RunControl } from "../../support/control.js";
import { inSlices } from "../../support/slices.js";
import { bulkOf, type Sample } from "../sampling/samples.js";
import { Universe } from "../solver/universe.js";
import type { Goal, Hypothesis, Witness } from "./goals.js";
import { Judge } from "./judge.js";
import { shrink } from "./shrink.js";
import { GoalSolver, type Result } from "./solve.js";
import { searchByVariation } from "./vary.js";

const MAX_SUSPECTS = 50;
const TRIES = 90;
const TRIES_WITHOUT_SOLVER = 4000;

function byRule(goals: readonly Goal[]): Goal[][] {
  const groups = new Map<string | null, Goal[]>();
  for (const goal of goals) {
    const rule = "rule" in goal ? goal.rule : null;
    groups.set(rule, [...(groups.get(rule) ?? []), goal]);
  }
  return [...groups.values()];
}

export class InstanceSearch {
  readonly judge: Judge;
  private readonly universe: Universe;

  constructor(
    private readonly ir: ModelIR,
    private readonly sample: Sample,
    private readonly hypothesis: Hypothesis,
  ) {
    this.universe = new Universe(ir, sample, hypothesis.facts);
    this.judge = new Judge(sample.machine, this.universe.interpreter, hypothesis);
  }

  /** Reports each goal once, as soon as it is settled. `smallest` says whether witnesses are shown. */
  async run(
    goals: readonly Goal[],
    smallest: boolean,
    report: (goal: Goal, result: Result) => void,
    control: RunControl,
  ): Promise<void> {
    const { ir, judge, universe, hypothesis } = this;
    if (goals.length === 0) return;
    const suspects = await this.suspects(control);
    const vary = (some: readonly Goal[], tries: number): Promise<Map<Goal, Witness>> =>
      searchByVariation(
        { judge, universe, reachable: this.sample.states, suspects, tries },
        some,
        control,
      );
    const conclude = async (goal: Goal, result: Result, varied?: Witness): Promise<void> => {
      const witnesses = [result.kind === "found" ? result.witness : undefined, varied].filter(
        (one) => one !== undefined,
      );
      const [best] = witnesses.sort((a, b) => bulkOf(a.before) - bulkOf(b.before));
      if (!best) return report(goal, result);
      report(goal, {
        kind: "found",
        witness: smallest ? await shrink(judge, universe, goal, best, control) : best,
      });
    };

    const near = await vary(goals, TRIES);
    const open = new Map<Goal, Result>();
    const solver = new GoalSolver(ir, judge, universe, hypothesis);
    try {
      for (const group of byRule(goals)) {
        await yieldToEventLoop(control);
        control.progress?.(`solving ${judge.machine.instance.label}`);
        const results = new Map<Goal, Result>();
        await solver.solve(group, smallest, (goal, result) => results.set(goal, result), control);
        for (const [goal, result] of results)
          if (result.kind === "found" || result.kind === "none" || near.has(goal))
            await conclude(goal, result, near.get(goal));
          else open.set(goal, result);
      }
    } finally {
      await solver.close();
    }
    if (open.size === 0) return;
    const far = await vary([...open.keys()], TRIES_WITHOUT_SOLVER);
    for (const [goal, result] of open) await conclude(goal, result, far.get(goal));
  }

  /** Where a run left the hypothesis, which may be far beyond the sizes that the solver takes. */
  private async suspects(control: RunControl): Promise<State[]> {
    const { judge, sample } = this;
    const steps = [...sample.parents].reverse();
    const found: State[] = [];
    const step = (): boolean => {
      const [after, before] = steps.pop() ?? [];
      if (after && before && !judge.admits(after) && judge.admits(before)) found.push(before);
      return steps.length > 0 && found.length < MAX_SUSPECTS;
    };
    const line = `checking runs of ${sample.machine.instance.label}`;
    await inSlices(sample.machine, step, () => ({ states: sample.states.length, line }), control);
    return found;
  }
}
