import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
  /** The values are 1 to `values`. */
  readonly values: number;
}

interface Vote {
  readonly node: number;
  readonly value: number;
}

interface State {
  readonly voted: SetOf<number>;
  readonly votes: SetOf<Vote>;
  readonly decided: SetOf<number>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function allValues(params: Params): SetOf<number> {
  return range(1, params.values);
}

function* init(): Steps<State> {
  yield { voted: setOf(), votes: setOf(), decided: setOf() };
}

function* Cast(s: State, params: Params): Steps<State> {
  for (const node of nodes(params).difference(s.voted))
    for (const value of allValues(params))
      yield { ...s, voted: s.voted.with(node), votes: s.votes.with({ node, value }) };
}

function* Decide(s: State, params: Params): Steps<State> {
  for (const value of allValues(params)) {
    const voters = s.votes.filter((vote) => vote.value === value).map((vote) => vote.node);
    if (2 * voters.size > params.n) yield { ...s, decided: s.decided.with(value) };
  }
}

function Agreement(s: State): boolean {
  return s.decided.every((a) => s.decided.every((b) => a === b));
}

/** Each node votes once and remembers it, and a majority decides. */
export default defineModel<State, Params>({
  name: "ToyConsensus",
  parameters: { n: 3, values: 2 },
  assumptions: { sizes: ({ n, values }) => n >= 1 && values >= 1 },
  init,
  rules: { Cast, Decide },
  properties: { Agreement },
});
