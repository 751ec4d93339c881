import { defineModel, eventually, type Steps } from "stdform";

interface Params {
  /** The number of items to send. */
  readonly items: number;
}
interface State {
  readonly acknowledged: number;
  readonly senderBit: boolean;
  /** The bit that the receiver expects. */
  readonly receiverBit: boolean;
  readonly data: readonly boolean[];
  readonly acks: readonly boolean[];
}

function* init(): Steps<State> {
  yield { acknowledged: 0, senderBit: false, receiverBit: false, data: [], acks: [] };
}

function* Send(s: State, params: Params): Steps<State> {
  if (s.acknowledged < params.items) yield { ...s, data: [...s.data, s.senderBit] };
}

function* Receive(s: State): Steps<State> {
  if (s.data.length > 0) yield { ...s, data: s.data.slice(1), receiverBit: !s.data[0] };
}

function* SendAck(s: State): Steps<State> {
  yield { ...s, acks: [...s.acks, !s.receiverBit] };
}

function* ReceiveAck(s: State): Steps<State> {
  if (s.acks.length === 0) return;
  const acks = s.acks.slice(1);
  if (s.acks[0] === s.senderBit)
    yield { ...s, acks, acknowledged: s.acknowledged + 1, senderBit: !s.senderBit };
  else yield { ...s, acks };
}

function* Lose(s: State): Steps<State> {
  if (s.data.length > 0) yield { ...s, data: s.data.slice(1) };
  if (s.acks.length > 0) yield { ...s, acks: s.acks.slice(1) };
}

/** The alternating bit protocol, over channels that keep order and lose messages. */
export default defineModel<State, Params>({
  name: "AlternatingBit",
  parameters: { items: 2 },
  assumptions: { sizes: ({ items }) => items >= 1 },
  init,
  rules: { Send, Receive, SendAck, ReceiveAck, Lose },
  properties: {
    AllSent: eventually((s, params) => s.acknowledged >= params.items, {
      fair: ["Send", "SendAck"],
      strong: ["Receive", "ReceiveAck"],
    }),
  },
  constraint: (s) => s.data.length <= 3 && s.acks.length <= 3,
});
