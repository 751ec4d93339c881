import { defineModel, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  readonly n: number;
}

type Pair = readonly [number, number];

interface State {
  /** The first has asked the second. */
  readonly asked: SetOf<Pair>;
  /** The first has the permission of the second. */
  readonly allowed: SetOf<Pair>;
  readonly inside: SetOf<number>;
}

function* Ask(s: State, { n }: Params): Steps<State> {
  for (const a of range(1, n))
    for (const b of range(1, n).without(a)) yield { ...s, asked: s.asked.with([a, b]) };
}

function* Allow(s: State): Steps<State> {
  for (const [a, b] of s.asked)
    if (!s.inside.has(b) && !s.allowed.has([b, a]))
      yield { ...s, asked: s.asked.without([a, b]), allowed: s.allowed.with([a, b]) };
}

function* Enter(s: State, { n }: Params): Steps<State> {
  for (const a of range(1, n))
    if (range(1, n).every((b) => a === b || s.allowed.has([a, b])))
      yield { ...s, inside: s.inside.with(a) };
}

function* Leave(s: State): Steps<State> {
  for (const a of s.inside)
    yield {
      ...s,
      inside: s.inside.without(a),
      allowed: s.allowed.filter(([holder]) => holder !== a),
    };
}

/** Mutual exclusion by asking everyone, after Ricart and Agrawala. */
export default defineModel<State, Params>({
  name: "Permissions",
  parameters: { n: 3 },
  assumptions: { some: ({ n }) => n >= 1 },
  *init() {
    yield { asked: setOf(), allowed: setOf(), inside: setOf() };
  },
  rules: { Ask, Allow, Enter, Leave },
  properties: { Exclusive: (s) => s.inside.size <= 1 },
});
