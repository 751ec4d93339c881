import { type MapOf, range, type SetOf } from "stdform";

export interface Params {
  /** The number of agents, which are 1 to n. */
  readonly n: number;
  /** How many agents may crash in a run. */
  readonly budget: number;
  /** The proposals: agent p proposes `values[p - 1]`. */
  readonly values: readonly number[];
}

export type Agent = number;

/** A proposed value, or null for the paper's ⊥. */
export type Value = number | null;

/** The paper's Δ: for each agent, its proposal or ⊥. */
export type Delta = MapOf<Agent, Value>;

/** What is known of one agent's proposal, and the round in which that was learned. */
export interface Fact {
  readonly value: Value;
  readonly round: number;
}

/** The paper's knowledge vector V. */
export type Knowledge = MapOf<Agent, Fact>;

/** A Phase 1 message in transit. */
export interface Message1 {
  readonly from: Agent;
  readonly to: Agent;
  readonly round: number;
  readonly delta: Delta;
}

/** A Phase 2 message in transit. */
export interface Message2 {
  readonly from: Agent;
  readonly to: Agent;
  readonly V: Knowledge;
}

/** A decision that the wrapper has not read. */
export interface Decision {
  readonly agent: Agent;
  readonly value: Value;
}

/** A Phase 1 entry of the history M: what a sender said in a round, or ⊥ if it was suspected. */
export interface Entry1 {
  readonly delta: Delta | null;
  readonly round: number;
  readonly from: Agent;
}

/** A Phase 2 entry of the history M: a sender's vector, or ⊥ if it was suspected. */
export interface Entry2 {
  readonly V: Knowledge | null;
  readonly from: Agent;
}

/** An agent in Phase 1, waiting for the sender `next`: the paper's C1(r, V, M, i). */
export interface Collector1 {
  readonly agent: Agent;
  readonly round: number;
  readonly V: Knowledge;
  readonly M: SetOf<Entry1>;
  readonly next: Agent;
}

/** An agent in Phase 2, waiting for the sender `next`: the paper's C2(V, M, i), M in two parts. */
export interface Collector2 {
  readonly agent: Agent;
  readonly V: Knowledge;
  readonly M1: SetOf<Entry1>;
  readonly M2: SetOf<Entry2>;
  readonly next: Agent;
}

/** The representative of a standard form. */
export interface State {
  /** The agents that have not crashed. */
  readonly live: SetOf<Agent>;
  /** How many agents may still crash. */
  readonly budget: number;
  /** The trusted immortal, which never crashes and is never suspected. */
  readonly ti: Agent;
  /** Phase 1 messages. */
  readonly out1: SetOf<Message1>;
  /** Phase 2 messages. */
  readonly out2: SetOf<Message2>;
  /** Decisions that the wrapper has not read. */
  readonly out3: SetOf<Decision>;
  /** Phase 1 collectors. */
  readonly in1: SetOf<Collector1>;
  /** Phase 2 collectors. */
  readonly in2: SetOf<Collector2>;
  /** The agent that the wrapper waits for; n + 1 when it is about to say ok, and 0 afterwards. */
  readonly wj: number;
  /** The decided value that the wrapper has seen. */
  readonly ww: Value;
  /** 1 while the wrapper runs; 0 once it has seen two different decisions. */
  readonly wb: number;
}

/** All agents, live or not. */
export function agents({ n }: Params): SetOf<Agent> {
  return range(1, n);
}
