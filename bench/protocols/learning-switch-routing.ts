import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

/** On the way to `target`, a packet at `from` comes by `to`. */
interface Path {
  readonly target: number;
  readonly from: number;
  readonly to: number;
}

/** A packet from `source` to `destination` is on the link between two switches. */
interface Hop {
  readonly source: number;
  readonly destination: number;
  readonly from: number;
  readonly to: number;
}

interface Route {
  readonly target: number;
  readonly node: number;
}

interface State {
  readonly paths: SetOf<Path>;
  readonly known: SetOf<Route>;
  readonly pending: SetOf<Hop>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function leads(s: State, target: number, from: number, to: number): boolean {
  return s.paths.has({ target, from, to });
}

function trivialPaths(params: Params): SetOf<Path> {
  return nodes(params).flatMap((target) =>
    nodes(params).map((node) => ({ target, from: node, to: node })),
  );
}

/** The paths once `node` sends what is meant for `target` to `next`. */
function withHop(
  s: State,
  target: number,
  node: number,
  next: number,
  params: Params,
): SetOf<Path> {
  const before = nodes(params).filter((from) => leads(s, target, from, node));
  const after = nodes(params).filter((to) => leads(s, target, next, to));
  return s.paths.union(before.flatMap((from) => after.map((to) => ({ target, from, to }))));
}

function learn(s: State, { source, from, to }: Hop, params: Params): State {
  if (source === to || s.known.has({ target: source, node: to })) return s;
  return {
    ...s,
    known: s.known.with({ target: source, node: to }),
    paths: withHop(s, source, to, from, params),
  };
}

function* init(params: Params): Steps<State> {
  yield { paths: trivialPaths(params), known: setOf(), pending: setOf() };
}

function* NewPacket(s: State, params: Params): Steps<State> {
  for (const source of nodes(params))
    for (const destination of nodes(params))
      yield { ...s, pending: s.pending.with({ source, destination, from: source, to: source }) };
}

/** A switch that knows no route sends the packet to every other neighbour. */
function* Flood(s: State, params: Params): Steps<State> {
  for (const hop of s.pending) {
    if (s.known.has({ target: hop.destination, node: hop.to })) continue;
    const others = nodes(params).filter(
      (next) => next !== hop.to && next !== hop.from && hop.to !== hop.destination,
    );
    yield {
      ...learn(s, hop, params),
      pending: s.pending.union(others.map((next) => ({ ...hop, from: hop.to, to: next }))),
    };
  }
}

/** A switch that knows a route sends the packet to the nearest switch on it. */
function* Forward(s: State, params: Params): Steps<State> {
  for (const hop of s.pending) {
    const { destination, to } = hop;
    if (!s.known.has({ target: destination, node: to })) continue;
    const ahead = nodes(params).filter((node) => node !== to && leads(s, destination, to, node));
    for (const next of ahead)
      if (ahead.every((node) => leads(s, destination, next, node)))
        yield {
          ...learn(s, hop, params),
          pending: to === destination ? s.pending : s.pending.with({ ...hop, from: to, to: next }),
        };
  }
}

function Reflexive(s: State, params: Params): boolean {
  return nodes(params).every((target) =>
    nodes(params).every((node) => leads(s, target, node, node)),
  );
}

function Transitive(s: State): boolean {
  return s.paths.every((a) =>
    s.paths.every(
      (b) => a.target !== b.target || a.to !== b.from || leads(s, a.target, a.from, b.to),
    ),
  );
}

function NoCycle(s: State): boolean {
  return s.paths.every(({ target, from, to }) => from === to || !leads(s, target, to, from));
}

function NoFork(s: State): boolean {
  return s.paths.every((a) =>
    s.paths.every(
      (b) =>
        a.target !== b.target ||
        a.from !== b.from ||
        leads(s, a.target, a.to, b.to) ||
        leads(s, a.target, b.to, a.to),
    ),
  );
}

/** Switches that learn routes, and use them. Any two are linked. */
export default defineModel<State, Params>({
  name: "RoutingSwitch",
  parameters: { n: 2 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { NewPacket, Flood, Forward },
  properties: { Reflexive, Transitive, NoCycle, NoFork },
});
