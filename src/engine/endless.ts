/** The properties of whole runs, as src/explore/temporal.ts decides them, by compiled predicates. */
import type { EdgeArrays } from "../explore/edges.js";
import { findCycle, findFairRun, type Lasso } from "../explore/liveness.js";
import { findEndlessViolation } from "../explore/temporal.js";
import type { Violation } from "../explore/trace.js";
import { requireModelFault } from "./batch.js";
import type { Traversal } from "./traversal.js";

function findUnmetRun(search: Traversal, graph: EdgeArrays, property: number): Lasso | null {
  const { program, states, replay } = search;
  const definition = program.properties[property];
  if (!("fair" in definition)) return null;
  const [goal, trigger] = program.run.predicates[property];
  const unmet = new Uint8Array(graph.states);
  const starts: number[] = [];
  try {
    for (let index = 0; index < graph.states; index++) {
      const [page, at] = [states.page(index), states.start(index)];
      const owed = trigger ? trigger(page, at) : index < graph.initialStates;
      if (goal(page, at)) continue;
      unmet[index] = 1;
      if (owed) starts.push(index);
    }
  } catch (error) {
    requireModelFault(error);
    const plain = { state: search.state.bind(search), pathTo: replay.pathTo.bind(replay) };
    replay.fault(definition.name, (machine) => findEndlessViolation(machine, graph, plain));
  }
  const fair = definition.fair.map((rule) => program.instance.rules.indexOf(rule));
  return findFairRun(graph, starts, (index) => unmet[index] === 1, fair);
}

function replayed(search: Traversal, graph: EdgeArrays, lasso: Lasso, property: string): Violation {
  const { replay } = search;
  const trace = replay.pathTo(lasso.start);
  const to = trace.length - 1 + lasso.stem.length;
  for (const edge of [...lasso.stem, ...lasso.loop])
    trace.push(replay.step(trace, [graph.rule[edge]], replay.isState(graph.target[edge])));
  const rule = lasso.loop.length > 0 ? (trace.pop()?.rule ?? null) : null;
  return replay.confirmed({ property, trace, loop: { to, rule } });
}

/** An endless run that breaks one of the instance's properties. */
export function findEndlessRun(search: Traversal, graph: EdgeArrays): Violation | null {
  for (const [index, { name, kind }] of search.program.properties.entries()) {
    const lasso = kind === "terminates" ? findCycle(graph) : findUnmetRun(search, graph, index);
    if (lasso) return replayed(search, graph, lasso, name);
  }
  return null;
}
