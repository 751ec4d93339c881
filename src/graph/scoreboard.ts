/** Collects the violations and witnesses of one search, and decides when the search stops. */
import { type AtStage, checkedOn } from "../properties/core.js";
import { formatCount, type RunControl } from "../support/control.js";
import { NoVerdictError, StdformError } from "../support/errors.js";
import { argumentsOf, type Case, type Instance } from "./instance.js";
import type { RunVerdict } from "./liveness/temporal.js";
import type { Outcomes, Trace, Violation } from "./trace.js";

/** After its first violation, a search may reach these bounds or grow by `factor`, if more. */
const AFTER_VIOLATION = { states: 2_000_000, depth: 1_000, factor: 10 };

interface Limits {
  readonly states: number;
  readonly depth: number;
}

const UNLIMITED: Limits = { states: Infinity, depth: Infinity };

export type Sought = AtStage<Case, "goal">;

const listed = <Key extends string, T>(key: Key, items: readonly T[]): { [K in Key]?: T[] } =>
  items.length > 0 ? ({ [key]: items } as { [K in Key]?: T[] }) : {};

/** A run is passed as a thunk, since an engine may have to reconstruct it. */
export class Scoreboard {
  /** The reachability cases that no state has met yet. */
  sought: readonly Sought[];
  /** Whether the search should stop. */
  isOver = false;
  private readonly broken = new Map<string, () => Violation>();
  private readonly reached = new Map<Case, () => Trace>();
  private firstCut?: () => Trace;
  private limits?: Limits;
  private obstacle?: StdformError;

  constructor(
    private readonly instance: Instance,
    private readonly cases: readonly Case[],
    private readonly control: RunControl,
  ) {
    this.sought = checkedOn("goal", cases);
  }

  get hasViolation(): boolean {
    return this.broken.size > 0;
  }

  /** The number of violations and witnesses so far. */
  get findings(): number {
    return this.broken.size + this.reached.size;
  }

  /** Increases with each violation, each witness and the first cut. */
  get version(): number {
    return this.findings + Number(this.constrained);
  }

  isOpen(name: string): boolean {
    return !this.isOver && (this.broken.size === 0 || !this.broken.has(name));
  }

  break(name: string, violation: () => Violation): void {
    this.broken.set(name, violation);
    this.isOver =
      (this.control.failFast ?? false) || this.broken.size === this.instance.properties.length;
  }

  reach(one: Case, run: () => Trace): void {
    this.reached.set(one, run);
    this.sought = this.sought.filter((other) => other !== one);
    if (this.control.untilReached && this.sought.length === 0) this.isOver = true;
  }

  /** Notes a run whose last state or step is outside the constraint. */
  cut(run: () => Trace): void {
    this.firstCut ??= run;
  }

  get constrained(): boolean {
    return this.firstCut !== undefined;
  }

  /** The limits after a violation. They are needed since a faulty model is often infinite. */
  limitsAfterViolation(states: number, depth: number): Limits {
    if (!this.hasViolation || this.control.patient) return UNLIMITED;
    return (this.limits ??= {
      states: Math.max(AFTER_VIOLATION.states, AFTER_VIOLATION.factor * states),
      depth: Math.max(AFTER_VIOLATION.depth, AFTER_VIOLATION.factor * depth),
    });
  }

  requireWithinLimits(states: number, depth: number): void {
    const limits = this.limitsAfterViolation(states, depth);
    if (states > limits.states || depth > limits.depth)
      throw new NoVerdictError(
        `the search had no end in sight at ${formatCount(states)} states and depth ` +
          `${formatCount(depth)}; give --max-states to go further`,
      );
  }

  /** After a violation, a limit or an error of the model ends the search. Otherwise rethrows. */
  stopAt(error: unknown): void {
    if (!this.hasViolation || !(error instanceof StdformError)) throw error;
    this.obstacle = error;
    this.isOver = true;
  }

  /** The violations and witnesses so far, without the checks that need the finished graph. */
  soFar(): Outcomes {
    const violations = Array.from(this.broken.values(), (violation) => violation());
    const witnesses = this.cases.flatMap((one) => {
      const run = this.reached.get(one);
      return run ? [{ property: one.name, ...argumentsOf(one), trace: run() }] : [];
    });
    return {
      violation: violations.at(0) ?? null,
      ...listed("violations", violations),
      ...listed("witnesses", witnesses),
      ...(this.hasViolation && !this.isOver && { exhausted: true }),
      ...(this.obstacle && { obstacle: this.obstacle }),
    };
  }

  /** The outcomes of a finished search. `decide` checks one liveness property on the graph. */
  outcomes(decide: (name: string) => RunVerdict): Outcomes {
    const verdicts: RunVerdict[] = [];
    const { properties } = this.instance;
    try {
      for (const name of properties) {
        if (!this.isOpen(name)) continue;
        const { violation, ...reservations } = this.unreached(name) ?? decide(name);
        if (violation) this.break(name, () => violation);
        else verdicts.push(reservations);
      }
    } catch (error) {
      this.stopAt(error);
    }
    if (this.isOver) return this.soFar();
    const vacuous = properties.filter((name) => !this.cases.some((one) => one.name === name));
    const undecided = verdicts.flatMap((one) => one.undecided ?? []);
    const cutShort = verdicts.flatMap((one) => one.cutShort ?? []);
    const untriggered = verdicts.flatMap((one) => one.untriggered ?? []);
    return {
      ...this.soFar(),
      ...listed("undecided", undecided),
      ...listed("cutShort", cutShort),
      ...listed("untriggered", untriggered),
      ...listed("vacuous", vacuous),
    };
  }

  /** An unreached goal is a violation, unless the constraint cut a run that might meet it. */
  private unreached(property: string): RunVerdict | null {
    const one = this.sought.find(({ name }) => name === property);
    if (!one) return null;
    if (this.firstCut) return { undecided: [{ property, trace: this.firstCut() }] };
    return { violation: { property, ...argumentsOf(one), trace: [], loop: null } };
  }
}
