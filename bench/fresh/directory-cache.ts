import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  readonly caches: number;
}

interface Line {
  readonly mode: "invalid" | "shared" | "modified";
  readonly isWaiting: boolean;
}

type Message =
  | { readonly kind: "grantShared"; readonly to: number }
  | { readonly kind: "grantModified"; readonly to: number }
  | { readonly kind: "writeBack"; readonly from: number };

interface State {
  readonly lines: MapOf<number, Line>;
  readonly sharers: SetOf<number>;
  readonly owner: number | null;
  readonly network: SetOf<Message>;
}

function* init({ caches }: Params): Steps<State> {
  const lines = range(1, caches).toMap((): Line => ({ mode: "invalid", isWaiting: false }));
  yield { lines, sharers: setOf(), owner: null, network: setOf() };
}

function* Miss(s: State): Steps<State> {
  for (const [c, line] of s.lines)
    if (line.mode === "invalid")
      yield { ...s, lines: s.lines.with(c, { ...line, isWaiting: true }) };
}

function* Serve(s: State): Steps<State> {
  if (s.owner !== null) return;
  for (const [to, line] of s.lines) {
    if (!line.isWaiting || s.sharers.has(to)) continue;
    yield {
      ...s,
      sharers: s.sharers.with(to),
      network: s.network.with({ kind: "grantShared", to }),
    };
    if (s.sharers.isEmpty())
      yield { ...s, owner: to, network: s.network.with({ kind: "grantModified", to }) };
  }
}

function* Evict(s: State): Steps<State> {
  for (const [from, line] of s.lines)
    if (line.mode !== "invalid")
      yield {
        ...s,
        lines: s.lines.with(from, { ...line, mode: "invalid" }),
        network: s.network.with({ kind: "writeBack", from }),
      };
}

function* Deliver(s: State): Steps<State> {
  for (const message of s.network) {
    const network = s.network.without(message);
    if (message.kind === "writeBack")
      yield {
        ...s,
        network,
        sharers: s.sharers.without(message.from),
        owner: s.owner === message.from ? null : s.owner,
      };
    else {
      const mode = message.kind === "grantShared" ? "shared" : "modified";
      yield { ...s, network, lines: s.lines.with(message.to, { mode, isWaiting: false }) };
    }
  }
}

function SingleWriter(s: State): boolean {
  return s.lines.every(
    (a, i) => a.mode !== "modified" || s.lines.every((b, j) => i === j || b.mode === "invalid"),
  );
}

/** Caches that a directory keeps coherent. */
export default defineModel<State, Params>({
  name: "DirectoryCache",
  parameters: { caches: 2 },
  assumptions: { some: ({ caches }) => caches >= 1 },
  init,
  rules: { Miss, Serve, Evict, Deliver },
  properties: { SingleWriter },
});
