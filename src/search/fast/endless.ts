/** The properties of whole runs, by compiled predicates. The plain run retakes each step shown. */
import { type EdgeArrays, OUTSIDE } from "../../graph/edges.js";
import type { Case, State } from "../../graph/instance.js";
import type { StateTest } from "../../graph/liveness/lassos.js";
import {
  decideRuns,
  type Promised,
  type RunSource,
  type RunVerdict,
} from "../../graph/liveness/temporal.js";
import { requireModelFault } from "./batch.js";
import type { Traversal } from "./traversal.js";

function testsOf(search: Traversal, one: Case<Promised>): ReturnType<RunSource["tests"]> {
  const { states, replay, inspector } = search;
  const { name, property } = one;
  const testOf = (part: number, plain: Promised["goal"]): StateTest => {
    const compiled = inspector.testOf(one, part);
    return (state) => {
      try {
        return compiled(states.page(state), states.start(state));
      } catch (error) {
        requireModelFault(error);
        return replay.fault(name, (machine) => machine.holds(name, plain, search.state(state)));
      }
    };
  };
  return {
    goal: testOf(0, property.goal),
    trigger: property.kind === "leadsTo" ? testOf(1, property.trigger) : undefined,
  };
}

export function decideCompiledRuns(search: Traversal, graph: EdgeArrays, name: string): RunVerdict {
  const { replay } = search;
  const isOutside = (state: State): boolean => !replay.machine.inConstraint(state);
  const source: RunSource = {
    graph,
    tests: (one) => testsOf(search, one),
    pathTo: (state) => replay.pathTo(state),
    follow(trace, edge) {
      const target = graph.target[edge];
      const wanted = target === OUTSIDE ? isOutside : replay.isState(target);
      return replay.step(trace, [graph.rule[edge]], wanted);
    },
  };
  const found = decideRuns(replay.machine, source, name);
  return found.violation ? { violation: replay.confirmed(found.violation) } : found;
}
