import { defineModel, leadsTo, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  readonly n: number;
}
interface State {
  readonly active: SetOf<number>;
  readonly black: SetOf<number>;
  /** The node that has the token. */
  readonly token: number;
  readonly isTokenBlack: boolean;
}

const nodes = (params: Params): SetOf<number> => range(0, params.n - 1);

function* init(params: Params): Steps<State> {
  for (const active of nodes(params).subsets())
    yield { active, black: setOf(), token: 0, isTokenBlack: true };
}

/** Node 0 starts another round, unless the last one was conclusive. */
function* Probe(s: State, params: Params): Steps<State> {
  if (s.token === 0 && (s.isTokenBlack || s.black.has(0)))
    yield { ...s, token: params.n - 1, isTokenBlack: false, black: s.black.without(0) };
}

function* Pass(s: State): Steps<State> {
  if (s.token !== 0 && !s.active.has(s.token))
    yield {
      ...s,
      token: s.token - 1,
      isTokenBlack: s.isTokenBlack || s.black.has(s.token),
      black: s.black.without(s.token),
    };
}

function* Wake(s: State, params: Params): Steps<State> {
  for (const from of s.active)
    for (const to of nodes(params).without(from))
      yield { ...s, active: s.active.with(to), black: to > from ? s.black.with(from) : s.black };
}

function* Rest(s: State): Steps<State> {
  for (const node of s.active) yield { ...s, active: s.active.without(node) };
}

const isDetected = (s: State): boolean =>
  s.token === 0 && !s.isTokenBlack && !s.black.has(0) && !s.active.has(0);

/** Dijkstra, Feijen and van Gasteren's detection of termination on a ring. */
export default defineModel<State, Params>({
  name: "Detection",
  parameters: { n: 3 },
  assumptions: { sizes: ({ n }) => n >= 1 },
  init,
  rules: { Probe, Pass, Wake, Rest },
  properties: {
    Detected: leadsTo((s) => s.active.isEmpty(), isDetected, { fair: ["Probe", "Pass"] }),
  },
});
