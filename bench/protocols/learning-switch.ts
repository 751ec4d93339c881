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

interface State {
  readonly paths: SetOf<Path>;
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

function* init(params: Params): Steps<State> {
  yield { paths: trivialPaths(params), pending: setOf() };
}

function* NewPacket(s: State, params: Params): Steps<State> {
  for (const source of nodes(params))
    for (const destination of nodes(params))
      yield { ...s, pending: s.pending.with({ source, destination, from: source, to: source }) };
}

/** A switch floods a packet, and the packets of all sources but one are lost. */
function* Forward(s: State, params: Params): Steps<State> {
  for (const { source, destination, from, to } of s.pending) {
    const isNew =
      source !== to && nodes(params).every((other) => other === to || !leads(s, source, to, other));
    const flood = nodes(params).map((next) => ({ source, destination, from: to, to: next }));
    for (const kept of nodes(params))
      yield {
        paths: isNew ? withHop(s, source, to, from, params) : s.paths,
        pending: s.pending.filter((hop) => hop.source === kept).union(flood),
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

/** Switches that learn routes from the packets that they see. Any two are linked. */
export default defineModel<State, Params>({
  name: "LearningSwitch",
  parameters: { n: 2 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { NewPacket, Forward },
  properties: { Reflexive, Transitive, NoCycle, NoFork },
});
