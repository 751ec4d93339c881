import { defineModel, range, type Steps } from "stdform";

interface Params {
  readonly size: number;
}

interface Station {
  readonly hasToken: boolean;
  readonly isSending: boolean;
}

interface State {
  readonly stations: readonly Station[];
  /** Whether the token is on the wire that leads to each station. */
  readonly wires: readonly boolean[];
}

function* init({ size }: Params): Steps<State> {
  yield {
    stations: Array.from({ length: size }, () => ({ hasToken: false, isSending: false })),
    wires: Array.from({ length: size }, (_, i) => i === 0),
  };
}

function* Take(s: State, { size }: Params): Steps<State> {
  for (const i of range(0, size - 1))
    if (s.wires[i])
      yield {
        stations: s.stations.with(i, { ...s.stations[i], hasToken: true }),
        wires: s.wires.with(i, false),
      };
}

function* Toggle(s: State, { size }: Params): Steps<State> {
  for (const i of range(0, size - 1)) {
    const { hasToken, isSending } = s.stations[i];
    if (hasToken || isSending)
      yield { ...s, stations: s.stations.with(i, { hasToken, isSending: !isSending }) };
  }
}

function* Forward(s: State, { size }: Params): Steps<State> {
  for (const i of range(0, size - 1))
    if (s.stations[i].hasToken && !s.stations[i].isSending)
      yield {
        stations: s.stations.with(i, { hasToken: false, isSending: false }),
        wires: s.wires.with((i + 1) % size, true),
      };
}

/** Stations that send only with the token. */
export default defineModel<State, Params>({
  name: "TokenRing",
  parameters: { size: 3 },
  assumptions: { some: ({ size }) => size >= 1 },
  init,
  rules: { Take, Toggle, Forward },
  properties: { OneSender: (s) => s.stations.filter(({ isSending }) => isSending).length <= 1 },
});
