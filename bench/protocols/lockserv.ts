import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface State {
  readonly requests: SetOf<number>;
  readonly grants: SetOf<number>;
  readonly releases: SetOf<number>;
  readonly holders: SetOf<number>;
  readonly serverHolds: boolean;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function* init(): Steps<State> {
  yield {
    requests: setOf(),
    grants: setOf(),
    releases: setOf(),
    holders: setOf(),
    serverHolds: true,
  };
}

function* Request(s: State, params: Params): Steps<State> {
  for (const node of nodes(params)) yield { ...s, requests: s.requests.with(node) };
}

function* Grant(s: State): Steps<State> {
  if (s.serverHolds)
    for (const node of s.requests)
      yield {
        ...s,
        serverHolds: false,
        requests: s.requests.without(node),
        grants: s.grants.with(node),
      };
}

function* Take(s: State): Steps<State> {
  for (const node of s.grants)
    yield { ...s, grants: s.grants.without(node), holders: s.holders.with(node) };
}

function* Release(s: State): Steps<State> {
  for (const node of s.holders)
    yield { ...s, holders: s.holders.without(node), releases: s.releases.with(node) };
}

function* TakeBack(s: State): Steps<State> {
  for (const node of s.releases)
    yield { ...s, releases: s.releases.without(node), serverHolds: true };
}

function MutualExclusion(s: State): boolean {
  return s.holders.every((a) => s.holders.every((b) => a === b));
}

/** A lock server with a set for each kind of message. */
export default defineModel<State, Params>({
  name: "LockService",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Request, Grant, Take, Release, TakeBack },
  properties: { MutualExclusion },
});
