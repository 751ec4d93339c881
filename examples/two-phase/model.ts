import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

export interface Params {
  /** The number of resource managers. */
  readonly n: number;
}

type Manager = number;
type ManagerState = "working" | "prepared" | "committed" | "aborted";
type CoordinatorState = "collecting" | "decidedCommit" | "decidedAbort";

type Message =
  | { readonly kind: "Prepared"; readonly from: Manager }
  | { readonly kind: "Commit" }
  | { readonly kind: "Abort" };

export interface State {
  /** Where each resource manager stands. */
  readonly managers: MapOf<Manager, ManagerState>;
  readonly coordinator: CoordinatorState;
  /** The managers that the coordinator knows to be prepared. */
  readonly votes: SetOf<Manager>;
  /** All that was ever sent. A message may be read late, often or never. */
  readonly sent: SetOf<Message>;
}

function allManagers({ n }: Params): SetOf<Manager> {
  return range(1, n);
}

function* init(params: Params): Steps<State> {
  yield {
    managers: allManagers(params).toMap((): ManagerState => "working"),
    coordinator: "collecting",
    votes: setOf(),
    sent: setOf(),
  };
}

/** A manager promises that it can commit. */
function* Prepare(s: State, params: Params): Steps<State> {
  for (const m of allManagers(params))
    if (s.managers.get(m) === "working")
      yield {
        ...s,
        managers: s.managers.with(m, "prepared"),
        sent: s.sent.with({ kind: "Prepared", from: m }),
      };
}

/** A manager that has promised nothing gives up. */
function* GiveUp(s: State, params: Params): Steps<State> {
  for (const m of allManagers(params))
    if (s.managers.get(m) === "working") yield { ...s, managers: s.managers.with(m, "aborted") };
}

/** The coordinator reads a promise. */
function* CollectVote(s: State, params: Params): Steps<State> {
  if (s.coordinator === "collecting")
    for (const m of allManagers(params))
      if (s.sent.has({ kind: "Prepared", from: m })) yield { ...s, votes: s.votes.with(m) };
}

/** With every manager's promise, the coordinator commits. */
function* DecideCommit(s: State, params: Params): Steps<State> {
  if (s.coordinator === "collecting" && allManagers(params).isSubsetOf(s.votes))
    yield { ...s, coordinator: "decidedCommit", sent: s.sent.with({ kind: "Commit" }) };
}

/** Until it has decided, the coordinator may abort. */
function* DecideAbort(s: State): Steps<State> {
  if (s.coordinator === "collecting")
    yield { ...s, coordinator: "decidedAbort", sent: s.sent.with({ kind: "Abort" }) };
}

/** A manager learns that the transaction is committed. */
function* LearnCommit(s: State, params: Params): Steps<State> {
  if (s.sent.has({ kind: "Commit" }))
    for (const m of allManagers(params)) yield { ...s, managers: s.managers.with(m, "committed") };
}

/** A manager learns that the transaction is aborted. */
function* LearnAbort(s: State, params: Params): Steps<State> {
  if (s.sent.has({ kind: "Abort" }))
    for (const m of allManagers(params)) yield { ...s, managers: s.managers.with(m, "aborted") };
}

/** No manager has committed while another has aborted. */
function Consistent(s: State): boolean {
  return !(s.managers.some((m) => m === "committed") && s.managers.some((m) => m === "aborted"));
}

/** The coordinator counts only promises that were made. */
function VotesWereSent(s: State): boolean {
  return s.votes.every((m) => s.sent.has({ kind: "Prepared", from: m }));
}

/** A manager that has promised does not go back to work, and aborts only when it is told to. */
function PromisesAreKept(s: State): boolean {
  return s.managers.every(
    (state, m) =>
      !s.sent.has({ kind: "Prepared", from: m }) ||
      (state !== "working" && (state !== "aborted" || s.sent.has({ kind: "Abort" }))),
  );
}

/** A manager commits only when it is told to. */
function CommittedWasTold(s: State): boolean {
  return s.sent.has({ kind: "Commit" }) || s.managers.every((state) => state !== "committed");
}

/** Commit is sent only once it is decided, with every manager's promise. */
function CommitWasDecided(s: State, params: Params): boolean {
  return (
    !s.sent.has({ kind: "Commit" }) ||
    (s.coordinator === "decidedCommit" && allManagers(params).isSubsetOf(s.votes))
  );
}

/** Abort is sent only once it is decided. */
function AbortWasDecided(s: State): boolean {
  return !s.sent.has({ kind: "Abort" }) || s.coordinator === "decidedAbort";
}

/** Two-phase commit, after Gray and Lamport's "Consensus on Transaction Commit". */
export default defineModel<State, Params>({
  name: "TwoPhase",
  parameters: { n: 3 },
  assumptions: { someManager: ({ n }) => n >= 1 },
  init,
  rules: { Prepare, GiveUp, CollectVote, DecideCommit, DecideAbort, LearnCommit, LearnAbort },
  properties: { Consistent },
  lemmas: { VotesWereSent, PromisesAreKept, CommittedWasTold, CommitWasDecided, AbortWasDecided },
  instances: [{ parameters: { n: 3 } }, { parameters: { n: 5 } }],
});
