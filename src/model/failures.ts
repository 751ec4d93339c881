import type { Steps } from "stdform";
import type { Agent, State } from "./state.js";

/** The failure detector: q may suspect p, live or not, unless p is the trusted immortal or q. */
export function maySuspect(s: State, q: Agent, p: Agent): boolean {
  return p !== s.ti && p !== q;
}

/** An agent other than the trusted immortal crashes, and takes its messages with it. */
export function* SR7(s: State): Steps<State> {
  if (s.budget > 0)
    for (const p of s.live)
      if (p !== s.ti)
        yield {
          ...s,
          live: s.live.without(p),
          budget: s.budget - 1,
          out1: s.out1.filter((m) => m.from !== p),
          out2: s.out2.filter((m) => m.from !== p),
          out3: s.out3.filter((d) => d.agent !== p),
          in1: s.in1.filter((c) => c.agent !== p),
          in2: s.in2.filter((c) => c.agent !== p),
        };
}
