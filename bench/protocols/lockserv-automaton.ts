import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface Message {
  readonly kind: "lock" | "grant" | "unlock";
  readonly node: number;
}

interface State {
  readonly network: SetOf<Message>;
  readonly holds: MapOf<number, boolean>;
  readonly held: boolean;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function* init(params: Params): Steps<State> {
  yield { network: setOf(), holds: nodes(params).toMap(() => false), held: false };
}

function* Lock(s: State, params: Params): Steps<State> {
  for (const node of nodes(params)) yield { ...s, network: s.network.with({ kind: "lock", node }) };
}

function* Unlock(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    if (s.holds.get(node))
      yield {
        ...s,
        holds: s.holds.with(node, false),
        network: s.network.with({ kind: "unlock", node }),
      };
}

function* Receive(s: State): Steps<State> {
  for (const message of s.network) {
    const { kind, node } = message;
    const network = s.network.without(message);
    if (kind === "lock" && !s.held)
      yield { ...s, held: true, network: network.with({ kind: "grant", node }) };
    if (kind === "grant") yield { ...s, network, holds: s.holds.with(node, true) };
    if (kind === "unlock") yield { ...s, network, held: false };
  }
}

function MutualExclusion(s: State): boolean {
  return s.holds.count((holds) => holds) <= 1;
}

/** A lock server with one network. */
export default defineModel<State, Params>({
  name: "LockAutomaton",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Lock, Unlock, Receive },
  properties: { MutualExclusion },
});
