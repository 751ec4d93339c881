import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`, in their order on the ring. */
  readonly n: number;
}

interface State {
  readonly active: SetOf<number>;
  readonly first: MapOf<number, number | null>;
  readonly second: MapOf<number, number | null>;
  readonly predecessor: MapOf<number, number | null>;
  readonly reaching: SetOf<number>;
  readonly cutOff: SetOf<number>;
}

const ORIGIN = 1;

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

/** Whether, going round from `a`, `b` comes strictly before `c`. */
function between(a: number, b: number, c: number): boolean {
  return a < c ? a < b && b < c : a < b || b < c;
}

/** The first of a node's two successors that is active. */
function liveSuccessor(s: State, node: number): number | null {
  const first = s.first.get(node);
  if (first === null || s.active.has(first)) return first;
  const second = s.second.get(node);
  return second !== null && s.active.has(second) ? second : null;
}

function followsReaching(s: State, node: number): boolean {
  const next = liveSuccessor(s, node);
  return next !== null && s.reaching.has(next);
}

function* init(params: Params): Steps<State> {
  const nobody = nodes(params).toMap((): number | null => null);
  for (const other of nodes(params).without(ORIGIN)) {
    const pair = nobody.with(ORIGIN, other).with(other, ORIGIN);
    yield {
      active: setOf(ORIGIN, other),
      first: pair,
      second: nobody,
      predecessor: pair,
      reaching: setOf(ORIGIN),
      cutOff: setOf(),
    };
  }
}

function* Join(s: State, params: Params): Steps<State> {
  for (const node of nodes(params).difference(s.active))
    for (const next of s.active)
      if (!between(node, ORIGIN, next))
        yield {
          ...s,
          active: s.active.with(node),
          first: s.first.with(node, next),
          second: s.second.with(node, null),
          predecessor: s.predecessor.with(node, null),
        };
}

function* Stabilize(s: State): Steps<State> {
  for (const node of s.active) {
    const next = s.first.get(node);
    if (next === null || !s.active.has(next)) continue;
    const nearer = s.predecessor.get(next);
    if (nearer !== null && between(node, nearer, next))
      yield { ...s, first: s.first.with(node, nearer), second: s.second.with(node, next) };
  }
}

function* Notify(s: State): Steps<State> {
  for (const node of s.active) {
    const next = s.first.get(node);
    if (next === null || !s.active.has(next)) continue;
    const old = s.predecessor.get(next);
    if (old === null || between(old, node, next))
      yield { ...s, predecessor: s.predecessor.with(next, node) };
  }
}

function* Inherit(s: State): Steps<State> {
  for (const node of s.active) {
    const next = s.first.get(node);
    if (next !== null && s.active.has(next) && s.first.get(next) !== null)
      yield { ...s, second: s.second.with(node, s.first.get(next)) };
  }
}

function* Skip(s: State): Steps<State> {
  for (const node of s.active) {
    const next = s.first.get(node);
    if (next !== null && !s.active.has(next) && s.second.get(node) !== null)
      yield {
        ...s,
        first: s.first.with(node, s.second.get(node)),
        second: s.second.with(node, null),
      };
  }
}

/** A node fails only if that leaves nobody without a live successor. */
function* Fail(s: State, params: Params): Steps<State> {
  for (const node of s.active.without(ORIGIN)) {
    const active = s.active.without(node);
    const isLive = (other: number | null): boolean => other !== null && active.has(other);
    const isSpared = (other: number): boolean =>
      (s.first.get(other) !== node || isLive(s.second.get(other))) &&
      (s.second.get(other) !== node || isLive(s.first.get(other)));
    if (nodes(params).every(isSpared))
      yield {
        ...s,
        active,
        first: s.first.with(node, null),
        second: s.second.with(node, null),
        predecessor: s.predecessor.with(node, null),
      };
  }
}

function* Reach(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    if (followsReaching(s, node)) yield { ...s, reaching: s.reaching.with(node) };
}

function* Unreach(s: State, params: Params): Steps<State> {
  for (const node of nodes(params).without(ORIGIN))
    if (s.first.get(node) !== null && !followsReaching(s, node))
      yield { ...s, reaching: s.reaching.without(node) };
}

/** Once reaching has spread as far as it can, the active node nearest the origin that lacks it is cut off. */
function* Test(s: State, params: Params): Steps<State> {
  if (nodes(params).every((node) => !followsReaching(s, node) || s.reaching.has(node)))
    for (const node of s.active.difference(s.reaching))
      if (s.active.every((other) => !between(node, other, ORIGIN) || s.reaching.has(other)))
        yield { ...s, cutOff: s.cutOff.with(node) };
}

function Connected(s: State): boolean {
  return s.cutOff.isEmpty();
}

/** The upkeep of a Chord ring, in which node 1 never fails. */
export default defineModel<State, Params>({
  name: "Chord",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 2 },
  init,
  rules: { Join, Stabilize, Notify, Inherit, Skip, Fail, Reach, Unreach, Test },
  properties: { Connected },
});
