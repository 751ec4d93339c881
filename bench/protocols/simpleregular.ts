import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The processes are 0 to `n - 1`, in a ring. */
  readonly n: number;
}

type Step = "start" | "finish" | "read" | "done";

interface State {
  readonly pc: MapOf<number, Step>;
  readonly x: MapOf<number, SetOf<number>>;
  readonly y: MapOf<number, number>;
}

function processes({ n }: Params): SetOf<number> {
  return range(0, n - 1);
}

function left(i: number, { n }: Params): number {
  return (i + n - 1) % n;
}

function* init(params: Params): Steps<State> {
  const all = processes(params);
  yield { pc: all.toMap((): Step => "start"), x: all.toMap(() => setOf(0)), y: all.toMap(() => 0) };
}

/** During a write, a read may see either value. */
function* Start(s: State, params: Params): Steps<State> {
  for (const i of processes(params))
    if (s.pc.get(i) === "start")
      yield { ...s, pc: s.pc.with(i, "finish"), x: s.x.with(i, setOf(0, 1)) };
}

function* Finish(s: State, params: Params): Steps<State> {
  for (const i of processes(params))
    if (s.pc.get(i) === "finish")
      yield { ...s, pc: s.pc.with(i, "read"), x: s.x.with(i, setOf(1)) };
}

function* Read(s: State, params: Params): Steps<State> {
  for (const i of processes(params))
    if (s.pc.get(i) === "read")
      for (const seen of s.x.get(left(i, params)))
        yield { ...s, pc: s.pc.with(i, "done"), y: s.y.with(i, seen) };
}

function SomeoneSawOne(s: State): boolean {
  return s.pc.some((pc) => pc !== "done") || s.y.some((y) => y === 1);
}

/** Each process writes 1 to a regular register, and then reads its neighbour. */
export default defineModel<State, Params>({
  name: "SimpleRegular",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Start, Finish, Read },
  properties: { SomeoneSawOne },
});
