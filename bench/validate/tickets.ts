import { defineModel, setOf, type SetOf, type Steps } from "stdform";

interface State {
  readonly count: number;
  readonly open: SetOf<string>;
  readonly last: { readonly id: string; readonly desk: number };
}

function* Open(s: State): Steps<State> {
  const id = `ticket-${s.count}`;
  if (s.open.isEmpty())
    for (const desk of [1, 2, 3]) yield { count: s.count + 1, open: setOf(id), last: { id, desk } };
}

function* Close(s: State): Steps<State> {
  for (const id of s.open) yield { ...s, count: s.count + 1, open: s.open.without(id) };
}

/** No state of a run repeats, and nor does any of its values. */
export default defineModel<State>({
  name: "Tickets",
  *init() {
    yield { count: 0, open: setOf(), last: { id: "", desk: 1 } };
  },
  rules: { Open, Close },
  properties: { OneOpen: (s) => s.open.size <= 1 },
});
