/** The planner's runs for a system that always does as it is asked, to be driven elsewhere. */
import { plural, type RunControl } from "../support/control.js";
import { inSlices, type Work } from "../support/slices.js";
import type { Planner } from "./drive/planner.js";
import type { Edge } from "./drive/step-graph.js";

/** Each run starts with the edge to its initial state. */
export async function plannedRuns(planner: Planner, control: RunControl): Promise<Edge[][]> {
  const { graph, ledger } = planner;
  const runs: Edge[][] = [];
  function* plan(): Work {
    for (const guide of planner.guides()) {
      const run: Edge[] = [];
      for (let edge; (edge = guide.next(run.at(-1)?.to ?? graph.root, () => true));) {
        guide.arrived(edge, edge.to, true);
        run.push(edge);
        yield;
      }
      if (run.length === 0) return;
      ledger.settle(run.map((edge) => ({ asked: edge, taken: edge, certain: true, obeys: true })));
      runs.push(run);
    }
  }
  const work = plan();
  await inSlices(
    graph.system,
    () => !work.next().done,
    () => ({ states: ledger.driven.size, line: plural(runs.length, "run") }),
    control,
  );
  return runs;
}
