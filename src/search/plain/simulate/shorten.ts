/**
 * Shortens a counterexample by leaving steps out. A step has no arguments to replay, so each later
 * step is retaken as the step of the same rule whose effect is most like the old one.
 */
import type { Machine } from "../machine.js";
import { inSlices } from "../../../support/slices.js";
import type { Trace, TraceStep, Violation } from "../../../graph/trace.js";
import type { State } from "../../../graph/instance.js";
import { equal, MapOf, SetOf } from "../../../runtime/index.js";
import { showValue } from "../../../runtime/show.js";
import type { RunControl } from "../../../support/control.js";

/** Bounds the work, counted in steps retaken. */
const EFFORT = 300_000;

/** The plain values at the top of each thing that a step adds, removes or changes. */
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

function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((mark) => b.has(mark)).length;
  return shared / Math.max(1, a.size + b.size - shared);
}

class Shortener {
  effort = 0;
  private effects: Set<string>[] = [];
  trace: Trace = [];

  constructor(
    private readonly machine: Machine,
    private readonly property: string,
  ) {}

  adopt(trace: Trace): void {
    this.trace = trace;
    this.effects = trace.map(({ state }, i) => effect(trace[Math.max(0, i - 1)].state, state));
  }

  /** Adopts the run without the steps that are `dropped`, if it still breaks the property. */
  tryWithout(from: number, dropped: (index: number) => boolean): boolean {
    const { machine } = this;
    const run: TraceStep[] = this.trace.slice(0, from);
    for (let index = from; index < this.trace.length; index++) {
      const next = dropped(index) ? null : this.retake(index, run[run.length - 1].state);
      if (!next) continue;
      run.push(next);
      const broken = machine.brokenInvariant(next.state);
      if (broken === this.property) this.adopt(run);
      if (broken !== null || !machine.inConstraint(next.state)) return broken === this.property;
    }
    return false;
  }

  private retake(index: number, state: State): TraceStep | null {
    this.effort++;
    const { rule } = this.trace[index];
    const options = this.machine.successorsBy(
      this.machine.instance.rules.indexOf(rule ?? ""),
      state,
    );
    if (options.length === 0) return null;
    const scores = options.map((next) => likeness(effect(state, next), this.effects[index]));
    return { rule, state: options[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))] };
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

/** A real run that breaks the same invariant, and is no longer. It need not be the shortest. */
export async function shorten(
  machine: Machine,
  violation: Violation,
  control: RunControl,
): Promise<Violation> {
  const shortener = new Shortener(machine, violation.property);
  shortener.adopt(violation.trace);
  const attempts = shortener.attempts();
  await inSlices(
    machine,
    () => shortener.effort < EFFORT && !attempts.next().done,
    () => ({ states: shortener.effort, line: `shortening to ${shortener.trace.length} states` }),
    control,
  );
  return { ...violation, trace: shortener.trace };
}
