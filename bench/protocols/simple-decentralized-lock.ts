import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface Message {
  readonly from: number;
  readonly to: number;
}

interface State {
  readonly messages: SetOf<Message>;
  readonly holders: SetOf<number>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function* init(params: Params): Steps<State> {
  for (const first of nodes(params)) yield { messages: setOf(), holders: setOf(first) };
}

function* Send(s: State, params: Params): Steps<State> {
  for (const from of s.holders)
    for (const to of nodes(params))
      yield { messages: s.messages.with({ from, to }), holders: s.holders.without(from) };
}

function* Receive(s: State): Steps<State> {
  for (const message of s.messages)
    yield { messages: s.messages.without(message), holders: s.holders.with(message.to) };
}

function MutualExclusion(s: State): boolean {
  return s.holders.size <= 1;
}

/** A lock that nodes send to each other. */
export default defineModel<State, Params>({
  name: "PassedLock",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Send, Receive },
  properties: { MutualExclusion },
});
