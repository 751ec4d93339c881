import type { SetOf } from "stdform";
import { correct, updater } from "./knowledge.js";
import type { Agent, Decision, Delta, Knowledge, Message1, Message2 } from "./state.js";
import type { State, Value } from "./state.js";

/** A Phase 2 message without its round tags. */
export interface MessageView {
  readonly from: Agent;
  readonly to: Agent;
  readonly known: Delta;
}

/** A Phase 1 collector, with its history replaced by what it has learned in this round. */
export interface Collector1View {
  readonly agent: Agent;
  readonly round: number;
  readonly known: Delta;
  readonly learned: Delta;
  readonly next: Agent;
}

/** A Phase 2 collector, with its history replaced by what is left of its vector. */
export interface Collector2View {
  readonly agent: Agent;
  readonly known: Delta;
  readonly next: Agent;
}

/** A state without its history. */
export interface StateView {
  readonly live: SetOf<Agent>;
  readonly budget: number;
  readonly ti: Agent;
  readonly out1: SetOf<Message1>;
  readonly out2: SetOf<MessageView>;
  readonly out3: SetOf<Decision>;
  readonly in1: SetOf<Collector1View>;
  readonly in2: SetOf<Collector2View>;
  readonly wj: number;
  readonly ww: Value;
  readonly wb: number;
}

/** V without the rounds in which its values were learned. */
export function untagged(V: Knowledge): Delta {
  return V.mapValues((fact) => fact.value);
}

/** Whether the receiver of m is live and has yet to pass it. */
export function pending1(s: State, m: Message1): boolean {
  return s.in1.some(
    (c) => c.agent === m.to && (c.round < m.round || (c.round === m.round && c.next <= m.from)),
  );
}

/** Whether the receiver of m is live and has yet to pass it. */
export function pending2(s: State, m: Message2): boolean {
  return (
    s.in1.some((c) => c.agent === m.to) || s.in2.some((c) => c.agent === m.to && c.next <= m.from)
  );
}

/** What a later step can read of a state. States with one view have one future, up to the view. */
export function view(s: State): StateView {
  return {
    ...s,
    out1: s.out1.filter((m) => pending1(s, m)),
    out2: s.out2
      .filter((m) => pending2(s, m))
      .map((m) => ({ from: m.from, to: m.to, known: untagged(m.V) })),
    in1: s.in1.map((c) => ({
      agent: c.agent,
      round: c.round,
      known: untagged(c.V),
      learned: updater(c.round, c.M, c.V),
      next: c.next,
    })),
    in2: s.in2.map((c) => ({ agent: c.agent, known: untagged(correct(c.M2, c.V)), next: c.next })),
  };
}
