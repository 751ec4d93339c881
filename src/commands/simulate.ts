/** The command `simulate`: checks safety on seeded random runs, and shrinks counterexamples. */
import { requireChoice, requireCount, type RunOptions } from "../checks/options.js";
import type { Session } from "../checks/session.js";
import { checkTypesBeforePass } from "../checks/static-checks.js";
import type { Instance, State } from "../graph/instance.js";
import { isCaseOf, type Trace, type TraceStep } from "../graph/trace.js";
import { checkedOn, isSettledByRun } from "../properties/core.js";
import { differencesToJson, outcomesToJson } from "../report/to-json.js";
import type { Findings } from "../report/result.js";
import { equal } from "../runtime/index.js";
import { casesOf } from "../search/plain/load/grounding.js";
import { bareTrace, historyLemmasOf, withHistory } from "../search/plain/load/history.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { isRanked, type RankedCase } from "../search/plain/ranks/hints.js";
import { SampledRanks } from "../search/plain/ranks/steps.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import { shorten, shortenRun } from "../search/plain/simulate/shorten.js";
import { walk, type Walks } from "../search/plain/simulate/walk.js";
import type { Sought } from "../graph/scoreboard.js";
import type { RunControl } from "../support/control.js";
import { NoVerdictError, UsageError } from "../support/errors.js";

export const SIMULATION_DEFAULTS = { runs: 1000, seed: 1, maxSteps: 1000, samples: 2000 };

export interface SimulateOptions extends Omit<RunOptions, "view" | "maxStates"> {
  readonly runs?: number;
  readonly seed?: number;
  /** The longest that a run may be. */
  readonly maxSteps?: number;
  /** Have TLC confirm the successors of states from the runs. */
  readonly against?: "tlc";
  /** How many states TLC confirms at most, spread evenly over the runs. */
  readonly samples?: number;
}

/**
 * The instance with only the properties that one run can decide, which are safety and `sometimes`,
 * and the cases whose ranks a run can refute.
 */
function forRuns(model: LoadedModel, options: SimulateOptions): [Instance, RankedCase[]] {
  const instance = resolveInstance(model, options);
  const ranked = casesOf(model, instance).filter(isRanked);
  const fits = (name: string): boolean =>
    casesOf(model, { ...instance, properties: [name] }).every(isSettledByRun);
  const other = instance.properties.find(
    (name) => !fits(name) && !ranked.some((one) => one.name === name),
  );
  if (options.properties && other !== undefined)
    throw new UsageError(
      `${other} is not an invariant or a property of steps, and simulate checks only those`,
    );
  return [{ ...instance, properties: instance.properties.filter(fits) }, ranked];
}

/** Shrinks the counterexamples and witnesses, until done or until the time limit. */
async function shortened(
  system: TransitionSystem,
  walks: Walks,
  control: RunControl,
): Promise<Walks> {
  const [violations, witnesses] = [[...(walks.violations ?? [])], [...(walks.witnesses ?? [])]];
  try {
    for (const [i, violation] of violations.entries())
      violations[i] = await shorten(system, violation, control);
    for (const [i, witness] of witnesses.entries()) {
      const { name, goal } = checkedOn("goal", system.cases).find((one) =>
        isCaseOf(witness, one),
      ) as Sought;
      const isGoal = (_: Trace, { state }: TraceStep): boolean => system.holds(name, goal, state);
      witnesses[i] = {
        ...witness,
        trace: await shortenRun(system, witness.trace, isGoal, control),
      };
    }
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
  }
  return {
    ...walks,
    ...(walks.violations && { violations }),
    ...(walks.witnesses && { witnesses }),
  };
}

async function findingsOf(
  session: Session,
  system: TransitionSystem,
  walks: Walks,
  control: RunControl,
): Promise<Findings> {
  const { model, instance } = system;
  const missed = checkedOn("goal", system.cases).filter(
    (one) => !walks.witnesses?.some((run) => isCaseOf(run, one)),
  );
  const names = [...new Set(missed.map(({ name }) => name))];
  const doubt = `no run reached ${names.join(", ")}; only a whole search can tell whether one does`;
  if (names.length > 0 && session.options.properties && !walks.violation)
    throw new NoVerdictError(doubt);
  if (names.length > 0) session.warnings.push(doubt);
  const { runs, steps, rules, constrained } = walks;
  return {
    runs,
    steps,
    rules,
    ...(constrained && { constrained }),
    properties: instance.properties.filter((name) => !names.includes(name)),
    ...outcomesToJson(model, instance, await shortened(system, walks, control)),
  };
}

