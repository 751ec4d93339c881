/**
 * Shortens a counterexample by delta debugging: it drops stretches of steps, and keeps the result if
 * that still fails. Each later step is retaken as the step of the same rule whose effect is most like
 * the old one. Its choices would be a worse guide, since an index or a counter among them shifts.
 */
import type { TransitionSystem } from "../transition-system.js";
import { Safety } from "../safety.js";
import { confirmViolation } from "../counterexample.js";
import { isFailure } from "../../../support/errors.js";
import { inSlices } from "../../../support/slices.js";
import type { Trace, TraceStep, Violation } from "../../../graph/trace.js";
import type { State } from "../../../graph/instance.js";
import { equal, MapOf, SetOf } from "../../../runtime/index.js";
import { showValue } from "../../../runtime/show.js";
import type { RunControl } from "../../../support/control.js";

/** Bounds the work, counted in steps retaken. */
const MAX_RETAKEN = 300_000;

/** Features of a step, to compare by: the paths that it changes, and the scalars that it adds or removes there. */
function effect(
  before: unknown,
  after: unknown,
  path = "",
  marks = new Set<string>(),
): Set<string> {
  if (equal(before, after)) return marks;
  const mark = (where: string, value: unknown): void => {
    if (typeof value !== "object" || value === null) marks.add(`${where}=${value}`);
    else
      for (const [name, part] of Object.entries(value))
        if (typeof part !== "object") marks.add(`${where}.${name}=${part}`);
  };
  if (before instanceof SetOf && after instanceof SetOf) {
    for (const element of before.difference(after)) mark(`${path}-`, element);
    for (const element of after.difference(before)) mark(`${path}+`, element);
  } else if (before instanceof MapOf && after instanceof MapOf) {
    for (const key of before.keys().union(after.keys()))
      effect(before.getOr(key, null), after.getOr(key, null), `${path}[${showValue(key)}]`, marks);
  } else if (before && after && typeof before === "object" && typeof after === "object") {
    const [old, now] = [before as State, after as State];
    for (const name of Object.keys({ ...old, ...now }))
      effect(old[name] ?? null, now[name] ?? null, `${path}.${name}`, marks);
  } else mark(path, after);
  return marks.add(path);
}

function jaccardIndex(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((mark) => b.has(mark)).length;
  return shared / Math.max(1, a.size + b.size - shared);
}

class Shortener {
  retaken = 0;
  private effects: Set<string>[] = [];
  trace: Trace = [];

  constructor(
    private readonly system: TransitionSystem,
    private readonly isGoal: (before: State, after: State) => boolean,
  ) {}

  adopt(trace: Trace): void {
    this.trace = trace;
    this.effects = trace.map(({ state }, i) => effect(trace[Math.max(0, i - 1)].state, state));
  }

  /** Beyond another property's violation the model may throw, and that run is then of no use. */
  private tryWithout(from: number, dropped: (index: number) => boolean): boolean {
    try {
      return this.adoptWithout(from, dropped);
    } catch (error) {
      if (isFailure(error)) return false;
      throw error;
    }
  }

  /** Adopts the run without the steps that are `dropped`, if it still reaches the goal. */
  private adoptWithout(from: number, dropped: (index: number) => boolean): boolean {
    const { system } = this;
    const run: TraceStep[] = this.trace.slice(0, from);
    for (let index = from; index < this.trace.length; index++) {
      const next = dropped(index) ? null : this.retake(index, run[run.length - 1].state);
      if (!next) continue;
      const isReached = this.isGoal(run[run.length - 1].state, next.state);
      run.push(next);
      if (isReached) this.adopt(run);
      if (isReached || !system.inConstraint(next.state)) return isReached;
    }
    return false;
  }

  private retake(index: number, state: State): TraceStep | null {
    this.retaken++;
    const actions = this.system.actionsNamed({ rule: this.trace[index].rule });
    const options = this.system.successors(state, actions);
    if (options.length === 0) return null;
    const scores = options.map((next) =>
      jaccardIndex(effect(state, next.state), this.effects[index]),
    );
    return options[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))];
  }

  /** Halves the stretch that it leaves out, and starts again as long as that gains anything. */
  *attempts(): Generator<void> {
    for (let length = Infinity; this.trace.length < length;) {
      length = this.trace.length;
      for (let size = length >> 1; size >= 1; size >>= 1)
        for (let from = 1; from < this.trace.length;) {
          const end = from + size;
          if (!this.tryWithout(from, (index) => index < end)) from = end;
          yield;
        }
      // A step and the one that undoes it can only go together.
      for (let first = 1; first < this.trace.length; first++)
        for (let second = first + 1; second < Math.min(this.trace.length, first + 8); second++) {
          this.tryWithout(first, (index) => index === first || index === second);
          yield;
        }
    }
  }
}

/** A real run whose last step is a goal too, and which is no longer. It need not be the shortest. */
export async function shortenRun(
  system: TransitionSystem,
  trace: Trace,
  isGoal: (before: State, after: State) => boolean,
  control: RunControl,
): Promise<Trace> {
  const shortener = new Shortener(system, isGoal);
  shortener.adopt(trace);
  const attempts = shortener.attempts();
  await inSlices(
    system,
    () => shortener.retaken < MAX_RETAKEN && !attempts.next().done,
    () => ({ states: shortener.retaken, line: `shortening to ${shortener.trace.length} states` }),
    control,
  );
  return shortener.trace;
}

/** The same for a run that breaks a safety property. */
export async function shorten(
  system: TransitionSystem,
  violation: Violation,
  control: RunControl,
): Promise<Violation> {
  const { property } = violation;
  const safety = new Safety(
    system,
    system.cases.filter(({ name }) => name === property),
  );
  const breaks = (before: State, after: State): boolean => !!safety.brokenBy(before, after);
  const trace = await shortenRun(system, violation.trace, breaks, control);
  return confirmViolation(system, { property, trace, loop: null }) ?? violation;
}
