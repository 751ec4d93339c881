/** Breadth-first search of a compiled instance. It takes its steps in the order of the plain run. */
import type { OfState } from "../../compiler/targets/fast/interface.js";
import { type EdgeList, NO_PARENT, OUTSIDE } from "../../graph/edges.js";
import type { State } from "../../graph/instance.js";
import type { Violation } from "../../graph/trace.js";
import { equal } from "../../runtime/index.js";
import { formatCount, type RunControl, stateLimitError } from "../../support/control.js";
import { nothingInConstraint } from "../../support/errors.js";
import { inSlices } from "../../support/slices.js";
import { stuckTest, type Machine } from "../plain/reference.js";
import { type Batch, BEYOND, INSIDE, requireModelFault } from "./batch.js";
import { Frontier } from "./frontier.js";
import type { Program } from "./program.js";
import { Replay } from "./replay.js";
import { Rows } from "./rows.js";
import { StateTable } from "./state-table.js";

/** Beyond this many targets of one rule, repeats are found by a set. */
const SCANNED_TARGETS = 32;

/** A property that wants one of some rules enabled, unless the state has an excuse. */
interface Demand {
  readonly name: string;
  readonly isWay: readonly boolean[];
  readonly excuse: OfState<boolean> | undefined;
}

/** A broken property, before the plain run has confirmed it. */
interface Finding {
  readonly property: string;
  readonly source: number;
  /** The step from `source` that breaks an invariant; null if `source` is stuck. */
  readonly step: { readonly rule: number; readonly state: State } | null;
}

export interface Keeping {
  readonly edges: EdgeList | null;
  /** Whether, under a view, a state is kept beside its view after it was expanded. */
  readonly states: boolean;
}

function demandsOf({ properties, instance, run }: Program): Demand[] {
  return properties.flatMap((property, index) => {
    if (property.kind !== "terminates" && property.kind !== "deadlockFree") return [];
    const ignored = property.kind === "terminates" ? property.ignoring : [];
    const isWay = instance.rules.map((rule) => !ignored.includes(rule));
    return [{ name: property.name, isWay, excuse: run.predicates[index].at(0) }];
  });
}

export class Traversal {
  readonly table: StateTable;
  readonly states: Rows;
  readonly replay: Replay;
  readonly counts: Float64Array;
  initialStates = 0;
  depth = 1;
  constrained = false;
  private finding: Finding | null = null;
  private head = 0;
  /** The number of the first state of the deepest level so far. */
  private deepest = 0;
  private readonly frontier: Frontier;
  private batch: Batch;
  private readonly demands: readonly Demand[];
  private readonly maxStates: number;
  private readonly targets = new Int32Array(SCANNED_TARGETS);
  private prefetched = 0;

  constructor(
    readonly program: Program,
    machine: Machine,
    private readonly keeping: Keeping,
    private readonly control: RunControl,
  ) {
    this.table = new StateTable(program.run.keyWidth);
    this.states = program.run.view ? new Rows(program.out.width) : this.table.keys;
    this.replay = new Replay(machine, program, this.table);
    this.counts = new Float64Array(program.instance.rules.length);
    this.frontier = new Frontier(program, this.states, control.workers);
    this.batch = this.frontier.start();
    this.demands = demandsOf(program);
    this.maxStates = control.maxStates ?? Infinity;
  }

  /** Goes on until the graph is complete, or a state breaks a property. */
  async run(): Promise<Violation | null> {
    const { batch, table, replay } = this;
    if (batch.failedRule >= 0) replay.fault("init", () => {});
    for (let step = 0; step < batch.ends[0]; step++) this.arrive(NO_PARENT, step);
    this.initialStates = table.size;
    if (this.initialStates === 0 && !this.finding) throw nothingInConstraint();
    const status = (): { states: number; line: string } => ({
      states: table.size,
      line:
        `${formatCount(table.size)} states, depth ${this.depth}, ` +
        `${formatCount(table.size - this.head)} waiting`,
    });
    const whereabouts = (): string => "the fast engine; --engine plain names the rule and state";
    try {
      await inSlices({ whereabouts }, () => this.expandSome(), status, this.control);
    } finally {
      await this.frontier.close();
    }
    return this.finding && this.violationOf(this.finding);
  }

  state(index: number): State {
    return this.program.state(this.states.page(index), this.states.start(index));
  }

