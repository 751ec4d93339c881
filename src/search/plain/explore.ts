/** Breadth-first search of a model run as JavaScript: the reference for every other tool. */
import { type EdgeArrays, EdgeList, NO_PARENT, OUTSIDE } from "../../graph/edges.js";
import type { StateGraph } from "../../graph/graph.js";
import type { Instance, State } from "../../graph/instance.js";
import { decideRuns, needsEdges, type RunSource } from "../../graph/liveness/temporal.js";
import type { SearchResult, Violation } from "../../graph/trace.js";
import { formatCount, type RunControl, stateLimitError } from "../../support/control.js";
import { nothingInConstraint, NoVerdictError } from "../../support/errors.js";
import { inSlices } from "../../support/slices.js";
import type { LoadedModel } from "./load/model.js";
import { Machine } from "./machine.js";
import { StateStore } from "./state-store.js";
import { stuckTest } from "./stuck.js";

class Search {
  readonly store: StateStore;
  readonly counts: number[];
  initialStates = 0;
  depth = 1;
  violation: Violation | null = null;
  constrained = false;
  private head = 0;
  /** The number of the first state of the deepest level so far. */
  private deepest = 0;
  private readonly ids: Int32Array;
  private readonly enabled: boolean[] = [];
  private readonly isEnabled = (rule: number): boolean => this.enabled[rule];
  private readonly stuck: ReturnType<typeof stuckTest>;

  constructor(
    readonly machine: Machine,
    private readonly edges: EdgeList | null,
    private readonly control: RunControl,
  ) {
    this.store = new StateStore(machine);
    this.counts = machine.instance.rules.map(() => 0);
    this.ids = new Int32Array(machine.fields.length);
    this.stuck = stuckTest(machine);
  }

  get transitions(): number {
    return this.counts.reduce((sum, count) => sum + count, 0);
  }

  async run(): Promise<void> {
    for (const state of this.machine.initialStates()) {
      this.ids.set(this.machine.idsOf(state));
      this.arrive(NO_PARENT, 0);
    }
    this.initialStates = this.store.size;
    if (this.initialStates === 0 && !this.violation) throw nothingInConstraint();
    const status = (): { states: number; line: string } => ({
      states: this.store.size,
      line: `${formatCount(this.store.size)} states, depth ${this.depth}`,
    });
    await inSlices(this.machine, () => this.expandNext(), status, this.control);
  }

  private expandNext(): boolean {
    if (this.violation || this.head === this.store.size) return false;
    const source = this.head++;
    const state = this.store.state(source);
    const targets: number[] = [];
    let rule = 0;
    const visit = (): void => void targets.push(this.arrive(source, rule));
    for (; rule < this.counts.length && !this.violation; rule++) {
      this.machine.expand(rule, state, this.ids, visit);
      this.enabled[rule] = targets.length > 0;
      if (targets.length > 0) this.addEdges(rule, targets.splice(0));
    }
    this.edges?.endState();
    const property = this.violation ? null : this.stuck(state, this.isEnabled);
    if (property !== null)
      this.violation = { property, trace: this.store.pathTo(source), loop: null };
    return true;
  }

  private addEdges(rule: number, targets: number[]): void {
    for (const target of targets.length > 1 ? new Set(targets) : targets) {
      if (target !== OUTSIDE) this.counts[rule]++;
      this.edges?.add(rule, target);
    }
  }

  /** Takes in the state in `ids`, and gives its number. */
  private arrive(parent: number, rule: number): number {
    const { machine, store, ids } = this;
    let index = OUTSIDE;
    if (machine.model.definition.constraint && !machine.inConstraint(machine.decode(ids, 0))) {
      this.constrained = true;
    } else {
      const fresh = store.size;
      index = store.add(ids, parent, rule);
      if (index < fresh) return index;
      if (parent >= this.deepest) {
        this.depth++;
        this.deepest = index;
      }
    }
    if (!this.violation) this.checkInvariants(parent, rule);
    const { maxStates = Infinity } = this.control;
    if (store.size > maxStates && !this.violation) throw stateLimitError(maxStates);
    return index;
  }

  private checkInvariants(parent: number, rule: number): void {
    const { machine } = this;
    if (machine.properties.length === 0) return;
    const state = machine.decode(this.ids, 0);
    const property = machine.brokenInvariant(state);
    if (property === null) return;
    const trace =
      parent === NO_PARENT
        ? [{ rule: null, state }]
        : [...this.store.pathTo(parent), { rule: machine.instance.rules[rule], state }];
    this.violation = { property, trace, loop: null };
  }
}

function runSource(machine: Machine, store: StateStore, graph: EdgeArrays): RunSource {
  return {
    graph,
    tests(index, property) {
      const [name] = machine.properties[index];
      const testOf =
        (predicate: typeof property.goal) =>
        (state: number): boolean =>
          machine.holds(name, predicate, store.state(state));
      const trigger = property.kind === "leadsTo" ? testOf(property.trigger) : undefined;
      return { goal: testOf(property.goal), trigger };
    },
    pathTo: (state) => store.pathTo(state),
    follow(trace, edge) {
      const numberOf = (state: State): number =>
        machine.inConstraint(state) ? store.find(state) : OUTSIDE;
      const rule = machine.instance.rules[graph.rule[edge]];
      // Under the view, the stored state only stands for the one that this step really gives.
      const state = machine
        .successorsBy(graph.rule[edge], trace[trace.length - 1].state)
        .find((next) => numberOf(next) === graph.target[edge]);
      if (state) return { rule, state };
      const cause = machine.instance.view
        ? "the view is not sound"
        : "it reads more than the state";
      throw new NoVerdictError(`${rule} did not take a step again when asked to: ${cause}`);
    },
  };
}

/** The graph of a search that came to its end. */
function graphOf(run: Search, edges: EdgeList): StateGraph {
  const { store, initialStates, transitions, machine } = run;
  edges.dropExits();
  return {
    states: store.size,
    initialStates,
    transitions,
    rules: machine.instance.rules,
    find: (state) => store.find(state),
    state: (index) => store.state(index),
    firstEdge: (index) => edges.first[index],
    edgeRule: (edge) => edges.rule[edge],
    edgeTarget: (edge) => edges.target[edge],
    pathTo: (index) => store.pathTo(index),
  };
}

export interface SearchControl extends RunControl {
  /** Takes the whole graph, unless a state that breaks a property ends the search first. */
  readonly onGraph?: (graph: StateGraph) => void;
}

/** Checks the instance's properties, and stops at the first that fails. */
export async function search(
  model: LoadedModel,
  instance: Instance,
  control: SearchControl = {},
): Promise<SearchResult> {
  const machine = new Machine(model, instance);
  const edges = control.onGraph || needsEdges(machine) ? new EdgeList() : null;
  const run = new Search(machine, edges, control);
  await run.run();
  const { store, transitions, depth, counts, constrained, violation } = run;
  const rules = Object.fromEntries(instance.rules.map((rule, index) => [rule, counts[index]]));
  const result = { states: store.size, transitions, depth, rules, violation, constrained };
  if (!edges || violation) return result;
  const runs = decideRuns(machine, runSource(machine, store, edges.arrays(run.initialStates)));
  control.onGraph?.(graphOf(run, edges));
  return { ...result, ...runs };
}

/** The instance's whole graph, whatever its properties say. */
export async function buildGraph(
  model: LoadedModel,
  instance: Instance,
  control: RunControl = {},
): Promise<StateGraph> {
  const edges = new EdgeList();
  const run = new Search(new Machine(model, { ...instance, properties: [] }), edges, control);
  await run.run();
  return graphOf(run, edges);
}
