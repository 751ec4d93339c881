/** Drives one run of a system: starts it, takes the steps that it is given, compares, and stops it. */
import { showStep } from "../../graph/action.js";
import { showValue } from "../../runtime/show.js";
import { type RunControl, throwIfStopped, yieldToEventLoop } from "../../support/control.js";
import { UsageError } from "../../support/errors.js";
import { realNow } from "../../support/real-time.js";
import {
  agrees,
  type FieldDifference,
  nearestTo,
  type Observation,
  observationOf,
} from "../observation.js";
import { type Called, type CallFailure, limitedCall } from "./calls.js";
import type { AnyDriver } from "./driver.js";
import { choicesOf, copyOf, type Input, WatchedStates } from "./inputs.js";
import type { Guide } from "./planner.js";
import type { Edge, StepGraph } from "./step-graph.js";
import { type Followed, Tracker } from "./tracker.js";

/** A run ends once this many states explain it equally well. */
const MAX_AMBIGUITY = 200;
const PAUSE_EVERY_MS = 40;

/** How a run diverged. */
export interface Fault {
  readonly kind: "differs" | CallFailure["kind"];
  /** The driver's function that failed, or after which the system differs. */
  readonly call: "start" | "rule" | "observe" | "stop";
  /** The step at which it did, with the model's nearest step as `taken`; null for `stop`. */
  readonly step: Followed | null;
  readonly differences: readonly FieldDifference[];
  readonly cause?: unknown;
  /** A step that agrees with the system, but goes against a choice that the driver read. */
  readonly instead?: Edge;
}

export interface Run {
  /** The steps that the model explains, from the initial state on. */
  readonly steps: readonly Followed[];
  readonly fault: Fault | null;
}

export const showEdge = ({ rule, argument, choices }: Edge): string =>
  rule === null ? "initial state" : showStep({ rule, argument, choices });

function failed(call: Fault["call"], asked: Edge | null, failure: CallFailure): Fault {
  const step = asked && { asked, taken: asked, certain: false, obeys: true };
  return { ...failure, call, step, differences: [] };
}

export class Runner {
  /** The rules at which it is a divergence to go against a choice that the driver read. */
  readonly strictRules: Set<string | null>;
  /** The fields that `observe` has given. */
  readonly observedFields = new Set<string>();
  /** For each rule, what its driver has read so far. */
  private readonly reads = new Map<string | null, Set<Input>>();
  private paused = realNow();

  constructor(
    readonly graph: StepGraph,
    private readonly driver: AnyDriver,
    private readonly callTimeout: number,
    private readonly control: RunControl,
  ) {
    this.strictRules = new Set(driver.strict ? [null, ...graph.system.instance.rules] : []);
  }

  /** Null if the guide has no initial state to offer. */
  async run(guide: Guide): Promise<Run | null> {
    await this.pause();
    const tracker = new Tracker(this.graph, this.strictRules);
    const first = this.nextOf(guide, tracker);
    if (!first) return null;
    const read = new Set<Input>();
    const parameters = copyOf(this.graph.system.instance.parameters);
    const started = await limitedCall(
      () => this.driver.start(choicesOf(first, read), parameters),
      this.callTimeout,
      this.control.signal,
      (late) => void this.stop(late),
    );
    if (started.failure) {
      throwIfStopped(this.control);
      return { steps: [], fault: failed("start", first, started.failure) };
    }
    let fault: Fault | null;
    let stopped: Called<unknown>;
    try {
      fault = await this.compare(started.value, tracker, first, read);
      fault ??= await this.takeSteps(started.value, tracker, guide, first);
    } finally {
      stopped = await this.stop(started.value);
    }
    if (stopped.failure) fault ??= failed("stop", null, stopped.failure);
    return { steps: tracker.explanation(fault?.step?.taken.from), fault };
  }

