/**
 * Checks ranks along single runs, for `simulate`. A run shows a step that raises a rank, or loses
 * `pending`. Only a whole graph shows a state where nothing fair lowers the rank.
 */
import { argumentsOf, type State } from "../../../graph/instance.js";
import { fairActions } from "../../../graph/liveness/fairness.js";
import { rankChange, type RankValue } from "../../../graph/liveness/rank-order.js";
import { ofLength } from "../../../graph/liveness/ranks.js";
import { isTriggered } from "../../../graph/liveness/temporal.js";
import type { RankCheck, RankFault, Trace, TraceStep } from "../../../graph/trace.js";
import { equal } from "../../../runtime/index.js";
import type { RunControl } from "../../../support/control.js";
import { NoVerdictError } from "../../../support/errors.js";
import { shortenRun } from "../simulate/shorten.js";
import type { TransitionSystem } from "../transition-system.js";
import { orReason, pendingIn, type RankedCase, rankIn } from "./hints.js";

type StepFault = Omit<RankFault, "trace">;

/** Follows one case of a property along runs. */
class RankMonitor {
  /** The rank after each step of a run that waits there. A step belongs to one run. */
  private readonly ranks = new WeakMap<TraceStep, RankValue>();
  private readonly strong: readonly number[];

  constructor(
    private readonly system: TransitionSystem,
    readonly one: RankedCase,
  ) {
    this.strong = one.form === "temporal" ? fairActions(system, one.fairness).strong.flat() : [];
  }

  /** Call this for each step of a run in turn. `last` is the step before, if there is one. */
  faultOf(last: TraceStep | undefined, step: TraceStep): StepFault | null {
    const { system, one } = this;
    const { state } = step;
    const before = last && this.ranks.get(last);
    if (!system.inConstraint(state, last?.state) || !this.waits(state, !last, !!before))
      return null;
    const pending = orReason(() => pendingIn(system, one, state));
    if (pending === false) return { kind: "pending" };
    const rank = pending === true ? orReason(() => rankIn(system, one, state)) : pending;
    const after = ofLength(rank, before?.length);
    if (typeof after === "string") return { kind: "invalid", reason: after };
    this.ranks.set(step, after);
    const kind = before ? rankChange(before, after) : "lower";
    if (!last || kind === "lower") return null;
    const isAllowed = one.form === "temporal" && (kind === "same" || this.mayExcuse(last.state));
    return isAllowed ? null : { kind, before, after };
  }

  /** A trigger or goal that throws is for a search to report; here the state does not wait. */
  private waits(state: State, isInitial: boolean, waited: boolean): boolean {
    const { system, one } = this;
    if (one.form === "progress") return true;
    const isOwed = (): boolean =>
      (waited || isTriggered(system, one, state, isInitial)) &&
      !system.holds(one.name, one.goal, state);
    return orReason(isOwed) === true;
  }

  private mayExcuse(state: State): boolean {
    return this.system.reachedBy(this.strong, state).some((next) => !equal(next, state));
  }
}

export class SampledRanks {
  private readonly monitors: readonly RankMonitor[];
  private readonly faults = new Map<string, [RankMonitor, RankFault]>();

  constructor(
    private readonly system: TransitionSystem,
    cases: readonly RankedCase[],
  ) {
    this.monitors = cases.map((one) => new RankMonitor(system, one));
  }

  /** Checks the last step of a run, whose earlier steps were checked. */
  take(run: Trace): void {
    for (const monitor of this.monitors) {
      const { name } = monitor.one;
      const found = !this.faults.has(name) && monitor.faultOf(run.at(-2), run[run.length - 1]);
      if (found) this.faults.set(name, [monitor, { ...found, trace: [...run] }]);
    }
  }

  /** What the runs have shown. The runs to faults are shortened, until the time limit. */
  async checks(control: RunControl): Promise<RankCheck[]> {
    const checks: RankCheck[] = [];
    for (const property of new Set(this.monitors.map(({ one }) => one.name))) {
      const found = this.faults.get(property);
      const fault = found && (await this.shortened(...found, control));
      checks.push(fault ? { property, status: "faulty", fault } : { property, status: "sampled" });
    }
    return checks;
  }

  private async shortened(
    monitor: RankMonitor,
    given: RankFault,
    control: RunControl,
  ): Promise<RankFault> {
    let best = given;
    const fails = (run: Trace, step: TraceStep): boolean => {
      const found = monitor.faultOf(run.at(-1), step);
      if (found) best = { ...found, trace: [...run, step] };
      return found !== null;
    };
    try {
      await shortenRun(this.system, given.trace, fails, control);
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
    }
    return { ...argumentsOf(monitor.one), ...best };
  }
}
