import {
  defineModel,
  eachOf,
  forAll,
  leadsTo,
  range,
  type MapOf,
  type SetOf,
  type Steps,
} from "stdform";

interface Params {
  readonly n: number;
}
interface State {
  /** The node that has the token. */
  readonly token: number;
  readonly pc: MapOf<number, "idle" | "waiting" | "inside">;
}

const nodes = (params: Params): SetOf<number> => range(0, params.n - 1);
const after = (node: number, params: Params): number => (node === params.n - 1 ? 0 : node + 1);

function* init(params: Params): Steps<State> {
  yield { token: 0, pc: nodes(params).toMap(() => "idle") };
}

function* Ask(s: State, node: number): Steps<State> {
  if (s.pc.get(node) === "idle") yield { ...s, pc: s.pc.with(node, "waiting") };
}

/** The holder enters if it waits, and else passes the token on. */
function* Use(s: State, params: Params): Steps<State> {
  const pc = s.pc.get(s.token);
  if (pc === "waiting") yield { ...s, pc: s.pc.with(s.token, "inside") };
  else if (pc === "idle") yield { ...s, token: after(s.token, params) };
}

function* Leave(s: State, node: number, params: Params): Steps<State> {
  if (s.pc.get(node) === "inside")
    yield { token: after(node, params), pc: s.pc.with(node, "idle") };
}

/** Mutual exclusion by a token that goes round a ring. */
export default defineModel<State, Params>({
  name: "RingMutex",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Ask: eachOf(nodes, Ask), Use, Leave: eachOf(nodes, Leave) },
  properties: {
    Served: forAll(nodes, (node) =>
      leadsTo(
        (s) => s.pc.get(node) === "waiting",
        (s) => s.pc.get(node) === "inside",
        { fair: ["Use", "Leave"] },
      ),
    ),
  },
});
