import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  /** The values are 1 to `values`. */
  readonly values: number;
}

interface State {
  readonly chosen: SetOf<number>;
}

function allValues(params: Params): SetOf<number> {
  return range(1, params.values);
}

function* init(): Steps<State> {
  yield { chosen: setOf() };
}

function* Choose(s: State, params: Params): Steps<State> {
  if (s.chosen.isEmpty())
    for (const value of allValues(params)) yield { chosen: s.chosen.with(value) };
}

function AtMostOne(s: State): boolean {
  return s.chosen.size <= 1;
}

/** Consensus at its most abstract: a value is chosen, once. */
export default defineModel<State, Params>({
  name: "Choice",
  parameters: { values: 2 },
  assumptions: { sizes: ({ values }) => values >= 1 },
  init,
  rules: { Choose },
  properties: { AtMostOne },
});