/** Samples evenly spaced states from each run, starting at a different offset in each. */
class Sampler {
  /** For each state, a run to it. */
  readonly paths = new Map<string, Trace>();
  private runs = 0;

  constructor(
    private readonly system: TransitionSystem,
    private readonly plan: { runs: number; samples: number },
  ) {}

  take(run: Trace): void {
    const share = Math.ceil((++this.runs * this.plan.samples) / this.plan.runs) - this.paths.size;
    const stride = Math.max(1, run.length / share);
    const offset = ((this.runs * Math.SQRT2) % 1) * stride;
    for (let at = offset; share > 0 && at < run.length; at += stride) {
      const path = run.slice(0, Math.floor(at) + 1);
      const key = this.system.idsOf(path[path.length - 1].state).join();
      if (!this.paths.has(key)) this.paths.set(key, path);
    }
  }
}

async function confirmWithTlc(
  session: Session,
  system: TransitionSystem,
  paths: Trace[],
): Promise<void> {
  const { model, instance } = system;
  const ir = await session.ir(instance);
  const { compareSuccessors } = await import("../tools/tlc/compare-successors.js");
  const { tlcOf } = await import("../tools/tlc/source.js");
  await session.attempt({ kind: "simulation", tool: "tlc", instance }, async (control) => {
    const end = (path: Trace): State => path[path.length - 1].state;
    const inside = paths.filter((path) => system.inConstraint(end(path), path.at(-2)?.state));
    const samples = inside.map((path) => ({
      state: end(path),
      successors: system.successors(end(path)),
    }));
    const tlc = await tlcOf(session);
    const differences = await compareSuccessors(ir, instance, { tlc }, samples, control);
    const traced = differences.map((difference) => ({
      ...difference,
      path: inside.find((path) => equal(end(path), end(difference.path))) ?? difference.path,
    }));
    return {
      states: samples.length,
      differences: differencesToJson(model, instance, "tlc", traced),
    };
  });
}

export async function simulate(session: Session, options: SimulateOptions): Promise<void> {
  const defaults = SIMULATION_DEFAULTS;
  const { runs = defaults.runs, seed = defaults.seed, against } = options;
  const { maxSteps = defaults.maxSteps, samples = defaults.samples } = options;
  requireCount("the number of runs", runs);
  requireCount("the seed", seed, 0);
  requireCount("the limit on steps", maxSteps);
  requireCount("the number of samples", samples);
  if (seed >= 2 ** 32) throw new UsageError(`the seed must be below ${2 ** 32}`);
  if (against !== undefined) requireChoice("tool", against, ["tlc"]);
  const readers = historyLemmasOf(session.model.definition);
  const needsHistory = options.properties?.some((name) => readers.includes(name)) ?? true;
  const model = needsHistory ? withHistory(session.model) : session.model;
  const [instance, ranked] = forRuns(model, options);
  if (against) await session.ir(instance);
  const system = new TransitionSystem(model, instance);
  // TLC has the model without its history.
  const bare = model.bare
    ? new TransitionSystem(model.bare, { ...instance, properties: [] })
    : system;
  const sampler = new Sampler(bare, { runs, samples });
  const onRun = against && ((run: Trace): void => sampler.take(model.bare ? bareTrace(run) : run));
  const task = { kind: "simulation", tool: "explorer", instance } as const;
  const { status } = await session.attempt(task, async (control) => {
    const sampled = new SampledRanks(system, ranked);
    const onStep = (run: Trace): void => sampled.take(run);
    const walks = await walk(system, { runs, seed, maxSteps, onStep, onRun }, control);
    const ranks = ranked.length > 0 && { ranks: await sampled.checks(control) };
    return { seed, ...(await findingsOf(session, system, { ...walks, ...ranks }, control)) };
  });
  if (against && status !== "no-verdict")
    await confirmWithTlc(session, bare, [...sampler.paths.values()]);
  await checkTypesBeforePass(session);
}
