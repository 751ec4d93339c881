import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface Message {
  readonly from: number;
  readonly to: number;
}

interface State {
  readonly requests: SetOf<Message>;
  readonly voted: SetOf<number>;
  readonly ballots: SetOf<Message>;
  readonly votes: MapOf<number, SetOf<number>>;
  readonly leaders: SetOf<number>;
  readonly quorum: SetOf<number>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function isMajority(group: SetOf<number>, { n }: Params): boolean {
  return 2 * group.size > n;
}

function* init(params: Params): Steps<State> {
  for (const quorum of nodes(params).subsets())
    if (isMajority(quorum, params))
      yield {
        requests: setOf(),
        voted: setOf(),
        ballots: setOf(),
        votes: nodes(params).toMap(() => setOf<number>()),
        leaders: setOf(),
        quorum,
      };
}

function* Ask(s: State, params: Params): Steps<State> {
  for (const from of nodes(params))
    for (const to of nodes(params)) yield { ...s, requests: s.requests.with({ from, to }) };
}

/** The request may be consumed, or stay for another delivery. */
function* Vote(s: State): Steps<State> {
  for (const request of s.requests)
    if (!s.voted.has(request.to))
      for (const requests of setOf(s.requests, s.requests.without(request)))
        yield {
          ...s,
          requests,
          voted: s.voted.with(request.to),
          ballots: s.ballots.with({ from: request.to, to: request.from }),
        };
}

function* Count(s: State): Steps<State> {
  for (const { from, to } of s.ballots)
    yield { ...s, votes: s.votes.with(to, s.votes.get(to).with(from)) };
}

function* PickQuorum(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    for (const quorum of s.votes.get(node).subsets())
      if (isMajority(quorum, params)) yield { ...s, quorum };
}

function* Lead(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    if (s.quorum.isSubsetOf(s.votes.get(node))) yield { ...s, leaders: s.leaders.with(node) };
}

function OneLeader(s: State): boolean {
  return s.leaders.every((a) => s.leaders.every((b) => a === b));
}

/** An election by requests and votes, which records a quorum. */
export default defineModel<State, Params>({
  name: "VotedLeader",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Ask, Vote, Count, PickQuorum, Lead },
  properties: { OneLeader },
});
