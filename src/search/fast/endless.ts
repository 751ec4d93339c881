/** The properties of whole runs, by compiled predicates. The plain run retakes each step shown. */
import { type EdgeArrays, OUTSIDE } from "../../graph/edges.js";
import type { StateTest } from "../../graph/liveness/lassos.js";
import { decideRuns, type Promised, type RunSource } from "../../graph/liveness/temporal.js";
import type { State } from "../../graph/instance.js";
import type { OfState } from "../../compiler/targets/fast/interface.js";
import { requireModelFault } from "./batch.js";
import type { Traversal } from "./traversal.js";

function testsOf(
  search: Traversal,
  index: number,
  property: Promised,
): ReturnType<RunSource["tests"]> {
  const { program, states, replay } = search;
  const { name } = program.properties[index];
  const testOf =
    (compiled: OfState<boolean>, plain: Promised["goal"]): StateTest =>
    (state) => {
      try {
        return compiled(states.page(state), states.start(state));
      } catch (error) {
        requireModelFault(error);
        return replay.fault(name, (machine) => machine.holds(name, plain, search.state(state)));
      }
    };
  const [goal, trigger] = program.run.predicates[index];
  return {
    goal: testOf(goal, property.goal),
    trigger: property.kind === "leadsTo" ? testOf(trigger, property.trigger) : undefined,
  };
}

export function decideCompiledRuns(
  search: Traversal,
  graph: EdgeArrays,
): ReturnType<typeof decideRuns> {
  const { replay } = search;
  const isOutside = (state: State): boolean => !replay.machine.inConstraint(state);
  const found = decideRuns(replay.machine, {
    graph,
    tests: (index, property) => testsOf(search, index, property),
    pathTo: (state) => replay.pathTo(state),
    follow(trace, edge) {
      const target = graph.target[edge];
      const wanted = target === OUTSIDE ? isOutside : replay.isState(target);
      return replay.step(trace, [graph.rule[edge]], wanted);
    },
  });
  return { ...found, violation: found.violation && replay.confirmed(found.violation) };
}
