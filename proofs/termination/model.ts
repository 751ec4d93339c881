/** The bundled consensus model, with the rank and the lemmas that prove Termination for every n. */
import { defineModel, equal, range, terminates } from "stdform";
import Consensus from "../../src/model/consensus.js";
import type { Agent, Params, State } from "../../src/model/state.js";

/** What is left to do. A step lowers one entry, and keeps those before it. */
function workLeft(s: State, { n }: Params): number[] {
  return [
    s.budget,
    s.wb,
    s.wj === 0 ? 0 : n + 2 - s.wj,
    s.in1.sum((c) => n - c.round),
    s.in1.sum((c) => n - c.next),
    s.in2.sum((c) => n + 1 - c.next),
  ];
}

const Termination = terminates<State, Params>({
  until: (s) => s.wj === 0,
  ignoring: ["SR7"],
  rank: workLeft,
});

/** Phase 1 has n − 1 rounds, and the wrapper goes no further than one past the last agent. */
function CountersInRange(s: State, { n }: Params): boolean {
  return s.in1.every((c) => c.round < n) && 0 <= s.wj && s.wj <= n + 1;
}

/** An agent has at most one collector. */
function OneCollectorEach(s: State): boolean {
  return (
    s.in1.every((c) => s.in1.every((d) => c.agent !== d.agent || equal(c, d))) &&
    s.in2.every((c) => s.in2.every((d) => c.agent !== d.agent || equal(c, d))) &&
    s.in1.every((c) => s.in2.every((d) => c.agent !== d.agent))
  );
}

const inTransit1 = (s: State, from: Agent, to: Agent, round: number): boolean =>
  s.out1.some((m) => m.from === from && m.to === to && m.round === round);

const inTransit2 = (s: State, from: Agent, to: Agent): boolean =>
  s.out2.some((m) => m.from === from && m.to === to);

/** An agent's message to itself is in transit until the agent passes it. */
function OwnDelivery(s: State): boolean {
  return (
    s.in1.every((c) => c.agent < c.next || inTransit1(s, c.agent, c.agent, c.round)) &&
    s.in2.every((c) => c.agent < c.next || inTransit2(s, c.agent, c.agent))
  );
}

/** So is the trusted immortal's message to another agent, of each round that it has entered. */
function ImmortalDelivery1(s: State, { n }: Params): boolean {
  return s.in1.every(
    (c) =>
      c.agent === s.ti ||
      range(1, n - 1).every((r) => {
        const hasEntered = s.in1.every((t) => t.agent !== s.ti || r <= t.round);
        const isAwaited = c.round < r || (c.round === r && c.next <= s.ti);
        return !(hasEntered && isAwaited) || inTransit1(s, s.ti, c.agent, r);
      }),
  );
}

/** So is its Phase 2 message, once it has left Phase 1. */
function ImmortalDelivery2(s: State): boolean {
  return (
    s.in1.some((t) => t.agent === s.ti) ||
    (s.in1.every((c) => inTransit2(s, s.ti, c.agent)) &&
      s.in2.every((c) => s.ti < c.next || inTransit2(s, s.ti, c.agent)))
  );
}

/** A live agent that the running wrapper has yet to pass has a collector or an unread decision. */
function DecisionDelivery(s: State): boolean {
  return s.live.every(
    (p) =>
      !(s.wb === 1 && 1 <= s.wj && s.wj <= p) ||
      s.in1.some((c) => c.agent === p) ||
      s.in2.some((c) => c.agent === p) ||
      s.out3.some((d) => d.agent === p),
  );
}

export default defineModel<State, Params>({
  ...Consensus,
  properties: { ...Consensus.properties, Termination },
  lemmas: {
    CountersInRange,
    OneCollectorEach,
    OwnDelivery,
    ImmortalDelivery1,
    ImmortalDelivery2,
    DecisionDelivery,
  },
});
