import { defineModel, eachOf, eventually, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes' ids, in their order round the ring. */
  readonly ids: readonly number[];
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

const nodes = (params: Params): SetOf<number> => range(0, params.ids.length - 1);
const after = (node: number, params: Params): number =>
  node === params.ids.length - 1 ? 0 : node + 1;

function* init(): Steps<State> {
  yield { started: setOf(), messages: setOf(), leader: null };
}

function* Start(s: State, node: number, params: Params): Steps<State> {
  if (!s.started.has(node))
    yield {
      ...s,
      started: s.started.with(node),
      messages: s.messages.with({ id: params.ids[node], to: after(node, params) }),
    };
}

/** A node passes on a greater id, drops a smaller one, and leads if its own comes back. */
function* Receive(s: State, params: Params): Steps<State> {
  for (const m of s.messages) {
    const own = params.ids[m.to];
    const rest = s.messages.without(m);
    if (m.id === own) yield { ...s, messages: rest, leader: own };
    else if (m.id > own) yield { ...s, messages: rest.with({ id: m.id, to: after(m.to, params) }) };
    else yield { ...s, messages: rest };
  }
}

/** Chang and Roberts' election, on a ring with distinct ids in any order. */
export default defineModel<State, Params>({
  name: "ChangRoberts",
  parameters: { ids: [2, 3, 1] },
  assumptions: {
    someNode: ({ ids }) => ids.length >= 1,
    distinct: ({ ids }) => new Set(ids).size === ids.length,
  },
  init,
  rules: { Start: eachOf(nodes, Start), Receive },
  properties: { Elected: eventually((s) => s.leader !== null, { fair: ["Start", "Receive"] }) },
});
