import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The acceptors are 1 to `acceptors`. */
  readonly acceptors: number;
  /** The ballots are 1 to `ballots`. */
  readonly ballots: number;
  /** The values that may be proposed are 1 to `values`. */
  readonly values: number;
}

type Acceptor = number;

/** A value in a ballot. */
interface Proposal {
  readonly ballot: number;
  readonly value: number;
}

/** An acceptor will join no ballot below this one, and tells of its last vote. */
interface Pledge {
  readonly acceptor: Acceptor;
  readonly ballot: number;
  readonly lastVote: Proposal | null;
}

interface Vote {
  readonly acceptor: Acceptor;
  readonly proposal: Proposal;
}

/** The four sets hold every message ever sent: one may be read late, often or never. */
interface State {
  /** The highest ballot that each acceptor has joined, or 0. */
  readonly joined: MapOf<Acceptor, number>;
  readonly lastVote: MapOf<Acceptor, Proposal | null>;
  /** Phase 1a: the ballots that were opened. */
  readonly opened: SetOf<number>;
  /** Phase 1b. */
  readonly pledges: SetOf<Pledge>;
  /** Phase 2a. */
  readonly proposals: SetOf<Proposal>;
  /** Phase 2b. */
  readonly votes: SetOf<Vote>;
}

function everyone({ acceptors }: Params): SetOf<Acceptor> {
  return range(1, acceptors);
}

function isMajority(count: number, { acceptors }: Params): boolean {
  return 2 * count > acceptors;
}

function* init(params: Params): Steps<State> {
  yield {
    joined: everyone(params).toMap(() => 0),
    lastVote: everyone(params).toMap((): Proposal | null => null),
    opened: setOf(),
    pledges: setOf(),
    proposals: setOf(),
    votes: setOf(),
  };
}

/** A leader opens a ballot. */
function* Open(s: State, { ballots }: Params): Steps<State> {
  for (const ballot of range(1, ballots))
    if (!s.opened.has(ballot)) yield { ...s, opened: s.opened.with(ballot) };
}

/** An acceptor joins a ballot that is higher than any it has joined. */
function* Join(s: State, params: Params): Steps<State> {
  for (const acceptor of everyone(params))
    for (const ballot of s.opened)
      if (ballot > s.joined.get(acceptor))
        yield {
          ...s,
          joined: s.joined.with(acceptor, ballot),
          pledges: s.pledges.with({ acceptor, ballot, lastVote: s.lastVote.get(acceptor) }),
        };
}

/** The value of the latest vote that a quorum tells of; any value, if it tells of none. */
function safeValues(quorum: SetOf<Pledge>, { values }: Params): SetOf<number> {
  const told = quorum.flatMap((p) => (p.lastVote === null ? setOf<Proposal>() : setOf(p.lastVote)));
  if (told.isEmpty()) return range(1, values);
  return told.filter((v) => told.every((w) => w.ballot <= v.ballot)).map((v) => v.value);
}

/** With pledges from a majority, the leader of a ballot proposes a value, once. */
function* Propose(s: State, params: Params): Steps<State> {
  for (const ballot of s.opened) {
    if (s.proposals.some((p) => p.ballot === ballot)) continue;
    for (const quorum of s.pledges.filter((p) => p.ballot === ballot).subsets())
      if (isMajority(quorum.size, params))
        for (const value of safeValues(quorum, params))
          yield { ...s, proposals: s.proposals.with({ ballot, value }) };
  }
}

/** An acceptor votes for a proposal, unless it has joined a higher ballot. */
function* Accept(s: State, params: Params): Steps<State> {
  for (const acceptor of everyone(params))
    for (const proposal of s.proposals)
      if (proposal.ballot >= s.joined.get(acceptor))
        yield {
          ...s,
          joined: s.joined.with(acceptor, proposal.ballot),
          lastVote: s.lastVote.with(acceptor, proposal),
          votes: s.votes.with({ acceptor, proposal }),
        };
}

/** The values that a majority has voted for in one ballot. */
function chosen(s: State, params: Params): SetOf<number> {
  return s.proposals
    .filter((proposal) =>
      isMajority(
        everyone(params).count((acceptor) => s.votes.has({ acceptor, proposal })),
        params,
      ),
    )
    .map((proposal) => proposal.value);
}

/** At most one value is ever chosen. */
function OneChosen(s: State, params: Params): boolean {
  return chosen(s, params).size <= 1;
}

/** A ballot has at most one proposal. */
function OneProposalPerBallot(s: State): boolean {
  return s.proposals.every((p) =>
    s.proposals.every((q) => p.ballot !== q.ballot || p.value === q.value),
  );
}

/** A majority has joined the ballot of each proposal, or a higher one. */
function ProposalsWereJoined(s: State, params: Params): boolean {
  return s.proposals.every(({ ballot }) =>
    isMajority(
      everyone(params).count((acceptor) => s.joined.get(acceptor) >= ballot),
      params,
    ),
  );
}

/** A vote is for a proposal, in a ballot that the voter has joined. */
function VotesAreForProposals(s: State): boolean {
  return s.votes.every(
    ({ acceptor, proposal }) =>
      s.proposals.has(proposal) && proposal.ballot <= s.joined.get(acceptor),
  );
}

/** Whether `last` is the acceptor's latest vote among the ballots up to `limit`. */
function isLastVote(s: State, acceptor: Acceptor, last: Proposal | null, limit: number): boolean {
  return (
    (last === null || (last.ballot <= limit && s.votes.has({ acceptor, proposal: last }))) &&
    s.votes.every(
      (v) =>
        v.acceptor !== acceptor ||
        v.proposal.ballot > limit ||
        (last !== null && v.proposal.ballot <= last.ballot),
    )
  );
}

/** Each acceptor remembers its latest vote. */
function LastVoteIsLatest(s: State, params: Params): boolean {
  return everyone(params).every((a) => isLastVote(s, a, s.lastVote.get(a), s.joined.get(a)));
}

/** A pledge is kept, and tells of the latest vote below its ballot. */
function PledgesAreTrue(s: State): boolean {
  return s.pledges.every(
    ({ acceptor, ballot, lastVote }) =>
      ballot <= s.joined.get(acceptor) && isLastVote(s, acceptor, lastVote, ballot - 1),
  );
}

/** Once a later ballot proposes another value, no majority can still vote for a proposal. */
function OverruledCannotWin(s: State, params: Params): boolean {
  return s.proposals.every(
    (proposal) =>
      !s.proposals.some((p) => p.ballot > proposal.ballot && p.value !== proposal.value) ||
      isMajorityAgainst(s, proposal, params),
  );
}

function isMajorityAgainst(s: State, proposal: Proposal, params: Params): boolean {
  const against = everyone(params).count(
    (acceptor) => s.joined.get(acceptor) > proposal.ballot && !s.votes.has({ acceptor, proposal }),
  );
  return isMajority(against, params);
}

/** Single-decree Paxos, after Lamport's "Paxos Made Simple". */
export default defineModel<State, Params>({
  name: "Paxos",
  parameters: { acceptors: 3, ballots: 2, values: 2 },
  assumptions: { positive: (p) => p.acceptors >= 1 && p.ballots >= 1 && p.values >= 1 },
  init,
  rules: { Open, Join, Propose, Accept },
  properties: { OneChosen },
  lemmas: {
    OneProposalPerBallot,
    ProposalsWereJoined,
    VotesAreForProposals,
    LastVoteIsLatest,
    PledgesAreTrue,
    OverruledCannotWin,
  },
});
