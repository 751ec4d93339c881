import {
  defineModel,
  eachOf,
  forAll,
  leadsTo,
  range,
  setOf,
  type SetOf,
  type Steps,
} from "stdform";

interface Params {
  readonly n: number;
}
interface Request {
  readonly thread: number;
  readonly mode: "read" | "write";
}
interface State {
  readonly waiting: readonly Request[];
  readonly readers: SetOf<number>;
  readonly writer: number | null;
}

const threads = (params: Params): SetOf<number> => range(1, params.n);
const isWaiting = (s: State, thread: number): boolean =>
  s.waiting.some((request) => request.thread === thread);
const holds = (s: State, thread: number): boolean => s.readers.has(thread) || s.writer === thread;

function* init(): Steps<State> {
  yield { waiting: [], readers: setOf(), writer: null };
}

function* Ask(s: State, thread: number): Steps<State> {
  if (isWaiting(s, thread) || holds(s, thread)) return;
  yield { ...s, waiting: [...s.waiting, { thread, mode: "read" }] };
  yield { ...s, waiting: [...s.waiting, { thread, mode: "write" }] };
}

function* Admit(s: State): Steps<State> {
  if (s.waiting.length === 0 || s.writer !== null) return;
  const { thread, mode } = s.waiting[0];
  const waiting = s.waiting.slice(1);
  if (mode === "read") yield { ...s, waiting, readers: s.readers.with(thread) };
  else if (s.readers.isEmpty()) yield { ...s, waiting, writer: thread };
}

function* Release(s: State, thread: number): Steps<State> {
  if (s.writer === thread) yield { ...s, writer: null };
  else if (s.readers.has(thread)) yield { ...s, readers: s.readers.without(thread) };
}

/** A lock for readers and writers that admits them in the order of their requests. */
export default defineModel<State, Params>({
  name: "ReadersWriters",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Ask: eachOf(threads, Ask), Admit, Release: eachOf(threads, Release) },
  properties: {
    NoStarvation: forAll(threads, (thread) =>
      leadsTo(
        (s) => isWaiting(s, thread),
        (s) => holds(s, thread),
        { fair: ["Admit", "Release"] },
      ),
    ),
  },
});
