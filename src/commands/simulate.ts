import { requireChoice, requireCount, type RunOptions } from "../checks/options.js";
import { runSession } from "../checks/run.js";
import { type Session } from "../checks/session.js";
import type { Subject } from "../checks/subject.js";
import { vetBeforePassing } from "../checks/vet.js";
import type { Instance, State } from "../graph/instance.js";
import type { Trace } from "../graph/trace.js";
import { differencesToJson, violationToJson } from "../report/findings.js";
import type { Report } from "../report/result.js";
import { equal } from "../runtime/index.js";
import { propertyKind, resolveInstance } from "../search/plain/load/instances.js";
import { Machine } from "../search/plain/machine.js";
import { shorten } from "../search/plain/simulate/shorten.js";
import { walk } from "../search/plain/simulate/walk.js";
import { UsageError } from "../support/errors.js";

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

/** Random runs can only break an invariant. */
function invariantsOnly({ model }: Session, options: SimulateOptions): Instance {
  const instance = resolveInstance(model, options);
  const defined = model.definition.properties ?? {};
  const others = instance.properties.filter((name) => propertyKind(defined[name]) !== "invariant");
  if (options.properties && others.length > 0)
    throw new UsageError(`${others[0]} is not an invariant, and simulate checks only those`);
  return { ...instance, properties: instance.properties.filter((name) => !others.includes(name)) };
}

/** Keeps an even share of each run's states, starting at a different offset in each. */
class Sampler {
  /** For each state, a run to it. */
  readonly paths = new Map<string, Trace>();
  private runs = 0;

  constructor(
    private readonly machine: Machine,
    private readonly plan: { runs: number; samples: number },
  ) {}

  take(run: Trace): void {
    const share = Math.ceil((++this.runs * this.plan.samples) / this.plan.runs) - this.paths.size;
    const stride = Math.max(1, run.length / share);
    const offset = ((this.runs * Math.SQRT2) % 1) * stride;
    for (let at = offset; share > 0 && at < run.length; at += stride) {
      const path = run.slice(0, Math.floor(at) + 1);
      const key = this.machine.idsOf(path[path.length - 1].state).join();
      if (!this.paths.has(key)) this.paths.set(key, path);
    }
  }
}

async function confirmWithTlc(session: Session, machine: Machine, paths: Trace[]): Promise<void> {
  const { model, instance } = machine;
  const ir = await session.ir(instance);
  const { confirmSuccessors } = await import("../tools/tlc/confirm.js");
  const { tlcOf } = await import("../tools/tlc/source.js");
  await session.attempt({ kind: "simulation", tool: "tlc", instance }, async (control) => {
    const end = (path: Trace): State => path[path.length - 1].state;
    const inside = paths.filter((path) => machine.inConstraint(end(path)));
    const samples = inside.map((path) => ({
      state: end(path),
      successors: machine.successors(end(path)),
    }));
    const tlc = await tlcOf(session);
    const differences = await confirmSuccessors(ir, instance, { tlc }, samples, control);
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

export function runSimulate(subject: Subject, options: SimulateOptions): Promise<Report> {
  return runSession("simulate", subject, options, async (session) => {
    const defaults = SIMULATION_DEFAULTS;
    const { runs = defaults.runs, seed = defaults.seed, against } = options;
    const { maxSteps = defaults.maxSteps, samples = defaults.samples } = options;
    requireCount("the number of runs", runs);
    requireCount("the seed", seed, 0);
    requireCount("the limit on steps", maxSteps);
    requireCount("the number of samples", samples);
    if (seed >= 2 ** 32) throw new UsageError(`the seed must be below ${2 ** 32}`);
    if (against !== undefined) requireChoice("tool", against, ["tlc"]);
    const { model } = session;
    const instance = invariantsOnly(session, options);
    if (against) await session.ir(instance);
    const machine = new Machine(model, instance);
    const sampler = new Sampler(machine, { runs, samples });
    const onRun = against && ((run: Trace): void => sampler.take(run));
    const task = { kind: "simulation", tool: "explorer", instance } as const;
    const { status } = await session.attempt(task, async (control) => {
      const walks = await walk(machine, { runs, seed, maxSteps, onRun }, control);
      const shortened = walks.violation && (await shorten(machine, walks.violation, control));
      const violation = violationToJson(model, instance, shortened);
      return { ...walks, seed, properties: instance.properties, violation };
    });
    if (against && status !== "no-verdict")
      await confirmWithTlc(session, machine, [...sampler.paths.values()]);
    await vetBeforePassing(session);
  });
}
