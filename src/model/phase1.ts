/** Phase 1. In each rule c is the collector of the paper's q, and `c.next` is the paper's p. */
import { setOf, type SetOf, type Steps } from "stdform";
import { maySuspect } from "./failures.js";
import { broadcast1, broadcast2 } from "./init.js";
import { updatek, updater } from "./knowledge.js";
import type { Collector1, Delta, Entry1, Message1, Params, State } from "./state.js";

/** Phase 1 has n − 1 rounds. */
export function lastRound({ n }: Params): number {
  return n - 1;
}

/** Whether m is the Phase 1 message that c waits for. */
export function awaits1(c: Collector1, m: Message1): boolean {
  return m.from === c.next && m.to === c.agent && m.round === c.round;
}

/** c's history with one more entry, for the sender that it waits for. */
export function record1(c: Collector1, delta: Delta | null): SetOf<Entry1> {
  return c.M.with({ delta, round: c.round, from: c.next });
}

/** An agent in Phase 1 receives from a sender before the last, and waits for the next. */
export function* SR1(s: State, { n }: Params): Steps<State> {
  for (const c of s.in1)
    if (c.next < n)
      for (const m of s.out1)
        if (awaits1(c, m))
          yield {
            ...s,
            out1: s.out1.without(m),
            in1: s.in1.without(c).with({ ...c, M: record1(c, m.delta), next: c.next + 1 }),
          };
}

/** An agent receives the last message of a round, and relays what was new in the next round. */
export function* SR2(s: State, params: Params): Steps<State> {
  for (const c of s.in1)
    if (c.next === params.n && c.round < lastRound(params))
      for (const m of s.out1)
        if (awaits1(c, m)) {
          const M = record1(c, m.delta);
          const V = updatek(c.round, M, c.V);
          const delta = updater(c.round, M, c.V);
          yield {
            ...s,
            out1: s.out1.without(m).union(broadcast1(c.agent, c.round + 1, delta, params)),
            in1: s.in1.without(c).with({ ...c, round: c.round + 1, V, M, next: 1 }),
          };
        }
}

/** An agent receives the last message of the last round, and sends all it knows in Phase 2. */
export function* SR3(s: State, params: Params): Steps<State> {
  for (const c of s.in1)
    if (c.next === params.n && c.round === lastRound(params))
      for (const m of s.out1)
        if (awaits1(c, m)) {
          const M = record1(c, m.delta);
          const V = updatek(c.round, M, c.V);
          yield {
            ...s,
            out1: s.out1.without(m),
            out2: s.out2.union(broadcast2(c.agent, V, params)),
            in1: s.in1.without(c),
            in2: s.in2.with({ agent: c.agent, V, M1: M, M2: setOf(), next: 1 }),
          };
        }
}

/** As SR1, but the agent suspects the sender: it records ⊥, and no message is removed. */
export function* SR4(s: State, { n }: Params): Steps<State> {
  for (const c of s.in1)
    if (c.next < n && maySuspect(s, c.agent, c.next))
      yield {
        ...s,
        in1: s.in1.without(c).with({ ...c, M: record1(c, null), next: c.next + 1 }),
      };
}

/** As SR2, but the agent suspects the sender. */
export function* SR5(s: State, params: Params): Steps<State> {
  for (const c of s.in1)
    if (c.next === params.n && c.round < lastRound(params) && maySuspect(s, c.agent, c.next)) {
      const M = record1(c, null);
      const V = updatek(c.round, M, c.V);
      const delta = updater(c.round, M, c.V);
      yield {
        ...s,
        out1: s.out1.union(broadcast1(c.agent, c.round + 1, delta, params)),
        in1: s.in1.without(c).with({ ...c, round: c.round + 1, V, M, next: 1 }),
      };
    }
}

/** As SR3, but the agent suspects the sender. */
export function* SR6(s: State, params: Params): Steps<State> {
  for (const c of s.in1)
    if (c.next === params.n && c.round === lastRound(params) && maySuspect(s, c.agent, c.next)) {
      const M = record1(c, null);
      const V = updatek(c.round, M, c.V);
      yield {
        ...s,
        out2: s.out2.union(broadcast2(c.agent, V, params)),
        in1: s.in1.without(c),
        in2: s.in2.with({ agent: c.agent, V, M1: M, M2: setOf(), next: 1 }),
      };
    }
}
