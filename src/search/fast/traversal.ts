/** Breadth-first search of a compiled instance. It takes its steps in the order of the plain run. */
import { type EdgeList, NO_PARENT, OUTSIDE } from "../../graph/edges.js";
import { showAction } from "../../graph/action.js";
import type { State } from "../../graph/instance.js";
import { Scoreboard } from "../../graph/scoreboard.js";
import { formatCount, type RunControl, stateLimitError } from "../../support/control.js";
import { nothingInConstraint } from "../../support/errors.js";
import { inSlices } from "../../support/slices.js";
import type { Machine } from "../plain/reference.js";
import { type Batch, BEYOND, INSIDE } from "./batch.js";
import { Disagreement } from "./disagreement.js";
import { Frontier } from "./frontier.js";
import { Inspector } from "./inspector.js";
import type { Program } from "./program.js";
import { Replay } from "./replay.js";
import { Rows } from "./rows.js";
import { StateTable } from "./state-table.js";

/** Beyond this many targets of one action, repeats are found by a set. */
const SCANNED_TARGETS = 32;

export interface Keeping {
  readonly edges: EdgeList | null;
  /** Whether, under a view, a state is kept beside its view after it was expanded. */
  readonly states: boolean;
}

export class Traversal {
  readonly table: StateTable;
  readonly states: Rows;
  readonly replay: Replay;
  readonly board: Scoreboard;
  readonly inspector: Inspector;
  /** For each action. */
  readonly counts: Float64Array;
  initialStates = 0;
  depth = 1;
  private head = 0;
  /** The number of the first state of the deepest level so far. */
  private deepest = 0;
  private readonly frontier: Frontier;
  private batch: Batch;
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
    this.counts = new Float64Array(machine.actions.length);
    this.board = new Scoreboard(machine.instance, machine.cases, control);
    this.inspector = new Inspector(program, this.replay, this.states, this.board);
    this.frontier = new Frontier(program, this.states, control.workers);
    this.batch = this.frontier.start();
    this.maxStates = control.maxStates ?? Infinity;
  }

  /** Goes on until the graph is complete, or the scoreboard has enough. */
  async run(): Promise<void> {
    const { batch, table, replay, board } = this;
    const status = (): { states: number; line: string } => ({
      states: table.size,
      line:
        `${formatCount(table.size)} states, depth ${this.depth}, ` +
        `${formatCount(table.size - this.head)} waiting`,
    });
    const whereabouts = (): string => "the fast engine; --engine plain names the rule and state";
    try {
      if (batch.failedRule >= 0) replay.fault("init", () => {});
      for (let step = 0; step < batch.ends[0]; step++) this.arrive(NO_PARENT, step);
      this.initialStates = table.size;
      if (this.initialStates === 0 && !board.isOver) throw nothingInConstraint();
      await inSlices({ whereabouts }, () => this.expandSome(), status, this.control);
    } catch (error) {
      if (error instanceof Disagreement) throw error;
      board.stopAt(error);
    } finally {
      await this.frontier.close();
    }
  }

  state(index: number): State {
    return this.program.state(this.states.page(index), this.states.start(index));
  }

  private expandSome(): boolean {
    const { table, states } = this;
    if (this.board.isOver || this.head === table.size) return false;
    if (states !== table.keys && !this.keeping.states) states.releaseBefore(this.head);
    const batch = (this.batch = this.frontier.next(this.head));
    this.prefetched ^= table.prefetch(batch.hashes, batch.ends[batch.sources - 1]);
    for (let i = 0; i < batch.sources && !this.board.isOver; i++) {
      const failedRule = i === batch.sources - 1 ? batch.failedRule : -1;
      this.takeSteps(this.head++, i === 0 ? 0 : batch.ends[i - 1], batch.ends[i], failedRule);
    }
    return true;
  }

  /** As in the plain run, the action that ends the search is finished, and no other is begun. */
  private takeSteps(source: number, first: number, end: number, failed: number): void {
    const { batch, board } = this;
    board.requirePatience(this.table.size, this.depth);
    let step = first;
    while (step < end && !board.isOver) step = this.takeAction(source, step, end);
    if (failed >= 0 && (!board.isOver || batch.rules[step - 1] === failed))
      this.replay.fault(`rule ${showAction(this.replay.machine.actions[failed])}`, (machine) =>
        machine.reachedBy([failed], this.state(source)),
      );
    this.keeping.edges?.endState();
    this.inspector.leave(batch, first, end, source);
  }

  /** Takes the steps of one action, from `first` on, and gives the step after them. */
  private takeAction(source: number, first: number, end: number): number {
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
    const { batch, table, states, board, inspector } = this;
    let index = OUTSIDE;
    if (batch.places[step] === INSIDE) {
      const fresh = table.size;
      index = table.add(batch.keys, step * table.keys.width, batch.hashes[step], parent);
      if (index < fresh) {
        if (inspector.checksSteps && index !== parent) inspector.arrive(batch, step, parent, false);
        return index;
      }
      if (states !== table.keys) states.append(batch.states, step * states.width);
      if (parent >= this.deepest) {
        this.depth++;
        this.deepest = index;
      }
    } else if (batch.places[step] !== BEYOND) this.explainKeyFault(step);
    else if (!board.constrained) board.cut(inspector.runTo(batch, step, parent));
    inspector.arrive(batch, step, parent, true);
    if (table.size > this.maxStates && !board.isOver) throw stateLimitError(this.maxStates);
    return index;
  }

  private explainKeyFault(step: number): never {
    const state = this.program.state(this.batch.states, step * this.states.width);
    return this.replay.fault(
      "the constraint or the view",
      (machine) => machine.inConstraint(state) && machine.instance.view && machine.view(state),
    );
  }
}