  private expandSome(): boolean {
    const { table, states } = this;
    if (this.finding || this.head === table.size) return false;
    if (states !== table.keys && !this.keeping.states) states.releaseBefore(this.head);
    const batch = (this.batch = this.frontier.next(this.head));
    this.prefetched ^= table.prefetch(batch.hashes, batch.ends[batch.sources - 1]);
    for (let i = 0; i < batch.sources && !this.finding; i++) {
      const failedRule = i === batch.sources - 1 ? batch.failedRule : -1;
      this.takeSteps(this.head++, i === 0 ? 0 : batch.ends[i - 1], batch.ends[i], failedRule);
    }
    return true;
  }

  /** As in the plain run, a rule that breaks an invariant is finished, and no other is begun. */
  private takeSteps(source: number, first: number, end: number, failedRule: number): void {
    const { rules } = this.batch;
    let step = first;
    while (step < end && !this.finding) step = this.takeRule(source, step, end);
    if (failedRule >= 0 && (!this.finding || rules[step - 1] === failedRule))
      this.replay.fault(`rule ${this.program.instance.rules[failedRule]}`, (machine) =>
        machine.successorsBy(failedRule, this.state(source)),
      );
    this.keeping.edges?.endState();
    for (let i = 0; i < this.demands.length && !this.finding; i++) {
      const { name, isWay, excuse } = this.demands[i];
      for (step = first; step < end && !isWay[rules[step]];) step++;
      if (step === end && !(excuse && this.isExcused(excuse, source)))
        this.finding = { property: name, source, step: null };
    }
  }

  /** Takes the steps of one rule, from `first` on, and gives the step after them. */
  private takeRule(source: number, first: number, end: number): number {
    const { targets } = this;
    const { rules } = this.batch;
    const rule = rules[first];
    let scanned = 0;
    let others: Set<number> | null = null;
    let step = first;
    for (; step < end && rules[step] === rule; step++) {
      const target = this.arrive(source, step);
      let place = 0;
      while (place < scanned && targets[place] !== target) place++;
      if (place < scanned) continue;
      if (scanned < targets.length) targets[scanned++] = target;
      else if ((others ??= new Set()).size === others.add(target).size) continue;
      if (target !== OUTSIDE) this.counts[rule]++;
      this.keeping.edges?.add(rule, target);
    }
    return step;
  }

  /** Takes in the state that a step of the batch leads to, and gives its number. */
  private arrive(parent: number, step: number): number {
    const { batch, table, states } = this;
    let index = OUTSIDE;
    if (batch.places[step] === INSIDE) {
      const fresh = table.size;
      index = table.add(batch.keys, step * table.keys.width, batch.hashes[step], parent);
      if (index < fresh) return index;
      if (states !== table.keys) states.append(batch.states, step * states.width);
      if (parent >= this.deepest) {
        this.depth++;
        this.deepest = index;
      }
    } else if (batch.places[step] === BEYOND) this.constrained = true;
    else this.explainKeyFault(step);
    if (!this.finding) this.checkInvariants(parent, step);
    if (table.size > this.maxStates && !this.finding) throw stateLimitError(this.maxStates);
    return index;
  }

  private stepState(step: number): State {
    return this.program.state(this.batch.states, step * this.states.width);
  }

  private explainKeyFault(step: number): never {
    const state = this.stepState(step);
    return this.replay.fault(
      "the constraint or the view",
      (machine) => machine.inConstraint(state) && machine.instance.view && machine.view(state),
    );
  }

  private checkInvariants(source: number, step: number): void {
    const { run, properties } = this.program;
    let broken: number;
    try {
      broken = run.brokenInvariant(this.batch.states, step * this.states.width);
    } catch (error) {
      requireModelFault(error);
      return this.explainInvariantFault(step);
    }
    if (broken < 0) return;
    const last = { rule: this.batch.rules[step], state: this.stepState(step) };
    this.finding = { property: properties[broken].name, source, step: last };
  }

  private explainInvariantFault(step: number): never {
    const state = this.stepState(step);
    return this.replay.fault("an invariant", (machine) => machine.brokenInvariant(state));
  }

  private isExcused(excuse: OfState<boolean>, index: number): boolean {
    try {
      return excuse(this.states.page(index), this.states.start(index));
    } catch (error) {
      requireModelFault(error);
      return this.explainExcuseFault(this.state(index));
    }
  }

  private explainExcuseFault(state: State): never {
    return this.replay.fault("a property", (machine) =>
      stuckTest(machine)(state, (rule) => machine.successorsBy(rule, state).length > 0),
    );
  }

  private violationOf({ property, source, step }: Finding): Violation {
    const { replay } = this;
    const trace = replay.pathTo(source);
    if (step) trace.push(replay.step(trace, [step.rule], (state) => equal(state, step.state)));
    return replay.confirmed({ property, trace, loop: null });
  }
}
