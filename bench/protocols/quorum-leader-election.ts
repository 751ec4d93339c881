import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface State {
  readonly votedFor: MapOf<number, number | null>;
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
  yield {
    votedFor: nodes(params).toMap((): number | null => null),
    leaders: setOf(),
    quorum: setOf(),
  };
}

function* Vote(s: State, params: Params): Steps<State> {
  for (const voter of nodes(params))
    if (s.votedFor.get(voter) === null)
      for (const node of nodes(params)) yield { ...s, votedFor: s.votedFor.with(voter, node) };
}

function* Lead(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    for (const quorum of nodes(params).subsets())
      if (isMajority(quorum, params) && quorum.every((voter) => s.votedFor.get(voter) === node))
        yield { ...s, leaders: s.leaders.with(node), quorum };
}

function OneLeader(s: State): boolean {
  return s.leaders.every((a) => s.leaders.every((b) => a === b));
}

/** An election that records the last quorum. */
export default defineModel<State, Params>({
  name: "QuorumElection",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Vote, Lead },
  properties: { OneLeader },
});
