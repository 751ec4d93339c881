/** The generated theories, run state by state. One session serves all jobs. */
import { readFileSync } from "node:fs";
import { searchFiles } from "../../../src/compiler/targets/isabelle/graph-theory.js";
import type { GraphSink } from "../../../src/graph/compare/difference.js";
import type { State } from "../../../src/graph/instance.js";
import { type GraphReader, withIsabelleGraphs } from "../../../src/tools/isabelle/graph.js";
import type { Isabelle } from "../../../src/tools/isabelle/run.js";
import { keyOf, START } from "../bare/walk.js";
import { type Behaviour, crashed, Recording, UNDEFINED } from "../behaviour.js";
import type { Job, Judge } from "./judge.js";
import { BREAKING, DEFINED, INITIALLY, withProbes } from "./probes.js";

const SEARCH = searchFiles().map(({ path, text }) => ({
  path,
  text: text + readFileSync(new URL("search.ML", import.meta.url), "utf8"),
}));

/** The models of one session need different names. */
function probed(job: Job, index: number): Job {
  const ir = { ...withProbes(job.ir), name: `Job${index}` };
  const [rules, properties] = [ir.rules, ir.properties].map((all) => all.map(({ name }) => name));
  return { ...job, ir, instance: { ...job.instance, rules, properties } };
}

async function behaviourOf(index: number, read: GraphReader): Promise<Behaviour> {
  const recording = new Recording();
  const keys = new Map<string, bigint | number>();
  const sink: GraphSink = {
    state(key, state: State, initial) {
      keys.set(keyOf(state), key);
      recording.state(key, state, initial);
    },
    edge(from, rule, to, argument) {
      if (rule.startsWith(BREAKING)) recording.breach(rule.slice(BREAKING.length), from, to);
      else recording.edge(from, rule, to, argument);
    },
  };
  for (const { property, state } of (await read(index, sink)).broken) {
    const key = keys.get(keyOf(state)) as number;
    if (property === DEFINED) recording.fail(key, UNDEFINED);
    else if (!property.startsWith(INITIALLY)) recording.breach(property, key);
    else recording.breach(property.slice(INITIALLY.length), START, key);
  }
  return recording.behaviour();
}

export function byIsabelle(isabelle: Isabelle): Judge {
  const run = (jobs: readonly Job[]): Promise<Behaviour[]> =>
    withIsabelleGraphs(
      jobs.map(probed),
      { isabelle, search: SEARCH },
      (read) => Promise.all(jobs.map((_, index) => behaviourOf(index, read).catch(crashed))),
      { maxStates: Math.max(...jobs.map(({ limit }) => limit)) },
    );
  /** One theory that fails ends the session, so halving finds which. */
  const sifted = (jobs: readonly Job[]): Promise<Behaviour[]> =>
    run(jobs).catch(async (error) => {
      if (jobs.length === 1) return [crashed(error)];
      const half = jobs.length >> 1;
      return [...(await sifted(jobs.slice(0, half))), ...(await sifted(jobs.slice(half)))];
    });
  return { run: async (jobs) => (jobs.length > 0 ? sifted(jobs) : []) };
}
