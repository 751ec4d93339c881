/** Phases 2 and 3, which the paper's seven rules leave out. They follow its encoding of C2. */
import type { SetOf, Steps } from "stdform";
import { maySuspect } from "./failures.js";
import { correct, getfst } from "./knowledge.js";
import type { Collector2, Entry2, Knowledge, Message2, Params, State } from "./state.js";

/** Whether m is the Phase 2 message that c waits for. */
export function awaits2(c: Collector2, m: Message2): boolean {
  return m.from === c.next && m.to === c.agent;
}

/** c's Phase 2 history with one more entry, for the sender that it waits for. */
export function record2(c: Collector2, V: Knowledge | null): SetOf<Entry2> {
  return c.M2.with({ V, from: c.next });
}

/** An agent in Phase 2 receives from a sender before the last, and waits for the next. */
export function* SR8(s: State, { n }: Params): Steps<State> {
  for (const c of s.in2)
    if (c.next < n)
      for (const m of s.out2)
        if (awaits2(c, m))
          yield {
            ...s,
            out2: s.out2.without(m),
            in2: s.in2.without(c).with({ ...c, M2: record2(c, m.V), next: c.next + 1 }),
          };
}

/** An agent receives the last message of Phase 2, and decides. */
export function* SR9(s: State, { n }: Params): Steps<State> {
  for (const c of s.in2)
    if (c.next === n)
      for (const m of s.out2)
        if (awaits2(c, m))
          yield {
            ...s,
            out2: s.out2.without(m),
            out3: s.out3.with({ agent: c.agent, value: getfst(correct(record2(c, m.V), c.V)) }),
            in2: s.in2.without(c),
          };
}

/** As SR8, but the agent suspects the sender. */
export function* SR10(s: State, { n }: Params): Steps<State> {
  for (const c of s.in2)
    if (c.next < n && maySuspect(s, c.agent, c.next))
      yield {
        ...s,
        in2: s.in2.without(c).with({ ...c, M2: record2(c, null), next: c.next + 1 }),
      };
}

/** As SR9, but the agent suspects the sender. */
export function* SR11(s: State, { n }: Params): Steps<State> {
  for (const c of s.in2)
    if (c.next === n && maySuspect(s, c.agent, c.next))
      yield {
        ...s,
        out3: s.out3.with({ agent: c.agent, value: getfst(correct(record2(c, null), c.V)) }),
        in2: s.in2.without(c),
      };
}
