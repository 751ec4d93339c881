import {
  defineModel,
  eventuallyAlways,
  range,
  setOf,
  type MapOf,
  type SetOf,
  type Steps,
} from "stdform";

interface Params {
  readonly n: number;
}
interface Message {
  readonly kind: "election" | "answer" | "coordinator";
  readonly from: number;
  readonly to: number;
}
interface State {
  readonly up: SetOf<number>;
  readonly phase: MapOf<number, "idle" | "electing" | "waiting" | "settled">;
  readonly leader: MapOf<number, number | null>;
  readonly network: SetOf<Message>;
}

const nodes = (params: Params): SetOf<number> => range(1, params.n);

const toEach = (kind: Message["kind"], from: number, others: SetOf<number>): SetOf<Message> =>
  others.map((to) => ({ kind, from, to }));

function* init(params: Params): Steps<State> {
  for (const up of nodes(params).subsets())
    if (!up.isEmpty())
      yield {
        up,
        phase: nodes(params).toMap(() => "idle"),
        leader: nodes(params).toMap(() => null),
        network: setOf(),
      };
}

function* Call(s: State): Steps<State> {
  for (const node of s.up)
    if (s.phase.get(node) === "idle") {
      const higher = s.up.filter((other) => other > node);
      yield {
        ...s,
        phase: s.phase.with(node, "electing"),
        network: s.network.union(toEach("election", node, higher)),
      };
    }
}

/** The timeout is accurate: it fires only if no higher node is up to answer. */
function* Win(s: State): Steps<State> {
  for (const node of s.up)
    if (s.phase.get(node) === "electing" && s.up.every((other) => other <= node))
      yield {
        ...s,
        phase: s.phase.with(node, "settled"),
        leader: s.leader.with(node, node),
        network: s.network.union(toEach("coordinator", node, s.up.without(node))),
      };
}

function* Receive(s: State): Steps<State> {
  for (const m of s.network) {
    const network = s.network.without(m);
    if (m.kind === "election")
      yield { ...s, network: network.with({ kind: "answer", from: m.to, to: m.from }) };
    else if (m.kind === "coordinator")
      yield {
        ...s,
        network,
        phase: s.phase.with(m.to, "settled"),
        leader: s.leader.with(m.to, m.from),
      };
    else if (s.phase.get(m.to) === "electing")
      yield { ...s, network, phase: s.phase.with(m.to, "waiting") };
    else yield { ...s, network };
  }
}

/** The bully election, among the nodes that are up after the old leader has failed. */
export default defineModel<State, Params>({
  name: "Bully",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Call, Win, Receive },
  properties: {
    Elected: eventuallyAlways(
      (s) => s.up.some((leader) => s.up.every((node) => s.leader.get(node) === leader)),
      { fair: ["Call", "Win", "Receive"] },
    ),
  },
});
