import { defineModel, eachOf, eventuallyAlways, update, type Steps } from "stdform";

interface Params {
  replicas: string[];
  writes: number;
}
interface State {
  /** The primary's version. */
  version: number;
  applied: Record<string, number>;
}

const replicas = (p: Params): string[] => p.replicas;

function* init(p: Params): Steps<State> {
  yield { version: 0, applied: Object.fromEntries(p.replicas.map((replica) => [replica, 0])) };
}

function* Write(s: State, p: Params): Steps<State> {
  if (s.version < p.writes) yield { ...s, version: s.version + 1 };
}

function* Pull(s: State, replica: string): Steps<State> {
  if (s.applied[replica]! < s.version)
    yield update(s, (d) => {
      d.applied[replica]! += 1;
    });
}

/** Replicas pull a primary's writes one at a time, and agree with it once the writes stop. */
export default defineModel<State, Params>({
  name: "Replicas",
  parameters: { replicas: ["eu", "us"], writes: 2 },
  init,
  rules: { Write, Pull: eachOf(replicas, Pull) },
  properties: {
    Converges: eventuallyAlways(
      (s, p) => p.replicas.every((replica) => s.applied[replica] === s.version),
      { fair: ["Pull"] },
    ),
  },
});
