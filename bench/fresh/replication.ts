import { defineModel, type MapOf, range, setOf, type SetOf, type Steps } from "stdform";

interface Params {
  readonly replicas: number;
  readonly versions: number;
}

type Message =
  | { readonly type: "update"; readonly version: number }
  | { readonly type: "ack"; readonly from: number; readonly version: number };

interface State {
  readonly written: number;
  readonly committed: number;
  readonly stored: MapOf<number, number>;
  /** How far the primary knows each replica to be. */
  readonly matched: MapOf<number, number>;
  readonly sent: SetOf<Message>;
}

function* init({ replicas }: Params): Steps<State> {
  const zeros = range(1, replicas).toMap(() => 0);
  yield { written: 0, committed: 0, stored: zeros, matched: zeros, sent: setOf() };
}

function* Write(s: State, { versions }: Params): Steps<State> {
  const version = s.written + 1;
  if (version <= versions)
    yield { ...s, written: version, sent: s.sent.with({ type: "update", version }) };
}

function* Store(s: State, { replicas }: Params): Steps<State> {
  for (const { type, version } of s.sent)
    for (const from of range(1, replicas))
      if (type === "update" && version > s.stored.get(from))
        yield {
          ...s,
          stored: s.stored.with(from, version),
          sent: s.sent.with({ type: "ack", from, version }),
        };
}

function* Note(s: State): Steps<State> {
  for (const message of s.sent)
    if (message.type === "ack")
      yield {
        ...s,
        matched: s.matched.with(
          message.from,
          Math.max(message.version, s.matched.get(message.from)),
        ),
      };
}

function* Commit(s: State, { replicas }: Params): Steps<State> {
  for (const version of range(s.committed + 1, s.written))
    if (2 * s.matched.count((known) => known >= version) > replicas)
      yield { ...s, committed: version };
}

function Durable(s: State, { replicas }: Params): boolean {
  return 2 * s.stored.count((version) => version >= s.committed) > replicas;
}

/** A primary commits a version once a majority has stored it. */
export default defineModel<State, Params>({
  name: "Replication",
  parameters: { replicas: 3, versions: 2 },
  assumptions: { some: ({ replicas, versions }) => replicas >= 1 && versions >= 1 },
  init,
  rules: { Write, Store, Note, Commit },
  properties: { Durable },
});
