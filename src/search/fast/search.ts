import type { ModelIR } from "../../compiler/ir/model.js";
import { countsByRule } from "../../graph/action.js";
import { Disagreement } from "./disagreement.js";
import { EdgeList } from "../../graph/edges.js";
import type { Instance } from "../../graph/instance.js";
import { needsEdges } from "../../graph/liveness/temporal.js";
import type { SearchResult } from "../../graph/trace.js";
import type { RunControl } from "../../support/control.js";
import { Machine, type LoadedModel } from "../plain/reference.js";
import { decideCompiledRuns } from "./endless.js";
import { Program } from "./program.js";
import { Traversal } from "./traversal.js";

/** As the plain `search`, on code compiled from the model's IR. */
export async function searchFast(
  model: LoadedModel,
  ir: ModelIR,
  instance: Instance,
  control: RunControl = {},
): Promise<SearchResult> {
  const machine = new Machine(model, instance);
  const edges = needsEdges(machine) ? new EdgeList() : null;
  const run = new Traversal(new Program(ir, instance), machine, { edges, states: false }, control);
  await run.run();
  const { table, counts, depth, board } = run;
  const graph = edges?.arrays(run.initialStates);
  const outcomes = board.outcomes((name) => (graph ? decideCompiledRuns(run, graph, name) : {}));
  if (outcomes.obstacle instanceof Disagreement) throw outcomes.obstacle;
  return {
    states: table.size,
    transitions: counts.reduce((sum, count) => sum + count, 0),
    depth,
    rules: countsByRule(instance.rules, machine.actions, counts),
    constrained: board.constrained,
    ...outcomes,
  };
}
