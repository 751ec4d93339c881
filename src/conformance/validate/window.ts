/**
 * The part of the search that is in memory: a layer of nodes for each place in the log, from the
 * oldest that still has work to the furthest that a run has reached. No state is visited twice at
 * one place. Within a layer, the runs with the fewest hidden steps go first.
 */
import type { State } from "../../graph/instance.js";
import { TupleTable } from "../../runtime/tuple-table.js";
import type { Failure } from "../../support/errors.js";
import type { Moves, Pattern } from "./moves.js";
import { type Node, TAIL_STEPS, trimRuns } from "./node.js";
import { BucketQueue } from "./queue.js";
import { Schedule } from "./schedule.js";
import type { LogStep } from "./types.js";

/** A node's first task is to take the log's next step, and its second to take the hidden ones. */
interface Task {
  readonly node: Node;
  isHidden: boolean;
}

export interface Layer {
  readonly nodes: Node[];
  readonly tasks: BucketQueue<Task>;
  /** How many tasks were done. */
  done: number;
  /** The log's next step; null until it is read. */
  step: LogStep | null;
  pattern: Pattern | null;
}

export class Window {
  /** The oldest place that is kept. */
  base: number;
  /** How many nodes were made, and how many of them are in the layers. */
  made = 0;
  held = 0;
  /** The furthest place of a run without a fault. */
  private cleanFront = -1;
  private isCleanOnly = false;
  /** The place of `layers[0]`. The layers before `base` go at the next `trim`. */
  private offset: number;
  private readonly layers: Layer[] = [];
  private readonly schedule = new Schedule();
  /** For each node: its place, whether it has a fault, and its state's ids. Null if out of date. */
  private visited: TupleTable | null = null;
  private readonly key: Int32Array;

  /** Starts at `start`, or else in the initial states. */
  constructor(
    private readonly moves: Moves,
    start?: Node,
  ) {
    const { system } = moves;
    this.base = this.offset = start?.place ?? 0;
    this.key = new Int32Array(2 + system.fields.length);
    if (start) this.add(start, system.idsOf(start.state));
    else
      for (const state of system.initialStates().toReversed())
        this.visit(null, -1, null, system.idsOf(state), null);
  }

  /** The furthest place that a run has reached. */
  get front(): number {
    return this.offset + this.layers.length - 1;
  }

  /** Whether a run without a fault has reached the front. */
  get isCleanAtFront(): boolean {
    return this.cleanFront === this.front;
  }

  /** How long the search has been stuck at the front, in tasks. */
  get effort(): number {
    return this.schedule.effort;
  }

  /** Whether `trim` would free any layer. */
  get hasDropped(): boolean {
    return this.base > this.offset;
  }

  at(place: number): Layer {
    return this.layers[place - this.offset];
  }

  /** Gives the front the log's next step. */
  read(step: LogStep): void {
    const layer = this.at(this.front);
    layer.step = step;
    for (const { fault } of layer.nodes) if (fault) fault.line ??= step.line;
  }

  /** Does one task. Gives false if none is left. */
  advance(): boolean {
    const front = this.isCleanOnly ? this.cleanFront : this.front;
    while (this.base < front && !this.hasWork(this.base)) this.dropOldest();
    if (this.base > front || !this.hasWork(this.base)) return false;
    this.workAt(this.schedule.next(this.base, this.hasWork));
    return true;
  }

  /** Does one task at the oldest place, or drops that place if it has none. */
  sweep(): void {
    if (this.hasWork(this.base)) this.workAt(this.base);
    else this.dropOldest();
  }

  dropOldest(): void {
    this.held -= this.at(this.base++).nodes.length;
  }

  /** From now on, follows only the runs that have no fault. */
  keepClean(): void {
    this.isCleanOnly = true;
    this.schedule.restart(this.cleanFront);
  }

  /** Frees the dropped layers and all that depends on ids. Gives the states that are still needed. */
  trim(): Set<State> {
    this.layers.splice(0, this.base - this.offset);
    this.offset = this.base;
    this.visited = null;
    for (const layer of this.layers) layer.pattern = null;
    const nodes = this.layers.flatMap((layer) => layer.nodes);
    return trimRuns(nodes, this.base - TAIL_STEPS);
  }

  private readonly hasWork = (place: number): boolean => !this.at(place).tasks.isEmpty;

  private workAt(place: number): void {
    const { moves } = this;
    const layer = this.at(place);
    const task = layer.tasks.pop();
    const { node, isHidden } = task;
    layer.done++;
    if (node.fault && this.isCleanOnly) return;
    if (!isHidden && moves.hidden.actions.length > 0) {
      task.isHidden = true;
      layer.tasks.push(task, node.hidden + 1);
    }
    const step = layer.step as LogStep;
    const pattern = isHidden ? moves.hidden : (layer.pattern ??= moves.patternOf(step));
    const { steps, failure } = moves.expand(node.state, pattern);
    // The last to be queued is the first to be taken.
    for (const { action, ids } of steps.reverse())
      this.visit(node, action, isHidden ? null : step.line, ids, failure);
  }

  /** Adds the node that a step leads to, unless one that is as good is there. */
  private visit(
    parent: Node | null,
    action: number,
    line: number | null,
    ids: readonly number[],
    failure: Failure | null,
  ): void {
    const { moves } = this;
    const place = (parent?.place ?? 0) + (line === null ? 0 : 1);
    if (this.table().find(this.keyOf(place, false, ids)) >= 0) return;
    const node: Node = {
      state: moves.system.decode(ids),
      parent,
      action: parent && moves.system.actions[action],
      line,
      place,
      hidden: parent ? parent.hidden + (line === null ? 1 : 0) : 0,
      fault: parent?.fault ?? null,
    };
    const cause = !node.fault && (failure ?? moves.faultOf(parent?.state ?? null, node.state));
    if (cause) node.fault = { cause, line: line ?? this.at(place)?.step?.line ?? null, at: node };
    this.add(node, ids);
  }

  private add(node: Node, ids: readonly number[]): void {
    const { place, fault } = node;
    const visited = this.table();
    const { size } = visited;
    if (visited.add(this.keyOf(place, fault !== null, ids)) < size) return;
    const isFurthest = place > this.front;
    const isFurthestClean = !fault && place > this.cleanFront;
    if (isFurthest)
      this.layers.push({ nodes: [], tasks: new BucketQueue(), done: 0, step: null, pattern: null });
    if (isFurthestClean) this.cleanFront = place;
    if (this.isCleanOnly ? isFurthestClean : isFurthest) this.schedule.restart(place);
    const layer = this.at(place);
    layer.nodes.push(node);
    layer.tasks.push({ node, isHidden: false }, node.hidden);
    this.made++;
    this.held++;
  }

  private table(): TupleTable {
    if (this.visited) return this.visited;
    const visited = new TupleTable();
    for (const { nodes } of this.layers)
      for (const { place, fault, state } of nodes)
        visited.add(this.keyOf(place, fault !== null, this.moves.system.idsOf(state)));
    return (this.visited = visited);
  }

  private keyOf(place: number, hasFault: boolean, ids: readonly number[]): Int32Array {
    const { key } = this;
    key[0] = place;
    key[1] = hasFault ? 1 : 0;
    for (let i = 0; i < ids.length; i++) key[2 + i] = ids[i];
    return key;
  }
}
