import { deadlockFree, defineModel, range, type Steps } from "stdform";

interface Params {
  /** The sender has the items 1 to `items` to deliver, in order. */
  readonly items: number;
  /** The search follows no channel beyond this length. The protocol itself has no such bound. */
  readonly capacity: number;
}

interface Packet {
  readonly bit: boolean;
  readonly item: number;
}

interface State {
  /** The item that the sender is trying to deliver. */
  readonly current: number;
  readonly senderBit: boolean;
  /** The bit of the last packet that the receiver accepted. */
  readonly receiverBit: boolean;
  readonly delivered: readonly number[];
  /** From the sender to the receiver, oldest first. */
  readonly packets: readonly Packet[];
  /** From the receiver to the sender, oldest first. */
  readonly acks: readonly boolean[];
}

function dropAt<T>(queue: readonly T[], index: number): readonly T[] {
  return [...queue.slice(0, index), ...queue.slice(index + 1)];
}

function* init(): Steps<State> {
  yield { current: 1, senderBit: true, receiverBit: false, delivered: [], packets: [], acks: [] };
}

/** The sender sends its current item, for the first time or again. */
function* Send(s: State, { items }: Params): Steps<State> {
  if (s.current <= items)
    yield { ...s, packets: [...s.packets, { bit: s.senderBit, item: s.current }] };
}

/** The receiver accepts a packet whose bit is new to it, and acknowledges it either way. */
function* Receive(s: State): Steps<State> {
  if (s.packets.length === 0) return;
  const { bit, item } = s.packets[0];
  yield {
    ...s,
    receiverBit: bit,
    delivered: bit === s.receiverBit ? s.delivered : [...s.delivered, item],
    packets: s.packets.slice(1),
    acks: [...s.acks, bit],
  };
}

/** The sender reads an acknowledgement, and moves on if it carries the current bit. */
function* ReadAck(s: State): Steps<State> {
  if (s.acks.length === 0) return;
  const acks = s.acks.slice(1);
  if (s.acks[0] === s.senderBit)
    yield { ...s, acks, current: s.current + 1, senderBit: !s.senderBit };
  else yield { ...s, acks };
}

/** Either channel loses any one of its messages. */
function* Lose(s: State): Steps<State> {
  for (const i of range(0, s.packets.length - 1)) yield { ...s, packets: dropAt(s.packets, i) };
  for (const i of range(0, s.acks.length - 1)) yield { ...s, acks: dropAt(s.acks, i) };
}

/** The receiver has 1, 2, 3, … with no gap and no repeat. */
function InOrder(s: State): boolean {
  return range(1, s.delivered.length).every((k) => s.delivered[k - 1] === k);
}

/** The sender moves on only from an item that has arrived. */
function NothingSkipped(s: State): boolean {
  return s.current - 1 <= s.delivered.length && s.delivered.length <= s.current;
}

/** Something can happen until everything is delivered. */
const NoDeadlock = deadlockFree<State, Params>({ unless: (s, { items }) => s.current > items });

/** The alternating bit protocol: reliable delivery over two channels that lose but keep order. */
export default defineModel<State, Params>({
  name: "AlternatingBit",
  parameters: { items: 3, capacity: 3 },
  assumptions: { someRoom: ({ items, capacity }) => items >= 0 && capacity >= 1 },
  init,
  rules: { Send, Receive, ReadAck, Lose },
  properties: { InOrder, NothingSkipped, NoDeadlock },
  constraint: (s, { capacity }) => s.packets.length <= capacity && s.acks.length <= capacity,
});
