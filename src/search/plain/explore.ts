/** Breadth-first search of a model run as JavaScript: the reference for every other tool. */
import { type EdgeArrays, EdgeList, NO_PARENT, OUTSIDE } from "../../graph/edges.js";
import type { StateGraph } from "../../graph/graph.js";
import type { Instance, State } from "../../graph/instance.js";
import { decideRuns, needsEdges, type SearchedGraph } from "../../graph/liveness/temporal.js";
import { Scoreboard } from "../../graph/scoreboard.js";
import { Targets } from "../../graph/targets.js";
import type { SearchResult, Trace } from "../../graph/trace.js";
import { countsByRule } from "../../graph/action.js";
import { predicatesOf } from "../../properties/core.js";
import { formatCount, type RunControl, stateLimitError } from "../../support/control.js";
import {
  nothingInConstraint,
  ModelError,
  NoVerdictError,
  OverflowError,
} from "../../support/errors.js";
import { inSlices } from "../../support/slices.js";
import { isConstrained, type LoadedModel } from "./load/model.js";
import { TransitionSystem } from "./transition-system.js";
import { checkRanks, type RankControl } from "./ranks/check.js";
import { RefinementCheck } from "./refinement.js";
import { Safety } from "./safety.js";
import { StateStore } from "./state-store.js";
import { type StuckTest, stuckTest } from "./deadlock.js";

class Search {
  readonly store: StateStore;
  readonly board: Scoreboard;
  /** The number of transitions of each action. */
  readonly counts: number[];
  initialStates = 0;
  depth = 1;
  private head = 0;
  private readonly targets = new Targets();
  private findingsBeforeAction = Infinity;
  /** The state that is being expanded. */
  private source: State | null = null;
  /** The number of the first state of the deepest level so far. */
  private deepest = 0;
  /** The first integer overflow. The search stops at `end`, the first state of the next level. */
  private overflow: { readonly error: OverflowError; readonly end: number } | null = null;
  private readonly enabled: boolean[] = [];
  private readonly isEnabled = (action: number): boolean => this.enabled[action];
  private readonly isOpen = (name: string): boolean => this.board.isOpen(name);
  private readonly stuck: StuckTest;
  private readonly safety: Safety;

  constructor(
    readonly system: TransitionSystem,
    private readonly edges: EdgeList | null,
    private readonly control: SearchControl,
  ) {
    this.store = new StateStore(system);
    this.board = new Scoreboard(system.instance, system.cases, control);
    this.counts = system.actions.map(() => 0);
    this.stuck = stuckTest(system);
    this.safety = new Safety(system);
  }

  async run(): Promise<void> {
    const status = (): { states: number; line: string } => ({
      states: this.store.size,
      line: `${formatCount(this.store.size)} states, depth ${this.depth}`,
    });
    try {
      for (const state of this.system.initialStates())
        this.visit(this.system.idsOf(state), NO_PARENT, 0);
      this.initialStates = this.store.size;
      if (this.initialStates === 0 && !this.board.isOver) throw nothingInConstraint();
      await inSlices(this.system, () => this.expandNext(), status, this.control);
    } catch (error) {
      // Rethrow if the failing action also produced a finding, since its run could not be replayed.
      if (error instanceof ModelError && this.board.findings > this.findingsBeforeAction)
        throw error;
      this.board.stopAt(error);
    }
  }

  private expandNext(): boolean {
    const { board, store } = this;
    if (!board.isOver && this.head === this.overflow?.end) throw this.overflow.error;
    if (board.isOver || this.head === store.size) return false;
    board.requireWithinLimits(store.size, this.depth);
    if (store.size - this.head > (this.control.maxWaiting ?? Infinity))
      throw stateLimitError(store.size);
    const source = this.head++;
    const state = (this.source = store.state(source));
    for (let action = 0; action < this.counts.length && !board.isOver; action++) {
      this.findingsBeforeAction = board.findings;
      this.enabled[action] = this.expand(source, state, action);
      this.findingsBeforeAction = Infinity;
    }
    this.edges?.endState();
    for (;;) {
      const property = this.stuck(state, this.isEnabled, this.isOpen);
      if (property === null) return true;
      board.break(property, () => ({ property, trace: store.pathTo(source), loop: null }));
    }
  }

  /** Takes one action's steps, and gives whether it is enabled. An overflow counts as enabled. */
  private expand(source: number, state: State, action: number): boolean {
    const { targets } = this;
    targets.clear();
    try {
      this.system.expand(action, state, (ids) => {
        const target = this.visit(ids, source, action);
        if (!targets.add(target)) return;
        if (target !== OUTSIDE) this.counts[action]++;
        this.edges?.add(action, target);
      });
      return !targets.isEmpty;
    } catch (error) {
      if (!(error instanceof OverflowError)) throw error;
      this.overflow ??= { error, end: source < this.deepest ? this.deepest : this.store.size };
      return true;
    }
  }

