import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface Packet {
  readonly from: number;
  readonly to: number;
}

interface State {
  readonly internal: SetOf<number>;
  readonly sent: SetOf<Packet>;
  readonly allowed: SetOf<number>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function* init(params: Params): Steps<State> {
  for (const internal of nodes(params).subsets())
    yield { internal, sent: setOf(), allowed: setOf() };
}

function* SendOut(s: State, params: Params): Steps<State> {
  for (const from of s.internal)
    for (const to of nodes(params).difference(s.internal))
      yield { ...s, sent: s.sent.with({ from, to }), allowed: s.allowed.with(to) };
}

function* SendIn(s: State, params: Params): Steps<State> {
  for (const from of nodes(params).difference(s.internal))
    if (s.allowed.has(from))
      for (const to of s.internal) yield { ...s, sent: s.sent.with({ from, to }) };
}

function OnlyReplies(s: State): boolean {
  return s.sent.every(
    ({ from, to }) =>
      !s.internal.has(to) || s.internal.some((host) => s.sent.has({ from: host, to: from })),
  );
}

/** A firewall lets in only those whom an internal node has written to. */
export default defineModel<State, Params>({
  name: "Firewall",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { SendOut, SendIn },
  properties: { OnlyReplies },
});
