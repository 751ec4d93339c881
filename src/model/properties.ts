import { type SetOf, terminates } from "stdform";
import { agents, type Params, type State, type Value } from "./state.js";

/** The decisions in transit, and the value that the wrapper has seen unless that is ⊥. */
export function decided(s: State): SetOf<Value> {
  const unread = s.out3.map((d) => d.value);
  return s.ww === null ? unread : unread.with(s.ww);
}

/** Every decided value is a proposal. */
export function Validity(s: State, { values }: Params): boolean {
  return decided(s).every((v) => v !== null && values.includes(v));
}

/** The wrapper has not stopped, and there is at most one decided value. */
export function Agreement(s: State): boolean {
  return s.wb === 1 && decided(s).size <= 1;
}

/** Every run is finite, and until the wrapper has said ok, something but a crash can happen. */
export const Termination = terminates<State, Params>({
  until: (s) => s.wj === 0,
  ignoring: ["SR7"],
});

/** The trusted immortal is live. */
export function ImmortalLives(s: State): boolean {
  return s.live.has(s.ti);
}

/** The crashed agents number no more than the initial budget. */
export function CrashesWithinBudget(s: State, params: Params): boolean {
  return agents(params).difference(s.live).size <= params.budget;
}

/** Every message and every collector belongs to a live agent. */
export function OwnersLive(s: State): boolean {
  return (
    s.out1.every((m) => s.live.has(m.from)) &&
    s.out2.every((m) => s.live.has(m.from)) &&
    s.out3.every((d) => s.live.has(d.agent)) &&
    s.in1.every((c) => s.live.has(c.agent)) &&
    s.in2.every((c) => s.live.has(c.agent))
  );
}
