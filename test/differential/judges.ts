/** Compares the graph of a model, run as JavaScript, with the graph that each other tool finds. */
import type { Action } from "../../src/graph/action.js";
import { compareGraphs } from "../../src/graph/compare/compare.js";
import type { GraphSink } from "../../src/graph/compare/difference.js";
import type { Instance } from "../../src/graph/instance.js";
import { showValue } from "../../src/runtime/show.js";
import { streamFastGraph } from "../../src/search/fast/graph.js";
import { buildGraph } from "../../src/search/plain/explore.js";
import { actionsOf } from "../../src/search/plain/load/expansion.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { messageOf } from "../../src/support/errors.js";
import { withIsabelleGraphs } from "../../src/tools/isabelle/graph.js";
import type { Isabelle } from "../../src/tools/isabelle/run.js";
import type { Tlc } from "../../src/tools/tlc/find.js";
import { streamTlcGraph } from "../../src/tools/tlc/graph.js";
import type { Sample } from "./sieve.js";

interface Case extends Sample {
  readonly instance: Instance;
  readonly actions: readonly Action[];
}

/** Gives a line for each way in which a tool disagrees on the samples, or fails to answer. */
export type Judge = (samples: readonly Sample[]) => Promise<string[]>;

function withDefaults(sample: Sample): Case {
  const instance = resolveInstance(sample.model);
  return { ...sample, instance, actions: actionsOf(sample.model, instance) };
}

async function disagreements(
  { file, model, instance }: Case,
  feed: (sink: GraphSink) => Promise<unknown>,
): Promise<string[]> {
  try {
    const { differences } = await compareGraphs(await buildGraph(model, instance, {}), feed, {});
    return differences.map(({ kind, rule, onlyIn, fields }) => {
      const values = fields.map(
        (f) => `${f.field} is ${showValue(f.explorer)} in JavaScript, not ${showValue(f.other)}`,
      );
      return `${file}: ${rule ?? kind} only in ${onlyIn}; ${values.join("; ")}`;
    });
  } catch (error) {
    return [`${file}: ${messageOf(error)}`];
  }
}

function oneByOne(judge: (given: Case) => Promise<string[]>): Judge {
  return async (samples) => {
    const found: string[] = [];
    for (const sample of samples) found.push(...(await judge(withDefaults(sample))));
    return found;
  };
}

/** Its graphs come through each of the two writers in turn. */
export const byTlc = (tlc: Tlc, isLarge = true): Judge =>
  oneByOne((given) =>
    disagreements(given, (sink) =>
      streamTlcGraph(
        given.ir,
        given.instance,
        { tlc, actions: given.actions, isLarge: (isLarge = !isLarge) },
        sink,
        {
          workers: 1,
        },
      ),
    ),
  );

export const byFastEngine: Judge = oneByOne((given) =>
  disagreements(given, (sink) => streamFastGraph(given.ir, given.instance, given, sink)),
);

/** All samples share one session, which saves Isabelle's start-up. */
export const byIsabelle =
  (isabelle: Isabelle): Judge =>
  (samples) => {
    const cases = samples.map(withDefaults);
    return withIsabelleGraphs(cases, { isabelle }, async (read) => {
      const found: string[] = [];
      for (const [job, given] of cases.entries())
        found.push(...(await disagreements(given, (sink) => read(job, sink))));
      return found;
    }).catch((error) => [messageOf(error)]);
  };
