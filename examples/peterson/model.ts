import { deadlockFree, defineModel, leadsTo, type MapOf, setOf, type Steps } from "stdform";

type Process = number;
type Place = "idle" | "flagged" | "waiting" | "critical";

interface State {
  /** Where each process is in its program. */
  readonly place: MapOf<Process, Place>;
  /** Whether a process wants the lock. */
  readonly flag: MapOf<Process, boolean>;
  /** Who goes first if both want it. */
  readonly turn: Process;
}

const PROCESSES = setOf(0, 1);

function other(p: Process): Process {
  return 1 - p;
}

function* init(): Steps<State> {
  for (const turn of PROCESSES)
    yield { place: PROCESSES.toMap((): Place => "idle"), flag: PROCESSES.toMap(() => false), turn };
}

/** A process asks for the lock. It need never do so, so this rule is not fair. */
function* Request(s: State): Steps<State> {
  for (const p of PROCESSES)
    if (s.place.get(p) === "idle")
      yield { ...s, place: s.place.with(p, "flagged"), flag: s.flag.with(p, true) };
}

/** It lets the other go first. */
function* GiveWay(s: State): Steps<State> {
  for (const p of PROCESSES)
    if (s.place.get(p) === "flagged")
      yield { ...s, place: s.place.with(p, "waiting"), turn: other(p) };
}

/** It enters when the other does not want the lock, or has given way since. */
function* Enter(s: State): Steps<State> {
  for (const p of PROCESSES)
    if (s.place.get(p) === "waiting" && (!s.flag.get(other(p)) || s.turn === p))
      yield { ...s, place: s.place.with(p, "critical") };
}

/** It releases the lock. */
function* Leave(s: State): Steps<State> {
  for (const p of PROCESSES)
    if (s.place.get(p) === "critical")
      yield { ...s, place: s.place.with(p, "idle"), flag: s.flag.with(p, false) };
}

/** The two are never both in the critical section. */
function MutualExclusion(s: State): boolean {
  return !(s.place.get(0) === "critical" && s.place.get(1) === "critical");
}

/** A process that is not idle has its flag up. */
function FlagIsUp(s: State): boolean {
  return PROCESSES.every((p) => s.place.get(p) === "idle" || s.flag.get(p));
}

/** While one process is in the critical section and the other waits, it is the first one's turn. */
function TurnIsKept(s: State): boolean {
  return PROCESSES.every(
    (p) => s.place.get(p) !== "critical" || s.place.get(other(p)) !== "waiting" || s.turn === p,
  );
}

/** If process 0 asks for the lock, it gets it. */
const FirstIsServed = leadsTo(
  (s: State) => s.flag.get(0),
  (s: State) => s.place.get(0) === "critical",
  { fair: ["GiveWay", "Enter", "Leave"] },
);

/** If process 1 asks for the lock, it gets it. */
const SecondIsServed = leadsTo(
  (s: State) => s.flag.get(1),
  (s: State) => s.place.get(1) === "critical",
  { fair: ["GiveWay", "Enter", "Leave"] },
);

/** Peterson's lock for two processes. */
export default defineModel<State>({
  name: "Peterson",
  init,
  rules: { Request, GiveWay, Enter, Leave },
  properties: { MutualExclusion, NoDeadlock: deadlockFree(), FirstIsServed, SecondIsServed },
  lemmas: { FlagIsUp, TurnIsKept },
});
