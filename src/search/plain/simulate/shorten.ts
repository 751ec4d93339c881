/**
 * Shortens a counterexample by delta debugging: it drops ranges of steps, and keeps the result if
 * that still fails. Each later step is replayed as the step of the same rule with the most similar
 * effect. Matching by choices would work less well, since indices and counters shift.
 */
import type { TransitionSystem } from "../transition-system.js";
import { Safety } from "../safety.js";
import { confirmViolation } from "../counterexample.js";
import { isFailure } from "../../../support/errors.js";
import { inSlices, type Work } from "../../../support/slices.js";
import type { Trace, TraceStep, Violation } from "../../../graph/trace.js";
import type { State } from "../../../graph/instance.js";
import { equal, MapOf, SetOf } from "../../../runtime/index.js";
import { showValue } from "../../../runtime/show.js";
import { isNative } from "../../../runtime/native.js";
import { asOwnCollection } from "../../../runtime/native-forms.js";
import type { RunControl } from "../../../support/control.js";

/** Bounds the work, counted in steps retaken. */
const MAX_RETAKEN = 300_000;

/** A step's features, for similarity: the paths it changes, and the scalars it adds or removes. */
function effect(
  before: unknown,
  after: unknown,
  path = "",
  marks = new Set<string>(),
): Set<string> {
  if (equal(before, after)) return marks;
  if (isNative(before) && isNative(after))
    return effect(asOwnCollection(before), asOwnCollection(after), path, marks);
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

const effectsOf = (trace: Trace): Set<string>[] =>
  trace.map(({ state }, i) => effect(trace[Math.max(0, i - 1)].state, state));

function jaccardIndex(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  const shared = [...a].filter((mark) => b.has(mark)).length;
  return shared / Math.max(1, a.size + b.size - shared);
}

/**
 * A run, no longer than `given`, whose last step satisfies `isGoal`. It may not be minimal. `isGoal`
 * gets a run and the step that extends it.
 */
export async function shortenRun(
  system: TransitionSystem,
  given: Trace,
  isGoal: (run: Trace, step: TraceStep) => boolean,
  control: RunControl,
): Promise<Trace> {
  let trace = given;
  let effects = effectsOf(trace);
  let retaken = 0;

  function retake(index: number, state: State): TraceStep | undefined {
    retaken++;
    const options = system.successors(state, system.actionsNamed({ rule: trace[index].rule }));
    const scores = options.map((next) => jaccardIndex(effect(state, next.state), effects[index]));
    return options[scores.indexOf(scores.reduce((a, b) => Math.max(a, b), 0))];
  }

  /** Adopts the run without the steps that are `dropped`, if it still reaches the goal. */
  function tryWithout(from: number, dropped: (index: number) => boolean): boolean {
    const run: TraceStep[] = trace.slice(0, from);
    try {
      for (let index = from; index < trace.length; index++) {
        const before = run[run.length - 1].state;
        const next = dropped(index) ? undefined : retake(index, before);
        if (!next) continue;
        const isReached = isGoal(run, next);
        run.push(next);
        if (isReached) [trace, effects] = [run, effectsOf(run)];
        if (isReached || !system.inConstraint(next.state, before)) return isReached;
      }
    } catch (error) {
      // After another property's violation the model may throw; such a run is discarded.
      if (!isFailure(error)) throw error;
    }
    return false;
  }

  /** Drops ranges of halving size, and repeats while the run gets shorter. */
  function* attempts(): Work {
    for (let length = Infinity; trace.length < length;) {
      length = trace.length;
      for (let size = length >> 1; size >= 1; size >>= 1)
        for (let from = 1; from < trace.length;) {
          const end = from + size;
          if (!tryWithout(from, (index) => index < end)) from = end;
          yield;
        }
      // A step and a later one that undoes it can only be dropped as a pair.
      for (let first = 1; first < trace.length; first++)
        for (let second = first + 1; second < Math.min(trace.length, first + 8); second++) {
          tryWithout(first, (index) => index === first || index === second);
          yield;
        }
    }
  }

  const work = attempts();
  await inSlices(
    system,
    () => retaken < MAX_RETAKEN && !work.next().done,
    () => ({ states: retaken, line: `shortening to ${trace.length} states` }),
    control,
  );
  return trace;
}

/** Shortens a counterexample to a safety property. */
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
  const breaks = (run: Trace, { state }: TraceStep): boolean =>
    !!safety.brokenBy(run[run.length - 1].state, state);
  const trace = await shortenRun(system, violation.trace, breaks, control);
  return confirmViolation(system, { property, trace, loop: null }) ?? violation;
}
