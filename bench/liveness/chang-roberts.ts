import { defineModel, eachOf, eventually, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  readonly n: number;
}
interface Message {
  readonly id: number;
  readonly to: number;
}
interface State {
  readonly started: SetOf<number>;
  readonly messages: SetOf<Message>;
  readonly leader: number | null;
}

const nodes = (params: Params): SetOf<number> => range(1, params.n);
const after = (node: number, params: Params): number => (node === params.n ? 1 : node + 1);

function* init(): Steps<State> {
  yield { started: setOf(), messages: setOf(), leader: null };
}

function* Start(s: State, node: number, params: Params): Steps<State> {
  if (!s.started.has(node))
    yield {
      ...s,
      started: s.started.with(node),
      messages: s.messages.with({ id: node, to: after(node, params) }),
    };
}

/** A node passes on a greater id, drops a smaller one, and leads if its own comes back. */
function* Receive(s: State, params: Params): Steps<State> {
  for (const m of s.messages) {
    const rest = s.messages.without(m);
    if (m.id === m.to) yield { ...s, messages: rest, leader: m.id };
    else if (m.id > m.to)
      yield { ...s, messages: rest.with({ id: m.id, to: after(m.to, params) }) };
    else yield { ...s, messages: rest };
  }
}

/** Chang and Roberts' election, on a ring where a node's id is its place. */
export default defineModel<State, Params>({
  name: "ChangRoberts",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Start: eachOf(nodes, Start), Receive },
  properties: { Elected: eventually((s) => s.leader !== null, { fair: ["Start", "Receive"] }) },
});
