import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The acceptors are 1 to `n`. */
  readonly n: number;
  /** The proposers are 1 to `proposers`. */
  readonly proposers: number;
}

interface Pledge {
  readonly acceptor: number;
  readonly proposer: number;
}

interface State {
  readonly started: SetOf<number>;
  readonly pledges: SetOf<Pledge>;
  readonly leaders: SetOf<number>;
}

function* init(): Steps<State> {
  yield { started: setOf(), pledges: setOf(), leaders: setOf() };
}

function* Start(s: State, params: Params): Steps<State> {
  for (const proposer of range(1, params.proposers))
    yield { ...s, started: s.started.with(proposer) };
}

function* Answer(s: State, params: Params): Steps<State> {
  for (const acceptor of range(1, params.n))
    if (s.pledges.every((pledge) => pledge.acceptor !== acceptor))
      for (const proposer of s.started)
        yield { ...s, pledges: s.pledges.with({ acceptor, proposer }) };
}

function* Win(s: State, params: Params): Steps<State> {
  for (const proposer of range(1, params.proposers))
    if (2 * s.pledges.count((pledge) => pledge.proposer === proposer) > params.n)
      yield { ...s, leaders: s.leaders.with(proposer) };
}

function OneLeader(s: State): boolean {
  return s.leaders.every((a) => s.leaders.every((b) => a === b));
}

/** Acceptors elect one of the proposers. */
export default defineModel<State, Params>({
  name: "SimpleElection",
  parameters: { n: 3, proposers: 2 },
  assumptions: { sizes: ({ n, proposers }) => n >= 1 && proposers >= 1 },
  init,
  rules: { Start, Answer, Win },
  properties: { OneLeader },
});
