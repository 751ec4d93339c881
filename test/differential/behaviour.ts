/** What a model does according to one tool, in a form that all tools can give. */
import type { Action } from "../../src/graph/action.js";
import type { GraphSink } from "../../src/graph/compare/difference.js";
import type { State } from "../../src/graph/instance.js";
import { messageOf } from "../../src/support/errors.js";
import { labelOf, START, walk } from "./bare/walk.js";

export interface Failure {
  readonly throws: string;
  /** Whether the tool stops on purpose, where JavaScript may go on. */
  readonly isStrict?: boolean;
}

/** The conditions that the compiler derives are enough for a value, but a few are not needed for one. */
export const UNDEFINED: Failure = { throws: "a condition of definedness is false", isStrict: true };

/** The steps from one state, and the safety properties that it or one of those steps breaks. */
export type Visit = Failure | { readonly steps: string[]; readonly broken: string[] };

/** By the text of each state. The steps of START lead to the initial states. */
export type Behaviour = ReadonlyMap<string, Visit>;

/** A model as `walk` asks about it. Null stands before the initial states. */
export interface System {
  steps(state: State | null): [label: string, next: State][];
  broken(state: State): string[];
  /** Not asked of a step that changes nothing. */
  brokenByStep(before: State | null, after: State): string[];
  /** For what one of the others threw. */
  failure(error: unknown): Failure;
}

type Key = bigint | number | string;

/** Takes in the search of a tool that runs elsewhere. Its states may have any keys. */
export class Recording implements GraphSink {
  private readonly states = new Map<Key, State>();
  private readonly edges = new Map<Key, [Action, Key][]>([[START, []]]);
  private readonly breaches = new Map<string, string[]>();
  private readonly failures = new Map<Key, Failure>();

  state(key: Key, state: State, initial: boolean): void {
    this.states.set(key, state);
    if (initial) this.edge(START, "init", key);
  }

  edge(from: Key, rule: string, to: Key, argument?: unknown): void {
    if (!this.edges.has(from)) this.edges.set(from, []);
    this.edges.get(from)?.push([{ rule, argument }, to]);
  }

  /** `place` is the key of a state, or the two keys of a step. */
  breach(property: string, ...place: Key[]): void {
    this.breaches.set(place.join(), [...(this.breaches.get(place.join()) ?? []), property]);
  }

  /** The first failure in a state counts. */
  fail(key: Key, failure: Failure): void {
    if (!this.failures.has(key)) this.failures.set(key, failure);
  }

  behaviour(): Behaviour {
    const keys = new Map<State | null, Key>([...this.states].map(([key, state]) => [state, key]));
    keys.set(null, START);
    const breachesAt = (...place: (State | null)[]): string[] =>
      this.breaches.get(place.map((state) => keys.get(state)).join()) ?? [];
    const system: System = {
      steps: (state) => {
        const key = keys.get(state) as Key;
        if (this.failures.has(key)) throw this.failures.get(key);
        return (this.edges.get(key) ?? []).map(([action, to]) => [
          labelOf(action),
          this.states.get(to) as State,
        ]);
      },
      broken: breachesAt,
      brokenByStep: breachesAt,
      failure: (failure) => failure as Failure,
    };
    return walk(system, Infinity);
  }
}

/** For a tool that crashed, or gave no answer. */
export const crashed = (error: unknown): Behaviour =>
  new Map([[START, { throws: messageOf(error) }]]);
