/** The wrapper reads each agent's decision in turn, and says ok if they are all the same. */
import type { Steps } from "stdform";
import type { Params, State, Value } from "./state.js";

/** What the wrapper remembers when it leaves agent j having seen v: after the last, nothing. */
export function carried(j: number, v: Value, { n }: Params): Value {
  return j === n ? null : v;
}

/** The wrapper passes over an agent that has crashed. */
export function* W1(s: State, params: Params): Steps<State> {
  if (s.wb === 1 && 1 <= s.wj && s.wj <= params.n && !s.live.has(s.wj))
    yield { ...s, wj: s.wj + 1, ww: carried(s.wj, s.ww, params) };
}

/** The wrapper reads a decision that fits what it has seen. */
export function* W2(s: State, params: Params): Steps<State> {
  if (s.wb === 1)
    for (const d of s.out3)
      if (d.agent === s.wj && (s.ww === null || s.ww === d.value))
        yield { ...s, out3: s.out3.without(d), wj: s.wj + 1, ww: carried(s.wj, d.value, params) };
}

/** The wrapper reads a decision that differs from what it has seen, and stops for good. */
export function* W3(s: State): Steps<State> {
  if (s.wb === 1)
    for (const d of s.out3)
      if (d.agent === s.wj && s.ww !== null && s.ww !== d.value)
        yield { ...s, out3: s.out3.without(d), wb: 0 };
}

/** The one visible action: the wrapper has passed every agent, and says ok. */
export function* OK(s: State, { n }: Params): Steps<State> {
  if (s.wb === 1 && s.wj === n + 1) yield { ...s, wj: 0 };
}
