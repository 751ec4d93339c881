import {
  defineModel,
  eachOf,
  forAll,
  leadsTo,
  setOf,
  type MapOf,
  type SetOf,
  type Steps,
} from "stdform";

interface State {
  readonly pc: MapOf<number, "idle" | "flagged" | "waiting" | "inside">;
  readonly flag: MapOf<number, boolean>;
  readonly turn: number;
}

const processes = (): SetOf<number> => setOf(0, 1);
const other = (p: number): number => 1 - p;

function* init(): Steps<State> {
  yield { pc: processes().toMap(() => "idle"), flag: processes().toMap(() => false), turn: 0 };
}

function* Raise(s: State, p: number): Steps<State> {
  if (s.pc.get(p) === "idle")
    yield { ...s, pc: s.pc.with(p, "flagged"), flag: s.flag.with(p, true) };
}

function* Defer(s: State, p: number): Steps<State> {
  if (s.pc.get(p) === "flagged") yield { ...s, pc: s.pc.with(p, "waiting"), turn: other(p) };
}

function* Enter(s: State, p: number): Steps<State> {
  if (s.pc.get(p) === "waiting" && (!s.flag.get(other(p)) || s.turn === p))
    yield { ...s, pc: s.pc.with(p, "inside") };
}

function* Leave(s: State, p: number): Steps<State> {
  if (s.pc.get(p) === "inside")
    yield { ...s, pc: s.pc.with(p, "idle"), flag: s.flag.with(p, false) };
}

/** Peterson's lock for two processes. */
export default defineModel<State>({
  name: "Peterson",
  init,
  rules: {
    Raise: eachOf(processes, Raise),
    Defer: eachOf(processes, Defer),
    Enter: eachOf(processes, Enter),
    Leave: eachOf(processes, Leave),
  },
  properties: {
    Served: forAll(processes, (p) =>
      leadsTo(
        (s) => s.pc.get(p) === "flagged",
        (s) => s.pc.get(p) === "inside",
        { fair: ["Defer", "Enter", "Leave"] },
      ),
    ),
  },
});
