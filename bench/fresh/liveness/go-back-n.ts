import { defineModel, eventually, type Steps } from "stdform";

interface Params {
  readonly frames: number;
  readonly window: number;
  readonly losses: number;
}
interface State {
  readonly base: number;
  readonly next: number;
  readonly expected: number;
  readonly data: readonly number[];
  readonly acks: readonly number[];
  readonly lost: number;
}

function* init(): Steps<State> {
  yield { base: 0, next: 0, expected: 0, data: [], acks: [], lost: 0 };
}

function* Send(s: State, params: Params): Steps<State> {
  if (s.next < params.frames && s.next < s.base + params.window)
    yield { ...s, next: s.next + 1, data: [...s.data, s.next] };
}

/** The receiver takes only the frame that it expects, and always says which one that is. */
function* Receive(s: State): Steps<State> {
  if (s.data.length === 0) return;
  const expected = s.data[0] === s.expected ? s.expected + 1 : s.expected;
  yield { ...s, expected, data: s.data.slice(1), acks: [...s.acks, expected] };
}

function* ReceiveAck(s: State): Steps<State> {
  if (s.acks.length === 0) return;
  const base = Math.max(s.base, s.acks[0]);
  yield { ...s, base, next: Math.max(s.next, base), acks: s.acks.slice(1) };
}

/** The timeout is longer than a round trip. */
function* Timeout(s: State): Steps<State> {
  if (s.base < s.next && s.data.length === 0 && s.acks.length === 0) yield { ...s, next: s.base };
}

function* Lose(s: State, params: Params): Steps<State> {
  if (s.lost >= params.losses) return;
  if (s.data.length > 0) yield { ...s, lost: s.lost + 1, data: s.data.slice(1) };
  if (s.acks.length > 0) yield { ...s, lost: s.lost + 1, acks: s.acks.slice(1) };
}

/** The sliding window protocol Go-Back-N, over a link that loses a bounded number of packets. */
export default defineModel<State, Params>({
  name: "GoBackN",
  parameters: { frames: 3, window: 2, losses: 2 },
  assumptions: { sizes: ({ frames, window, losses }) => frames >= 1 && window >= 1 && losses >= 0 },
  init,
  rules: { Send, Receive, ReceiveAck, Timeout, Lose },
  properties: {
    Delivered: eventually((s, params) => s.base === params.frames, {
      fair: ["Send", "Receive", "ReceiveAck", "Timeout"],
    }),
  },
});
