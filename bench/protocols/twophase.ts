import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The resource managers are 1 to `n`. */
  readonly n: number;
}

type Phase = "working" | "prepared" | "committed" | "aborted";

type Message =
  | { readonly kind: "prepared"; readonly rm: number }
  | { readonly kind: "commit" }
  | { readonly kind: "abort" };

interface State {
  readonly phase: MapOf<number, Phase>;
  readonly manager: "open" | "committing" | "aborting";
  readonly ready: SetOf<number>;
  readonly messages: SetOf<Message>;
}

function managers(params: Params): SetOf<number> {
  return range(1, params.n);
}

function* init(params: Params): Steps<State> {
  yield {
    phase: managers(params).toMap((): Phase => "working"),
    manager: "open",
    ready: setOf(),
    messages: setOf(),
  };
}

function* HearPrepared(s: State): Steps<State> {
  if (s.manager === "open")
    for (const message of s.messages)
      if (message.kind === "prepared") yield { ...s, ready: s.ready.with(message.rm) };
}

function* Commit(s: State, params: Params): Steps<State> {
  if (s.manager === "open" && s.ready === managers(params))
    yield { ...s, manager: "committing", messages: s.messages.with({ kind: "commit" }) };
}

function* Abort(s: State): Steps<State> {
  if (s.manager === "open")
    yield { ...s, manager: "aborting", messages: s.messages.with({ kind: "abort" }) };
}

function* Prepare(s: State, params: Params): Steps<State> {
  for (const rm of managers(params))
    if (s.phase.get(rm) === "working")
      yield {
        ...s,
        phase: s.phase.with(rm, "prepared"),
        messages: s.messages.with({ kind: "prepared", rm }),
      };
}

function* GiveUp(s: State, params: Params): Steps<State> {
  for (const rm of managers(params))
    if (s.phase.get(rm) === "working") yield { ...s, phase: s.phase.with(rm, "aborted") };
}

function* HearCommit(s: State, params: Params): Steps<State> {
  if (s.messages.has({ kind: "commit" }))
    for (const rm of managers(params)) yield { ...s, phase: s.phase.with(rm, "committed") };
}

function* HearAbort(s: State, params: Params): Steps<State> {
  if (s.messages.has({ kind: "abort" }))
    for (const rm of managers(params)) yield { ...s, phase: s.phase.with(rm, "aborted") };
}

function Consistent(s: State): boolean {
  return !(s.phase.some((p) => p === "committed") && s.phase.some((p) => p === "aborted"));
}

/** Two-phase commit, with a transaction manager and a set of messages. */
export default defineModel<State, Params>({
  name: "TwoPhase",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { HearPrepared, Commit, Abort, Prepare, GiveUp, HearCommit, HearAbort },
  properties: { Consistent },
});
