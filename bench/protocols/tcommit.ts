import { defineModel, type MapOf, range, type SetOf, type Steps } from "stdform";

interface Params {
  /** The resource managers are 1 to `n`. */
  readonly n: number;
}

type Phase = "working" | "prepared" | "committed" | "aborted";

interface State {
  readonly phase: MapOf<number, Phase>;
}

function managers(params: Params): SetOf<number> {
  return range(1, params.n);
}

function* init(params: Params): Steps<State> {
  yield { phase: managers(params).toMap((): Phase => "working") };
}

function* Prepare(s: State, params: Params): Steps<State> {
  for (const rm of managers(params))
    if (s.phase.get(rm) === "working") yield { phase: s.phase.with(rm, "prepared") };
}

function* Commit(s: State, params: Params): Steps<State> {
  if (s.phase.every((p) => p === "prepared" || p === "committed"))
    for (const rm of managers(params))
      if (s.phase.get(rm) === "prepared") yield { phase: s.phase.with(rm, "committed") };
}

function* Abort(s: State, params: Params): Steps<State> {
  if (s.phase.every((p) => p !== "committed"))
    for (const rm of managers(params))
      if (s.phase.get(rm) !== "aborted") yield { phase: s.phase.with(rm, "aborted") };
}

function Consistent(s: State): boolean {
  return !(s.phase.some((p) => p === "committed") && s.phase.some((p) => p === "aborted"));
}

/** Transaction commit, with no messages. */
export default defineModel<State, Params>({
  name: "TCommit",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Prepare, Commit, Abort },
  properties: { Consistent },
});
