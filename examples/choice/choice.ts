import { defineModel, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  readonly values: readonly number[];
}

interface State {
  readonly chosen: SetOf<number | null>;
}

function* init(): Steps<State> {
  yield { chosen: setOf() };
}

function* Choose(s: State, { values }: Params): Steps<State> {
  if (s.chosen.isEmpty()) for (const value of values) yield { chosen: s.chosen.with(value) };
}

/** Consensus in one step: one of the proposed values is chosen, once. */
export default defineModel<State, Params>({
  name: "Choice",
  parameters: { values: [1, 2] },
  init,
  rules: { Choose },
});
