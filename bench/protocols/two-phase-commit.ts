import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The nodes are 1 to `n`. */
  readonly n: number;
}

interface State {
  readonly yes: SetOf<number>;
  readonly no: SetOf<number>;
  readonly alive: SetOf<number>;
  readonly goCommit: SetOf<number>;
  readonly goAbort: SetOf<number>;
  readonly committed: SetOf<number>;
  readonly aborted: SetOf<number>;
  readonly trouble: boolean;
}

function nodes(params: Params): SetOf<number> {
  return range(1, params.n);
}

function isUndecided(s: State, node: number): boolean {
  return !s.committed.has(node) && !s.aborted.has(node);
}

function* init(params: Params): Steps<State> {
  yield {
    yes: setOf(),
    no: setOf(),
    alive: nodes(params),
    goCommit: setOf(),
    goAbort: setOf(),
    committed: setOf(),
    aborted: setOf(),
    trouble: false,
  };
}

function* VoteYes(s: State): Steps<State> {
  for (const node of s.alive)
    if (!s.no.has(node) && isUndecided(s, node)) yield { ...s, yes: s.yes.with(node) };
}

function* VoteNo(s: State): Steps<State> {
  for (const node of s.alive)
    if (!s.yes.has(node) && isUndecided(s, node))
      yield { ...s, no: s.no.with(node), aborted: s.aborted.with(node), trouble: true };
}

function* Fail(s: State): Steps<State> {
  for (const node of s.alive) yield { ...s, alive: s.alive.without(node), trouble: true };
}

function* SendCommit(s: State, params: Params): Steps<State> {
  if (s.goCommit.isEmpty() && s.goAbort.isEmpty() && nodes(params).isSubsetOf(s.yes))
    yield { ...s, goCommit: nodes(params) };
}

function* SendAbort(s: State, params: Params): Steps<State> {
  if (
    s.goCommit.isEmpty() &&
    s.goAbort.isEmpty() &&
    nodes(params).some((node) => s.no.has(node) || !s.alive.has(node))
  )
    yield { ...s, goAbort: nodes(params) };
}

function* Commit(s: State): Steps<State> {
  for (const node of s.alive)
    if (s.goCommit.has(node)) yield { ...s, committed: s.committed.with(node) };
}

function* Abort(s: State): Steps<State> {
  for (const node of s.alive)
    if (s.goAbort.has(node)) yield { ...s, aborted: s.aborted.with(node) };
}

function Consistent(s: State): boolean {
  return s.committed.isEmpty() || s.aborted.isEmpty();
}

function CommitIsUnanimous(s: State, params: Params): boolean {
  return s.committed.isEmpty() || nodes(params).isSubsetOf(s.yes);
}

function AbortHasCause(s: State): boolean {
  return s.aborted.isEmpty() || s.trouble;
}

/** Two-phase commit among nodes that may fail. */
export default defineModel<State, Params>({
  name: "TwoPhaseCommit",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { VoteYes, VoteNo, Fail, SendCommit, SendAbort, Commit, Abort },
  properties: { Consistent, CommitIsUnanimous, AbortHasCause },
});
