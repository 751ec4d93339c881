import { defineModel, eachOf, type MapOf, range, type SetOf, type Steps } from "stdform";

interface Params {
  /** The number of resource managers. */
  readonly n: number;
}

type Manager = number;
type Stage = "working" | "prepared" | "committed" | "aborted";

interface State {
  readonly stage: MapOf<Manager, Stage>;
}

function managers({ n }: Params): SetOf<Manager> {
  return range(1, n);
}

function* init(params: Params): Steps<State> {
  yield { stage: managers(params).toMap((): Stage => "working") };
}

function* Prepare(s: State, m: Manager): Steps<State> {
  if (s.stage.get(m) === "working") yield { stage: s.stage.with(m, "prepared") };
}

/** A manager may commit once all have prepared. */
function* Commit(s: State, m: Manager): Steps<State> {
  const isReady = s.stage.every((stage) => stage === "prepared" || stage === "committed");
  if (s.stage.get(m) === "prepared" && isReady) yield { stage: s.stage.with(m, "committed") };
}

/** A manager may abort while none has committed. */
function* Abort(s: State, m: Manager): Steps<State> {
  if (s.stage.every((stage) => stage !== "committed")) yield { stage: s.stage.with(m, "aborted") };
}

/** No manager has committed while another has aborted. */
function AllOrNothing(s: State): boolean {
  return !(s.stage.some((one) => one === "committed") && s.stage.some((one) => one === "aborted"));
}

/** What a commit protocol must do, with no word of how: Gray and Lamport's transaction commit. */
export default defineModel<State, Params>({
  name: "Transaction",
  parameters: { n: 3 },
  assumptions: { someManager: ({ n }) => n >= 1 },
  init,
  rules: {
    Prepare: eachOf(managers, Prepare),
    Commit: eachOf(managers, Commit),
    Abort: eachOf(managers, Abort),
  },
  properties: { AllOrNothing },
});