  private async takeSteps(
    system: unknown,
    tracker: Tracker,
    guide: Guide,
    first: Edge,
  ): Promise<Fault | null> {
    for (let last = first; ;) {
      const at = tracker.candidates.length > MAX_AMBIGUITY ? null : tracker.at;
      guide.arrived(last, at, tracker.isCertain);
      if (!at?.inside) return null;
      await this.pause();
      const asked = this.nextOf(guide, tracker);
      if (!asked) return null;
      const read = new Set<Input>();
      const { failure } = await this.call(() =>
        this.driver.rules[asked.rule as string](
          system,
          choicesOf(asked, read),
          new WatchedStates(asked, read),
        ),
      );
      for (const input of read) this.readBy(asked).add(input);
      // The driver used a choice that may be wrong for the system's true state, so anything may follow.
      if (!tracker.allows(asked, read)) return null;
      if (failure) return failed("rule", asked, failure);
      const fault = await this.compare(system, tracker, asked, read);
      if (fault) return fault;
      last = asked;
    }
  }

  private nextOf(guide: Guide, tracker: Tracker): Edge | undefined {
    return guide.next(tracker.at, (edge) => tracker.allows(edge, this.readBy(edge)));
  }

  /** What the driver of the edge's rule has read so far. */
  readBy({ rule }: Pick<Edge, "rule">): Set<Input> {
    const read = this.reads.get(rule) ?? new Set();
    this.reads.set(rule, read);
    return read;
  }

  private async compare(
    system: unknown,
    tracker: Tracker,
    asked: Edge,
    inputs: ReadonlySet<Input>,
  ): Promise<Fault | null> {
    const observed = await this.call(() => this.driver.observe(system));
    if (observed.failure) return failed("observe", asked, observed.failure);
    let seen: Observation;
    try {
      seen = this.observation(observed.value);
    } catch (cause) {
      // Anything else is from a getter of the system's.
      if (!(cause instanceof UsageError))
        return failed("observe", asked, { kind: "throws", cause });
      const when = asked.rule === null ? "start" : showEdge(asked);
      throw new UsageError(`observe, after ${when}: ${cause.message}`);
    }
    for (const field in seen) this.observedFields.add(field);
    const read = new Set(inputs);
    if (tracker.follow({ asked, read, seen })) return null;
    const meant = tracker.alternatives(asked, read).map((edge) => ({ edge, state: edge.to.state }));
    const { nearest, differences } = nearestTo(seen, meant) ?? { differences: [] };
    const step = { asked, taken: nearest?.edge ?? asked, certain: false, obeys: true };
    const instead = this.graph
      .edgesFrom(asked.from)
      .find(({ rule, to }) => rule === asked.rule && agrees(seen, to.state));
    const call = asked.rule === null ? "start" : "rule";
    return { kind: "differs", call, step, differences, instead };
  }

  private observation(value: unknown): Observation {
    const { fields } = this.graph.system;
    const wanted = `it must give an object with some of the fields ${fields.join(", ")}`;
    if (typeof value !== "object" || value === null)
      throw new UsageError(`it gave ${showValue(value)}, but ${wanted}`);
    if (Array.isArray(value) || Object.keys(value).length === 0)
      throw new UsageError(`it gave no field, but ${wanted}`);
    return observationOf(value, fields);
  }

  private async call<T>(work: () => T | PromiseLike<T>): Promise<Called<T>> {
    const called = await limitedCall(work, this.callTimeout, this.control.signal);
    throwIfStopped(this.control);
    return called;
  }

  /** It runs even after the signal has fired. */
  private async stop(system: unknown): Promise<Called<unknown>> {
    return limitedCall(() => this.driver.stop?.(system), this.callTimeout);
  }

  /** A system that never waits would keep the timers of the limits from firing. */
  private async pause(): Promise<void> {
    throwIfStopped(this.control);
    if (realNow() - this.paused < PAUSE_EVERY_MS) return;
    await yieldToEventLoop(this.control);
    this.paused = realNow();
  }
}
