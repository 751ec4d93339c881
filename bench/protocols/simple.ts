import { defineModel, type MapOf, range, type SetOf, type Steps } from "stdform";

interface Params {
  /** The processes are 0 to `n - 1`, in a ring. */
  readonly n: number;
}

type Step = "write" | "read" | "done";

interface State {
  readonly pc: MapOf<number, Step>;
  readonly x: MapOf<number, number>;
  readonly y: MapOf<number, number>;
}

function processes({ n }: Params): SetOf<number> {
  return range(0, n - 1);
}

function left(i: number, { n }: Params): number {
  return (i + n - 1) % n;
}

function* init(params: Params): Steps<State> {
  const zeros = processes(params).toMap(() => 0);
  yield { pc: processes(params).toMap((): Step => "write"), x: zeros, y: zeros };
}

function* Write(s: State, params: Params): Steps<State> {
  for (const i of processes(params))
    if (s.pc.get(i) === "write") yield { ...s, pc: s.pc.with(i, "read"), x: s.x.with(i, 1) };
}

function* Read(s: State, params: Params): Steps<State> {
  for (const i of processes(params))
    if (s.pc.get(i) === "read")
      yield { ...s, pc: s.pc.with(i, "done"), y: s.y.with(i, s.x.get(left(i, params))) };
}

function SomeoneSawOne(s: State): boolean {
  return s.pc.some((pc) => pc !== "done") || s.y.some((y) => y === 1);
}

/** Each process writes 1, and then reads its neighbour. */
export default defineModel<State, Params>({
  name: "Simple",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Write, Read },
  properties: { SomeoneSawOne },
});
