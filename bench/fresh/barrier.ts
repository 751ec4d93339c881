import { defineModel, type MapOf, range, type Steps } from "stdform";

interface Params {
  readonly n: number;
}

type Place = "working" | "waiting" | "past";

interface State {
  readonly place: MapOf<number, Place>;
  /** The threads that have yet to arrive. */
  readonly missing: number;
  readonly isOpen: boolean;
}

function* init({ n }: Params): Steps<State> {
  yield { place: range(1, n).toMap((): Place => "working"), missing: n, isOpen: false };
}

function* Arrive(s: State, { n }: Params): Steps<State> {
  for (const t of range(1, n))
    if (s.place.get(t) === "working")
      yield {
        place: s.place.with(t, "waiting"),
        missing: s.missing - 1,
        isOpen: s.isOpen || s.missing === 1,
      };
}

function* Pass(s: State, { n }: Params): Steps<State> {
  for (const t of range(1, n))
    if (s.isOpen && s.place.get(t) === "waiting") yield { ...s, place: s.place.with(t, "past") };
}

function* Reset(s: State, params: Params): Steps<State> {
  if (s.place.every((place) => place === "past")) yield* init(params);
}

function Together(s: State): boolean {
  return (
    !s.place.some((place) => place === "past") || !s.place.some((place) => place === "working")
  );
}

/** A barrier that counts down. */
export default defineModel<State, Params>({
  name: "Barrier",
  parameters: { n: 3 },
  assumptions: { some: ({ n }) => n >= 1 },
  init,
  rules: { Arrive, Pass, Reset },
  properties: { Together },
});
