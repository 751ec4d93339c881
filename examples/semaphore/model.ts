import {
  alwaysEventually,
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
  /** The number of processes. */
  readonly n: number;
}

type Process = number;

interface State {
  readonly permits: number;
  readonly waiting: SetOf<Process>;
  readonly inside: SetOf<Process>;
}

function processes({ n }: Params): SetOf<Process> {
  return range(1, n);
}

function* init(): Steps<State> {
  yield { permits: 1, waiting: setOf(), inside: setOf() };
}

/** A process asks for the lock. */
function* Ask(s: State, p: Process): Steps<State> {
  if (!s.waiting.has(p) && !s.inside.has(p)) yield { ...s, waiting: s.waiting.with(p) };
}

/** Any waiting process may take a free permit. */
function* Enter(s: State, p: Process): Steps<State> {
  if (s.waiting.has(p) && s.permits > 0)
    yield { permits: s.permits - 1, waiting: s.waiting.without(p), inside: s.inside.with(p) };
}

/** It gives the permit back. */
function* Leave(s: State, p: Process): Steps<State> {
  if (s.inside.has(p)) yield { ...s, permits: s.permits + 1, inside: s.inside.without(p) };
}

/** A lock made of a semaphore, which keeps no queue. */
export default defineModel<State, Params>({
  name: "Semaphore",
  parameters: { n: 2 },
  assumptions: { someProcess: ({ n }) => n >= 1 },
  init,
  rules: {
    Ask: eachOf(processes, Ask),
    Enter: eachOf(processes, Enter),
    Leave: eachOf(processes, Leave),
  },
  properties: {
    OneInside: (s) => s.inside.size <= 1,
    Busy: alwaysEventually((s) => !s.inside.isEmpty(), {
      fair: ["Ask", "Enter", "Leave"],
      rank: (s) => (s.waiting.isEmpty() ? 1 : 0),
    }),
    /** False on purpose: while others take turns, a process is not enabled all the time. */
    ServedIfWeak: forAll(processes, (p) =>
      leadsTo(
        (s) => s.waiting.has(p),
        (s) => s.inside.has(p),
        { fair: ["Enter", "Leave"] },
      ),
    ),
    /** It is enabled again and again, though: each time that the rank is 0. */
    ServedIfStrong: forAll(processes, (p) =>
      leadsTo(
        (s) => s.waiting.has(p),
        (s) => s.inside.has(p),
        { fair: ["Leave"], strong: ["Enter"], rank: (s) => s.inside.size },
      ),
    ),
  },
  lemmas: { PermitIsSomewhere: (s) => s.permits >= 0 && s.permits + s.inside.size === 1 },
});
