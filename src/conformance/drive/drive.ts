/** Drives a system through the planner's runs, until they are done or one diverges. */
import type { Violation } from "../../graph/trace.js";
import { Safety } from "../../search/plain/safety.js";
import { formatCount, plural, type RunControl } from "../../support/control.js";
import { StdformError, UsageError } from "../../support/errors.js";
import { unknownName } from "../../support/suggest.js";
import type { AnyDriver } from "./driver.js";
import { Overrulings } from "./overruling.js";
import type { Planner } from "./planner.js";
import { Runner } from "./runner.js";
import { type Diverged, repeat, shrink } from "./shrink.js";
import { type Edge, pathTo, type StepGraph } from "./step-graph.js";

export interface Driven {
  /** The runs and their steps, less those of shrinking. */
  readonly runs: number;
  readonly steps: number;
  readonly diverged: Diverged | null;
  /** A run of the model to the first step that the system took and that breaks a safety property. */
  readonly violation: Violation | null;
}

/** Throws a UsageError unless the driver has its functions, and one for exactly each of `rules`. */
export function requireDriver(driver: AnyDriver, rules: readonly string[]): void {
  const requireFunction = (name: string, value: unknown): void => {
    if (typeof value !== "function") throw new UsageError(`${name} must be a function`);
  };
  requireFunction("start", driver.start);
  requireFunction("observe", driver.observe);
  if (driver.stop !== undefined) requireFunction("stop", driver.stop);
  if (driver.strict !== undefined && typeof driver.strict !== "boolean")
    throw new UsageError("strict must be true or false");
  if (typeof driver.rules !== "object" || driver.rules === null || Array.isArray(driver.rules))
    throw new UsageError(`rules must be an object with a function for each of ${rules.join(", ")}`);
  for (const name of Object.keys(driver.rules))
    if (!rules.includes(name)) throw new UsageError(unknownName("rule", name, rules));
  const missing = rules.filter((name) => !Object.hasOwn(driver.rules, name));
  if (missing.length > 0)
    throw new UsageError(
      `no driver for ${missing.join(", ")}; add a function to rules for each rule of the model`,
    );
  for (const name of rules) requireFunction(`rules.${name}`, driver.rules[name]);
}

function violationAmong({ system }: StepGraph, edges: Iterable<Edge>): Violation | null {
  const safety = new Safety(system);
  for (const edge of edges) {
    const broken = safety.brokenBy(edge.rule === null ? null : edge.from.state, edge.to.state);
    if (!broken) continue;
    const path = [...pathTo(edge.from), edge];
    const trace = path.map(({ rule, argument, to }) => ({ rule, argument, state: to.state }));
    return safety.violation(broken, trace);
  }
  return null;
}

/** Makes each suspect rule strict, and gives the first divergence that this brings out. */
async function confirm(runner: Runner, overrulings: Overrulings): Promise<Diverged | null> {
  for (const suspect of overrulings.suspects()) {
    runner.strictRules.add(suspect.rule);
    const run = await repeat(runner, suspect.run);
    if (run?.fault) return shrink(runner, { ...run, fault: run.fault });
  }
  return null;
}

export async function drive(
  planner: Planner,
  driver: AnyDriver,
  callTimeout: number,
  control: RunControl,
): Promise<Driven> {
  const { graph, ledger } = planner;
  const runner = new Runner(graph, driver, callTimeout, control);
  const overrulings = new Overrulings(runner);
  let [runs, steps] = [0, 0];
  let diverged: Diverged | null = null;
  for (const guide of planner.guides()) {
    const run = await runner.run(guide);
    if (!run) break;
    runs++;
    steps += Math.max(0, run.steps.length - 1);
    ledger.settle(run.steps, run.fault?.step?.asked);
    control.progress?.(`${plural(runs, "run")}, ${formatCount(ledger.taken)} transitions taken`);
    overrulings.note(run);
    if (!run.fault) continue;
    diverged = await shrink(runner, { ...run, fault: run.fault });
    break;
  }
  if (driver.strict === undefined && !ledger.isRandom) {
    // Even after a divergence, whose true cause may be an earlier step that was followed.
    const overruled = await confirm(runner, overrulings).catch((error: unknown) => {
      // Neither a limit nor another error may hide a divergence that was seen.
      if (diverged && error instanceof StdformError) return null;
      throw error;
    });
    if (overruled && overruled.steps.length < (diverged?.steps.length ?? Infinity))
      diverged = overruled;
  }
  return { runs, steps, diverged, violation: violationAmong(graph, ledger.driven) };
}
