import { allMaps, defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

/** A symmetric node may lie, but to all alike. One that omits may leave out any message. */
type Fault = "none" | "crash" | "omission" | "symmetric" | "arbitrary";

interface Echo {
  readonly from: number;
  readonly to: number;
}

interface State {
  readonly fault: MapOf<number, Fault>;
  readonly started: SetOf<number>;
  readonly sent: SetOf<Echo>;
  readonly heard: MapOf<number, SetOf<number>>;
  readonly accepted: SetOf<number>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function mayLie(s: State, node: number): boolean {
  return s.fault.get(node) === "symmetric" || s.fault.get(node) === "arbitrary";
}

function liars(s: State, params: Params): number {
  return nodes(params).count((node) => mayLie(s, node));
}

function toAll(s: State, from: number, params: Params): SetOf<Echo> {
  return s.sent.union(nodes(params).map((to) => ({ from, to })));
}

/** A node echoes to everyone, unless its fault lets it do less. */
function* echo(s: State, from: number, params: Params): Steps<State> {
  yield { ...s, sent: toAll(s, from, params) };
  if (s.fault.get(from) === "crash" || s.fault.get(from) === "omission") yield s;
  if (s.fault.get(from) === "omission")
    for (const to of nodes(params)) yield { ...s, sent: s.sent.with({ from, to }) };
}

function* init(params: Params): Steps<State> {
  const faults = setOf<Fault>("none", "crash", "omission", "symmetric", "arbitrary");
  for (const fault of allMaps(nodes(params), faults))
    for (const started of nodes(params).subsets())
      yield {
        fault,
        started,
        sent: setOf(),
        heard: nodes(params).toMap(() => setOf<number>()),
        accepted: setOf(),
      };
}

function* Start(s: State, params: Params): Steps<State> {
  for (const node of s.started) yield* echo(s, node, params);
}

/** A node relays what more nodes say than can lie, and accepts what enough more say. */
function* Receive(s: State, params: Params): Steps<State> {
  for (const { from, to } of s.sent) {
    const senders = s.heard.get(to).with(from);
    const unsure = nodes(params).count(
      (node) => s.fault.get(node) === "arbitrary" || s.fault.get(node) === "omission",
    );
    const next = {
      ...s,
      heard: s.heard.with(to, senders),
      accepted: senders.size > liars(s, params) + unsure ? s.accepted.with(to) : s.accepted,
    };
    if (senders.size > liars(s, params)) yield* echo(next, to, params);
    else yield next;
  }
}

function* Lie(s: State, params: Params): Steps<State> {
  for (const from of nodes(params)) {
    if (s.fault.get(from) === "symmetric") yield { ...s, sent: toAll(s, from, params) };
    if (s.fault.get(from) === "arbitrary")
      for (const to of nodes(params)) yield { ...s, sent: s.sent.with({ from, to }) };
  }
}

function* Corrupt(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    if (mayLie(s, node))
      for (const senders of nodes(params).subsets())
        for (const accepted of setOf(s.accepted.with(node), s.accepted.without(node)))
          yield { ...s, heard: s.heard.with(node, senders), accepted };
}

function Unforgeable(s: State): boolean {
  return s.accepted.every((node) => mayLie(s, node)) || s.started.some((node) => !mayLie(s, node));
}

/** Reliable broadcast among nodes that fail in four ways. */
export default defineModel<State, Params>({
  name: "HybridBroadcast",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Start, Receive, Lie, Corrupt },
  properties: { Unforgeable },
});
