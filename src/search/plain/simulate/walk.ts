/** Seeded random walks. As in swarm testing, each gives the rules weights of its own. */
import type { TransitionSystem } from "../transition-system.js";
import { anyOf, randomWeights, seededRandom, weightedOrder } from "../../../support/random.js";
import { inSlices } from "../../../support/slices.js";
import { Scoreboard } from "../../../graph/scoreboard.js";
import { Safety } from "../safety.js";
import type { Outcomes, Trace, TraceStep } from "../../../graph/trace.js";
import type { State } from "../../../graph/instance.js";
import { formatCount, type RunControl } from "../../../support/control.js";
import { nothingInConstraint } from "../../../support/errors.js";

export interface WalkPlan {
  readonly runs: number;
  readonly seed: number;
  /** A run ends after this many steps, if it has not ended by itself. */
  readonly maxSteps: number;
  /** Called with the run so far, after each step. */
  readonly onStep?: (run: Trace) => void;
  /** Called with each run when it ends. */
  readonly onRun?: (run: Trace) => void;
}

export interface Walks extends Pick<
  Outcomes,
  "violation" | "violations" | "witnesses" | "ranks" | "exhausted" | "obstacle"
> {
  readonly runs: number;
  readonly steps: number;
  readonly rules: Readonly<Record<string, number>>;
  /** Present if the constraint ended a run. */
  readonly constrained?: true;
}

/** Within one run, a rule may be up to e to this power times as likely as another. */
const WEIGHT_SPREAD = 8;

/** Walks until the runs are done or all properties fail. A run ends on leaving the constraint. */
export async function walk(
  system: TransitionSystem,
  plan: WalkPlan,
  control: RunControl,
): Promise<Walks> {
  if (!system.initialStates().some((state) => system.inConstraint(state)))
    throw nothingInConstraint();
  const { rules } = system.instance;
  const random = seededRandom(plan.seed);
  const counts = new Map(rules.map((rule) => [rule, 0]));
  const safety = new Safety(system);
  const board = new Scoreboard(system.instance, system.cases, control);
  let trace: TraceStep[] = [];
  let weights: number[] = [];
  let runs = 0;
  let steps = 0;
  let constrained = false;

  /** Each run gets new weights, so that some runs rarely take a given rule, such as a crash. */
  function start(): TraceStep {
    weights = randomWeights(random, rules.length, WEIGHT_SPREAD * random());
    return { rule: null, state: anyOf(random, system.initialStates()) };
  }

  function randomStep(state: State): TraceStep | null {
    for (const index of weightedOrder(random, weights)) {
      const options = system.successors(state, system.actionsNamed({ rule: rules[index] }));
      if (options.length > 0) return anyOf(random, options);
    }
    return null;
  }

  function checkProperties(before: State | null, after: State): void {
    for (let one; (one = safety.brokenBy(before, after, (name) => board.isOpen(name)));) {
      const violation = safety.violation(one, [...trace]);
      board.break(one.name, () => violation);
    }
    for (const one of board.isOver ? [] : board.sought) {
      if (!system.holds(one.name, one.goal, after)) continue;
      const run = [...trace];
      board.reach(one, () => run);
    }
  }

  function step(): boolean {
    const last = trace.at(-1)?.state;
    if (!last) runs++;
    const inside = !last || system.inConstraint(last, trace.at(-2)?.state);
    constrained ||= !inside;
    const open = inside && trace.length <= plan.maxSteps;
    const next = last ? open && randomStep(last) : start();
    if (next) {
      trace.push(next);
      if (next.rule !== null) counts.set(next.rule, (counts.get(next.rule) ?? 0) + 1);
      checkProperties(last ?? null, next.state);
      if (!board.isOver) plan.onStep?.(trace);
      if (!board.isOver) return true;
    }
    steps += trace.length - 1;
    plan.onRun?.(trace);
    trace = [];
    return !board.isOver && runs < plan.runs;
  }

  const status = (): { states: number; line: string } => ({
    states: steps,
    line: `run ${formatCount(runs)} of ${formatCount(plan.runs)}`,
  });
  await inSlices(system, step, status, control).catch((error: unknown) => board.stopAt(error));
  return {
    runs,
    steps,
    rules: Object.fromEntries(counts),
    ...board.soFar(),
    ...(constrained ? { constrained } : {}),
  };
}
