/**
 * Checks liveness on the graph of a finished WebAssembly search. Each counterexample (a lasso) is
 * confirmed by running the model as JavaScript.
 */
import type { PropertyDef } from "../../compiler/ir/model.js";
import { type EdgeArrays, OUTSIDE } from "../../graph/edges.js";
import type { Case, State } from "../../graph/instance.js";
import type { StateTest } from "../../graph/liveness/lassos.js";
import { decideRuns, type SearchedGraph, type RunVerdict } from "../../graph/liveness/temporal.js";
import { needsGraph, predicatesOf } from "../../properties/core.js";
import { formatCount } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { MAX_WORDS } from "../../support/shared-words.js";
import { RefinementCheck } from "../plain/reference.js";
import { requireModelFault } from "./errors.js";
import type { TableEdges } from "./table-edges.js";
import type { Traversal } from "./traversal.js";

function testOf(search: Traversal, one: Case, part: number): StateTest {
  const { store, replay, checker } = search;
  const compiled = checker.testOf(one, part);
  return (state) => {
    const at = store.fetch(state);
    try {
      return compiled(store.sources.words, at);
    } catch (error) {
      requireModelFault(error);
      return replay.fault(one.name, (system) =>
        system.holds(one.name, predicatesOf(one)[part], store.state(state)),
      );
    }
  };
}

function sourceOf(search: Traversal, graph: EdgeArrays): SearchedGraph {
  const { replay } = search;
  return {
    graph,
    test: (one, part) => testOf(search, one, part),
    abstraction: (one) => new RefinementCheck(replay.system, one),
    state: (index) => search.store.state(index),
    pathTo: (state) => replay.pathTo(state),
    follow(trace, edge) {
      const target = graph.target[edge];
      const isOutside = (state: State): boolean =>
        !replay.system.inConstraint(state, trace.at(-1)?.state);
      const wanted = target === OUTSIDE ? isOutside : replay.isState(target, trace);
      return replay.step(trace, [graph.rule[edge]], wanted);
    },
  };
}

/** A graph of up to this size is loaded for liveness checking, whatever the memory budget. */
const SMALL_GRAPH_BYTES = 64 << 20;
const MEGABYTE = 2 ** 20;

function graphOf({ store, initialStates }: Traversal, name: string): EdgeArrays {
  const { disk, table, budget, known } = store;
  if (!disk?.edges) return (table.edges as TableEdges).arrays(initialStates);
  const { bytes, size } = disk.edges;
  if (size <= MAX_WORDS && bytes <= Math.max(budget.graph, SMALL_GRAPH_BYTES))
    return disk.edges.arrays(initialStates);
  const obstacle =
    size > MAX_WORDS
      ? `where it can have only ${formatCount(MAX_WORDS)} edges;`
      : `which takes ${formatCount(Math.ceil(bytes / MEGABYTE))} MB; give --memory three times that, or`;
  throw new NoVerdictError(
    `all ${formatCount(known.size)} states were searched, but ${name} needs their graph in ` +
      `memory, ${obstacle} leave it out with --properties`,
  );
}

/** Loads the graph of a finished search, once. `name` is what needs it, for a message. */
export type GraphLoader = (name: string) => SearchedGraph;

export function graphLoader(search: Traversal): GraphLoader {
  let source: SearchedGraph | undefined;
  return (name) => (source ??= sourceOf(search, graphOf(search, name)));
}

/** Gives a function that checks a liveness property on the graph of a finished search. */
export function livenessChecker(
  search: Traversal,
  load: GraphLoader,
): (name: string) => RunVerdict {
  const { store, replay } = search;
  return (name) => {
    const property = store.program.properties.find((one) => one.name === name) as PropertyDef;
    if (!store.table.edges || !needsGraph(property)) return {};
    const allEnd = (store.disk ?? store.table).edges?.allRunsEnd && !search.board.constrained;
    if (property.form === "progress" && allEnd) return {};
    const found = decideRuns(replay.system, load(name), name);
    return found.violation ? { violation: replay.confirmed(found.violation) } : found;
  };
}
