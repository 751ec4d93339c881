/**
 * Looks for a shorter run that diverges, by driving the system again: delta debugging, and then a
 * breadth-first search. Only a run that was seen to diverge is kept, so a flaky system loses nothing.
 */
import { isDeepStrictEqual } from "node:util";
import { maxBy } from "es-toolkit";
import { StdformError } from "../../support/errors.js";
import { realNow } from "../../support/real-time.js";
import type { Guide } from "./planner.js";
import type { Fault, Run, Runner } from "./runner.js";
import type { Edge, Node, StepGraph } from "./step-graph.js";

/** The most steps that each part of the search may ask for. */
const BUDGETS = { dropping: 150_000, wholeGraph: 500_000, partOfGraph: 5_000, everyPath: 5_000 };
/** No new run starts after this long. */
const MAX_MS = 60_000;
/** Each run that hangs takes the whole of a call's time limit. */
const MAX_HANGS = 3;

export interface Diverged extends Run {
  readonly fault: Fault;
}

/** The edges that a run asked for. */
const scriptOf = ({ steps, fault }: Run): Edge[] =>
  [...steps, ...(fault?.step ? [fault.step] : [])].map(({ asked }) => asked);

function likeness(a: Edge, b: Edge): number {
  if (a === b) return Infinity;
  const names = Object.keys(a.choices);
  return names.filter((name) => isDeepStrictEqual(a.choices[name], b.choices[name])).length;
}

/** Asks for each edge, or else for the most similar step of its rule. Skips it if there is none. */
function replaying(graph: StepGraph, script: readonly Edge[]): Guide {
  let index = 0;
  return {
    next(at, isAllowed) {
      while (index < script.length) {
        const wanted = script[index++];
        if (wanted.from === at && isAllowed(wanted)) return wanted;
        const edges = graph
          .edgesFrom(at)
          .filter((edge) => edge.rule === wanted.rule && edge.to.inside && isAllowed(edge));
        if (edges.length > 0) return maxBy(edges, (edge) => likeness(wanted, edge));
      }
      return undefined;
    },
    arrived() {},
  };
}

/** Drives the system through a run once more. */
export const repeat = (runner: Runner, run: Run): Promise<Run | null> =>
  runner.run(replaying(runner.graph, scriptOf(run)));

class Shrinker {
  private script: Edge[];
  private budget = 0;
  private hangs = 0;
  private readonly deadline = realNow() + MAX_MS;

  constructor(
    private readonly runner: Runner,
    public best: Diverged,
  ) {
    this.script = scriptOf(best);
  }

  private get canGoOn(): boolean {
    return this.budget > 0 && this.hangs < MAX_HANGS && realNow() < this.deadline;
  }

  /** Drops ranges of halving size, and then pairs, for as long as the run gets shorter. */
  async dropSteps(): Promise<void> {
    this.budget = BUDGETS.dropping;
    const tryWithout = async (isDropped: (index: number) => boolean): Promise<boolean> =>
      (await this.attempt(this.script.filter((_, index) => !isDropped(index)))) === this.best;
    for (let length = Infinity; this.script.length < length;) {
      length = this.script.length;
      for (let size = length >> 1; size >= 1; size >>= 1)
        for (let from = 1; from < this.script.length && this.canGoOn;)
          if (!(await tryWithout((index) => index >= from && index < from + size))) from += size;
      // A step and a later one that undoes it can only be dropped together.
      for (let first = 1; first < this.script.length && this.canGoOn; first++)
        for (let second = first + 2; second < Math.min(this.script.length, first + 8); second++)
          await tryWithout((index) => index === first || index === second);
    }
  }

  /**
   * Tries the shorter runs in order of length: each edge after a shortest way that the system takes
   * to its state, or with `everyPath` after each way, for a fault in what the model leaves out.
   */
  async search(budget: number, everyPath: boolean): Promise<void> {
    this.budget = budget;
    const { graph } = this.runner;
    const reached = new Set<Node>();
    const queue = [{ at: graph.root, script: [] as Edge[] }];
    for (const { at, script } of queue)
      for (const edge of graph.edgesFrom(at)) {
        if (script.length + 1 >= this.script.length || !this.canGoOn) return;
        if (!edge.to.inside) continue;
        const longer = [...script, edge];
        const run = await this.attempt(longer);
        if (!run || run.fault || run.steps.length < longer.length) continue;
        const { to } = run.steps[script.length].taken;
        if (to.inside && (everyPath || !reached.has(to))) queue.push({ at: to, script: longer });
        reached.add(to);
      }
  }

  /** Drives a script, and keeps the run if it is better. */
  private async attempt(script: readonly Edge[]): Promise<Run | null> {
    if (!this.canGoOn) return null;
    this.budget -= script.length;
    const run = await this.runner.run(replaying(this.runner.graph, script));
    if (!run?.fault) return run;
    if (run.fault.kind === "hangs") this.hangs++;
    if (scriptOf(run).length >= this.script.length || (await this.isAftermath(run.fault)))
      return run;
    this.script = scriptOf(run);
    return (this.best = { ...run, fault: run.fault });
  }

  /** Whether a start or a stop now fails that worked before, as when the first fault left a lock. */
  private async isAftermath({ step }: Fault): Promise<boolean> {
    if (!step) return this.best.fault.step !== null;
    if (step.asked.rule !== null) return false;
    const [worked] = this.script;
    if (step.asked === worked) return true;
    return Boolean((await this.runner.run(replaying(this.runner.graph, [worked])))?.fault);
  }
}

export async function shrink(runner: Runner, found: Diverged): Promise<Diverged> {
  const shrinker = new Shrinker(runner, found);
  const hangs = found.fault.kind === "hangs";
  try {
    // The search hangs at most once, whereas dropping steps does so at each success.
    if (!hangs) await shrinker.dropSteps();
    await shrinker.search(runner.graph.isWhole ? BUDGETS.wholeGraph : BUDGETS.partOfGraph, false);
    if (hangs) await shrinker.dropSteps();
    await shrinker.search(BUDGETS.everyPath, true);
  } catch (error) {
    // Neither a limit nor another error may hide the divergence.
    if (!(error instanceof StdformError)) throw error;
  }
  return shrinker.best;
}
