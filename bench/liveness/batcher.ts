import { alwaysEventually, defineModel, type Steps } from "stdform";

interface Params {
  capacity: number;
  timeout: number;
}
interface State {
  phase: "collecting" | "writing" | "syncing";
  buffered: number;
  /** The ticks since the batch was opened. */
  age: number;
}

function* init(): Steps<State> {
  yield { phase: "collecting", buffered: 0, age: 0 };
}

function* Append(s: State, p: Params): Steps<State> {
  if (s.phase === "collecting" && s.buffered < p.capacity) yield { ...s, buffered: s.buffered + 1 };
}

function* Tick(s: State, p: Params): Steps<State> {
  if (s.phase === "collecting" && s.age < p.timeout) yield { ...s, age: s.age + 1 };
}

function* Close(s: State, p: Params): Steps<State> {
  if (s.phase === "collecting" && (s.buffered >= p.capacity || s.age >= p.timeout))
    yield { ...s, phase: "writing" };
}

function* Write(s: State): Steps<State> {
  if (s.phase === "writing")
    yield s.buffered > 0 ? { ...s, buffered: s.buffered - 1 } : { ...s, phase: "syncing" };
}

function* Sync(s: State): Steps<State> {
  if (s.phase === "syncing") yield { ...s, phase: "collecting", age: 0 };
}

/** A log writer that flushes its buffer when that is full or old. */
export default defineModel<State, Params>({
  name: "Batcher",
  parameters: { capacity: 3, timeout: 2 },
  init,
  rules: { Append, Tick, Close, Write, Sync },
  properties: {
    KeepsSyncing: alwaysEventually((s) => s.phase === "syncing", {
      fair: ["Tick", "Close", "Write"],
    }),
  },
});
