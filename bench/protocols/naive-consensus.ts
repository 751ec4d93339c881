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

interface Certificate {
  readonly quorum: SetOf<number>;
  readonly value: number;
}

interface State {
  readonly votes: SetOf<Vote>;
  readonly certificates: SetOf<Certificate>;
  readonly decided: SetOf<number>;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function allValues(params: Params): SetOf<number> {
  return range(1, params.values);
}

function quorums(params: Params): SetOf<SetOf<number>> {
  return nodes(params)
    .subsets()
    .filter((group) => 2 * group.size > params.n);
}

function* init(): Steps<State> {
  yield { votes: setOf(), certificates: setOf(), decided: setOf() };
}

function* Cast(s: State, params: Params): Steps<State> {
  for (const node of nodes(params))
    if (!s.votes.some((vote) => vote.node === node))
      for (const value of allValues(params)) yield { ...s, votes: s.votes.with({ node, value }) };
}

function* Collect(s: State, params: Params): Steps<State> {
  for (const quorum of quorums(params))
    for (const value of allValues(params))
      if (quorum.every((node) => s.votes.has({ node, value })))
        yield { ...s, certificates: s.certificates.with({ quorum, value }) };
}

function* Learn(s: State): Steps<State> {
  for (const { value } of s.certificates) yield { ...s, decided: s.decided.with(value) };
}

function Agreement(s: State): boolean {
  return s.decided.every((a) => s.decided.every((b) => a === b));
}

/** Votes are collected into certificates, from which a value is learnt. */
export default defineModel<State, Params>({
  name: "NaiveConsensus",
  parameters: { n: 3, values: 2 },
  assumptions: { sizes: ({ n, values }) => n >= 1 && values >= 1 },
  init,
  rules: { Cast, Collect, Learn },
  properties: { Agreement },
});
