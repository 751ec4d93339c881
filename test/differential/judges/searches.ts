/** The graphs of the tools' own searches, as `crosscheck` gets them. A throw ends such a search. */
import type { GraphSink } from "../../../src/graph/compare/difference.js";
import { streamFastGraph } from "../../../src/search/fast/source.js";
import { buildGraph } from "../../../src/search/plain/explore.js";
import { withIsabelleGraphs } from "../../../src/tools/isabelle/graph.js";
import type { Isabelle } from "../../../src/tools/isabelle/run.js";
import type { Tlc } from "../../../src/tools/tlc/find.js";
import { streamTlcGraph } from "../../../src/tools/tlc/graph.js";
import { type Behaviour, crashed, Recording } from "../behaviour.js";
import type { Job, Judge } from "./judge.js";

type Feed = (job: Job, sink: GraphSink, index: number) => Promise<unknown>;

async function recorded(jobs: readonly Job[], feed: Feed): Promise<Behaviour[]> {
  const found: Behaviour[] = [];
  for (const [index, job] of jobs.entries()) {
    const recording = new Recording();
    found.push(await feed(job, recording, index).then(() => recording.behaviour(), crashed));
  }
  return found;
}

const searching = (feed: Feed): Judge => ({
  isGraphOnly: true,
  run: (jobs) => recorded(jobs, feed),
});

export const byReferenceSearch: Judge = searching(async ({ model, instance }, sink) => {
  const graph = await buildGraph(model, instance);
  for (let from = 0; from < graph.states; from++) {
    sink.state(from, graph.state(from), from < graph.initialStates);
    for (let edge = graph.firstEdge(from); edge < graph.firstEdge(from + 1); edge++) {
      const { rule, argument } = graph.edgeLabel(edge);
      sink.edge(from, rule, graph.edgeTarget(edge), argument);
    }
  }
});

export const byFastSearch: Judge = searching((job, sink) =>
  streamFastGraph(job.ir, job.instance, job, sink),
);

/** Its graphs come through each of the two writers in turn. */
export const byTlcSearch = (tlc: Tlc, isLarge = true): Judge =>
  searching(({ ir, instance, actions }, sink) =>
    streamTlcGraph(ir, instance, { tlc, actions, isLarge: (isLarge = !isLarge) }, sink, {
      workers: 1,
    }),
  );

/** All jobs share one session, which saves Isabelle's start-up. */
export const byIsabelleSearch = (isabelle: Isabelle): Judge => ({
  isGraphOnly: true,
  run: (jobs) =>
    withIsabelleGraphs(jobs, { isabelle }, (read) =>
      recorded(jobs, (_, sink, index) => read(index, sink)),
    ),
});
