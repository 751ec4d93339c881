import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface Vote {
  readonly voter: number;
  readonly candidate: number;
}

interface State {
  readonly votes: SetOf<Vote>;
  readonly voters: MapOf<number, SetOf<number>>;
  readonly leaders: SetOf<number>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function* init(params: Params): Steps<State> {
  yield { votes: setOf(), voters: nodes(params).toMap(() => setOf<number>()), leaders: setOf() };
}

function* Cast(s: State, params: Params): Steps<State> {
  for (const voter of nodes(params))
    if (!s.votes.some((vote) => vote.voter === voter))
      for (const candidate of nodes(params))
        yield { ...s, votes: s.votes.with({ voter, candidate }) };
}

function* Count(s: State): Steps<State> {
  for (const { voter, candidate } of s.votes)
    yield { ...s, voters: s.voters.with(candidate, s.voters.get(candidate).with(voter)) };
}

function* Lead(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    if (s.voters.get(node).size > Math.floor(params.n / 2))
      yield { ...s, leaders: s.leaders.with(node) };
}

function OneLeader(s: State): boolean {
  return s.leaders.every((a) => s.leaders.every((b) => a === b));
}

/** An election in which each node collects its voters. */
export default defineModel<State, Params>({
  name: "MajorityElection",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Cast, Count, Lead },
  properties: { OneLeader },
});
