import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

type Node = number;

interface Vote {
  readonly voter: Node;
  readonly candidate: Node;
}

interface State {
  /** The nodes that have asked for votes. */
  readonly candidates: SetOf<Node>;
  /** The nodes that have used their vote. */
  readonly voted: SetOf<Node>;
  /** Every vote ever sent. One may be counted late or never. */
  readonly votes: SetOf<Vote>;
  readonly leaders: SetOf<Node>;
}

function nodes({ n }: Params): SetOf<Node> {
  return range(1, n);
}

function hasMajority(s: State, candidate: Node, params: Params): boolean {
  return 2 * nodes(params).count((voter) => s.votes.has({ voter, candidate })) > params.n;
}

function* init(): Steps<State> {
  yield { candidates: setOf(), voted: setOf(), votes: setOf(), leaders: setOf() };
}

/** A node asks for votes. */
function* Stand(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    if (!s.candidates.has(node)) yield { ...s, candidates: s.candidates.with(node) };
}

/** A node gives its one vote to a candidate. */
function* Cast(s: State, params: Params): Steps<State> {
  for (const voter of nodes(params))
    if (!s.voted.has(voter))
      for (const candidate of s.candidates)
        yield { ...s, voted: s.voted.with(voter), votes: s.votes.with({ voter, candidate }) };
}

/** A candidate with the votes of a majority becomes a leader. */
function* Win(s: State, params: Params): Steps<State> {
  for (const candidate of s.candidates)
    if (!s.leaders.has(candidate) && hasMajority(s, candidate, params))
      yield { ...s, leaders: s.leaders.with(candidate) };
}

/** There is at most one leader. */
function OneLeader(s: State): boolean {
  return s.leaders.every((a) => s.leaders.every((b) => a === b));
}

/** Whoever sent a vote remembers it. */
function VotersRemember(s: State): boolean {
  return s.votes.every(({ voter }) => s.voted.has(voter));
}

/** No node votes for two candidates. */
function OneVoteEach(s: State): boolean {
  return s.votes.every((v) =>
    s.votes.every((w) => v.voter !== w.voter || v.candidate === w.candidate),
  );
}

/** A leader has the votes of a majority. */
function LeadersHaveMajority(s: State, params: Params): boolean {
  return s.leaders.every((leader) => hasMajority(s, leader, params));
}

/** One round of an election by majority. */
export default defineModel<State, Params>({
  name: "Election",
  parameters: { n: 3 },
  assumptions: { someNode: ({ n }) => n >= 1 },
  init,
  rules: { Stand, Cast, Win },
  properties: { OneLeader },
  lemmas: { VotersRemember, OneVoteEach, LeadersHaveMajority },
});