  /** Visits the state with these ids, and gives its number. */
  private visit(ids: readonly number[], parent: number, action: number): number {
    const { system, store, board } = this;
    const fresh = store.size;
    let index = OUTSIDE;
    if (!isConstrained(system.model) || system.inConstraint(system.decode(ids), this.source))
      index = store.add(ids, parent, action);
    else if (!board.constrained) board.cut(this.runTo(parent, action, system.decode(ids)));
    if (index === fresh && parent >= this.deepest) {
      this.depth++;
      this.deepest = index;
    }
    const isNew = index === fresh || index === OUTSIDE;
    if (isNew ? system.cases.length > 0 : this.safety.ofSteps.length > 0)
      this.checkProperties(system.decode(ids), parent, action, isNew);
    const { maxStates = Infinity } = this.control;
    if (store.size > maxStates && !board.isOver) throw stateLimitError(maxStates);
    return index;
  }

  private runTo(parent: number, action: number, state: State): () => Trace {
    return () =>
      parent === NO_PARENT
        ? [{ rule: null, state }]
        : [...this.store.pathTo(parent), { ...this.system.actions[action], state }];
  }

  private checkProperties(state: State, parent: number, action: number, isNew: boolean): void {
    const { system, board, safety } = this;
    const run = this.runTo(parent, action, state);
    for (const one of isNew ? safety.all : safety.ofSteps)
      if (board.isOpen(one.name) && !safety.keeps(one, this.source, state))
        board.break(one.name, () => safety.violation(one, run()));
    if (!isNew || board.isOver) return;
    for (const one of board.sought)
      if (system.holds(one.name, one.goal, state)) board.reach(one, run);
  }
}

function runSource(system: TransitionSystem, store: StateStore, graph: EdgeArrays): SearchedGraph {
  return {
    graph,
    test(one, part) {
      const predicate = predicatesOf(one)[part];
      return (state) => system.holds(one.name, predicate, store.state(state));
    },
    abstraction: (one) => new RefinementCheck(system, one),
    state: (index) => store.state(index),
    pathTo: (state) => store.pathTo(state),
    follow(trace, edge) {
      const numberOf = (state: State): number =>
        system.inConstraint(state, trace.at(-1)?.state) ? store.find(state) : OUTSIDE;
      const { rule } = system.actions[graph.rule[edge]];
      // Under the view the stored state is only a representative, so the step is taken again.
      const isTarget = (state: State): boolean => numberOf(state) === graph.target[edge];
      const step = system.extension(trace, isTarget, [graph.rule[edge]]);
      if (step) return step;
      const cause = system.instance.view ? "the view is not sound" : "it reads more than the state";
      throw new NoVerdictError(`${rule} did not take a step again when asked to: ${cause}`);
    },
  };
}

/** The graph of a completed search. */
function graphOf({ store, initialStates, system }: Search, edges: EdgeList): StateGraph {
  edges.dropExits();
  return {
    states: store.size,
    initialStates,
    transitions: edges.size,
    rules: system.instance.rules,
    find: (state) => store.find(state),
    state: (index) => store.state(index),
    firstEdge: (index) => edges.first[index],
    edgeLabel: (edge) => system.actions[edges.rule[edge]],
    edgeTarget: (edge) => edges.target[edge],
    pathTo: (index) => store.pathTo(index),
  };
}

export interface SearchControl extends RankControl {
  /** If the frontier has more states than this, the search ends as it does at `maxStates`. */
  readonly maxWaiting?: number;
  /** Receives the whole graph, unless the search ends early after a violation. */
  readonly onGraph?: (graph: StateGraph) => void;
}

/** Checks the instance's properties, and goes on until each has a verdict. */
export async function search(
  model: LoadedModel,
  instance: Instance,
  control: SearchControl = {},
): Promise<SearchResult> {
  const system = new TransitionSystem(model, instance);
  const edges = control.onGraph || needsEdges(system) ? new EdgeList() : null;
  const run = new Search(system, edges, control);
  await run.run();
  const { store, depth, counts, board } = run;
  const isComplete = !board.isOver;
  const source = edges && runSource(system, store, edges.arrays(run.initialStates));
  const outcomes = board.outcomes((name) => (source ? decideRuns(system, source, name) : {}));
  const ranks =
    source && checkRanks(system, { ...outcomes, states: store.size }, () => source, control);
  if (edges && isComplete) control.onGraph?.(graphOf(run, edges));
  return {
    states: store.size,
    transitions: counts.reduce((sum, count) => sum + count, 0),
    depth,
    rules: countsByRule(instance.rules, system.actions, counts),
    constrained: board.constrained,
    ...outcomes,
    ...ranks,
  };
}

/** Builds the instance's whole graph, and checks no property. */
export async function buildGraph(
  model: LoadedModel,
  instance: Instance,
  control: RunControl = {},
): Promise<StateGraph> {
  const edges = new EdgeList();
  const system = new TransitionSystem(model, { ...instance, properties: [] });
  const run = new Search(system, edges, control);
  await run.run();
  return graphOf(run, edges);
}
