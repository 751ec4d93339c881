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
interface State {
  readonly isFree: boolean;
  readonly waiting: SetOf<number>;
  readonly inside: SetOf<number>;
}

const clients = (params: Params): SetOf<number> => range(1, params.n);

function* init(): Steps<State> {
  yield { isFree: true, waiting: setOf(), inside: setOf() };
}

function* Ask(s: State, c: number): Steps<State> {
  if (!s.waiting.has(c) && !s.inside.has(c)) yield { ...s, waiting: s.waiting.with(c) };
}

function* Enter(s: State, c: number): Steps<State> {
  if (s.waiting.has(c) && s.isFree)
    yield { isFree: false, waiting: s.waiting.without(c), inside: s.inside.with(c) };
}

function* Leave(s: State, c: number): Steps<State> {
  if (s.inside.has(c)) yield { ...s, isFree: true, inside: s.inside.without(c) };
}

/** A binary semaphore with no queue: only strong fairness serves everyone. */
export default defineModel<State, Params>({
  name: "Semaphore",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: {
    Ask: eachOf(clients, Ask),
    Enter: eachOf(clients, Enter),
    Leave: eachOf(clients, Leave),
  },
  properties: {
    Served: forAll(clients, (c) =>
      leadsTo(
        (s) => s.waiting.has(c),
        (s) => s.inside.has(c),
        { fair: ["Leave"], strong: ["Enter"] },
      ),
    ),
  },
});
