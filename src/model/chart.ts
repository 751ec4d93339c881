import { type ChartEvent, type ChartStep, setOf } from "stdform";
import type { Agent, Message1, Message2, State } from "./state.js";

const WRAPPER = "wrapper";
const SUSPICIONS = ["SR4", "SR5", "SR6", "SR10", "SR11"];

function messageEvents(kind: "send" | "receive", from: State, without: State): ChartEvent[] {
  const event = (m: Message1 | Message2, label: string): ChartEvent => ({
    kind,
    from: m.from,
    to: m.to,
    label,
  });
  return [
    ...Array.from(from.out1.difference(without.out1), (m) => event(m, `round ${m.round}`)),
    ...Array.from(from.out2.difference(without.out2), (m) => event(m, "phase 2")),
    ...Array.from(from.out3.difference(without.out3), (d) => ({
      kind,
      from: d.agent,
      to: WRAPPER,
      label: `decide ${d.value ?? "⊥"}`,
    })),
  ];
}

function movedCollectors(before: State, after: State): { agent: Agent; next: Agent }[] {
  return [...before.in1.difference(after.in1), ...before.in2.difference(after.in2)];
}

/** Shows a step by what it does to the messages, the collectors and the live agents. */
export function chart({ rule, before, after }: ChartStep<State>): ChartEvent[] {
  if (rule === null || before === null)
    return messageEvents("send", after, { ...after, out1: setOf(), out2: setOf() });
  if (rule === "SR7")
    return Array.from(before.live.difference(after.live), (at) => ({ kind: "crash", at }));
  if (rule === "W1") return [{ kind: "suspect", from: WRAPPER, to: before.wj }];
  if (rule === "OK") return [{ kind: "note", at: WRAPPER, label: "ok" }];
  const heard: ChartEvent[] = SUSPICIONS.includes(rule)
    ? movedCollectors(before, after).map((c) => ({ kind: "suspect", from: c.agent, to: c.next }))
    : messageEvents("receive", before, after);
  return [...heard, ...messageEvents("send", after, before)];
}
