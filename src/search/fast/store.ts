/**
 * The storage of a search, and its memory policy: when to collect garbage, spill to disk and save a
 * checkpoint. The table is the visited set until memory runs short. After that the visited set is
 * on disk, and the table buffers new states until the next merge.
 */
import type { State } from "../../graph/instance.js";
import { type RunControl, stateLimitError } from "../../support/control.js";
import type { Work } from "../../support/slices.js";
import { type Budget, budgetOf } from "./budget.js";
import type { Folder } from "./disk/folder.js";
import { DiskStates, MERGE_BYTES } from "./disk/states.js";
import type { Program } from "./program.js";
import { Rows } from "./rows.js";
import { StateTable } from "./state-table.js";
import { collectGarbage } from "./heap-gc.js";
import { planTable } from "./table-plan.js";
import { FIRST_GC_BYTES } from "./tuning.js";

const EDGE_BYTES = 7;
const LEAST_BYTES = 1 << 20;

/** The states found so far, numbered in breadth-first order. */
interface VisitedSet {
  readonly size: number;
  readonly depth: number;
  /** The state from which state `index` was first reached. */
  parentOf(index: number): number;
  hasKey(index: number, key: Int32Array): boolean;
}

export interface Retention {
  readonly edges: boolean;
  /** Whether states are kept after they are expanded. */
  readonly states: boolean;
  /** Without a folder, the search stays in memory. */
  readonly folder?: Folder;
}

export class Store {
  readonly table: StateTable;
  /** The number of transitions of each action. */
  readonly counts: Float64Array;
  readonly budget: Budget;
  /** The states whose steps changed the scoreboard. A resumed search replays them to restore it. */
  readonly eventful: number[] = [];
  /** The next state to expand. */
  head = 0;
  /** The front of the queue: state `head`, and some or all of the states after it. */
  sources: Rows;
  disk: DiskStates | null = null;
  private readonly maxStates: number;
  private gcAt: number;

  constructor(
    readonly program: Program,
    actions: number,
    private readonly retention: Retention,
    threads: number,
    control: RunControl,
  ) {
    const { entries } = program;
    this.table = new StateTable(
      planTable({ entries, threads, actions, keepsEdges: retention.edges }),
    );
    this.counts = new Float64Array(actions);
    this.sources = this.table.states;
    this.budget = budgetOf(threads, control.memory);
    this.maxStates = control.maxStates ?? Infinity;
    this.gcAt = Math.min(FIRST_GC_BYTES, this.budget.heap);
  }

  get known(): VisitedSet {
    return this.disk ?? this.table;
  }

  /** An estimate of the memory that the search uses. */
  get bytes(): number {
    const { disk, budget, program } = this;
    return LEAST_BYTES + (disk ? budget.table + budget.heap : this.tableBytes + program.heap.bytes);
  }

  /** Whether `prepare` would collect garbage or merge to disk. */
  get needsRoom(): boolean {
    return this.needsGc || (this.retention.folder !== undefined && this.isFull);
  }

  requireWithinLimit(): void {
    if (this.known.size > this.maxStates) throw stateLimitError(this.maxStates);
  }

  /** Restores the checkpoint, if any, and calls `expandAgain` for each state of `eventful`. */
  *resume(expandAgain: (source: number) => void): Work {
    const { folder } = this.retention;
    if (!folder?.saved) return;
    const { head, counts, eventful, disk } = folder.saved;
    const restored = this.newDisk(folder);
    yield* restored.restore(disk);
    this.switchToDisk(restored);
    for (const source of eventful) {
      this.table.clear();
      expandAgain(source);
      yield;
    }
    this.table.clear();
    this.counts.set(counts);
    this.sources.restartAt((this.head = head));
    this.requireWithinLimit();
  }

  /** Frees memory if needed, and loads the queue's head into `sources`. False if it is empty. */
  *prepare(): Work<boolean> {
    const { table, head } = this;
    const { folder, states } = this.retention;
    if (!this.disk) {
      if (head === table.size) return false;
      if (table.states !== table.keys && !states) table.states.releaseBefore(head);
    }
    if (this.needsGc) yield* this.collect();
    if (folder && (this.isFull || folder.isDue || head === this.disk?.size)) {
      yield* this.merge(folder);
      if (folder.isDue) this.save(folder);
      this.requireWithinLimit();
      this.clearHeapIfFull();
    }
    if (head === this.known.size) return false;
    this.fetch(head);
    return true;
  }

  /** Merges the remaining states to disk, if the search is on disk. */
  *finish(isComplete: boolean): Work {
    const { folder } = this.retention;
    if (!folder || !this.disk) return;
    yield* this.merge(folder);
    if (!isComplete || !this.disk.edges) return;
    // Save a checkpoint first, since checking liveness may exceed this run's memory.
    this.save(folder);
    yield* this.disk.edges.lookForCycles();
  }

  /** State `index`, which must be retained or being expanded. Disk reads are fastest in order. */
  state(index: number): State {
    const at = this.fetch(index);
    return this.program.state(this.sources.words, at);
  }

  /** Makes sure that `sources` has this state, and gives its offset there. */
  fetch(index: number): number {
    const { disk, sources } = this;
    if (disk && (index < sources.first || index >= sources.end)) {
      if (this.table.size === 0) this.clearHeapIfFull();
      disk.load(index, sources);
    }
    return sources.start(index);
  }

  private get needsGc(): boolean {
    return !this.disk && this.program.heap.bytes > this.gcAt;
  }

  private get isFull(): boolean {
    const { program, budget, table } = this;
    return program.heap.bytes > budget.heap || this.tableBytes > budget.table || table.isNearlyFull;
  }

  private get tableBytes(): number {
    const { table } = this;
    return table.bytes + MERGE_BYTES * table.size + EDGE_BYTES * (table.edges?.size ?? 0);
  }

  private *collect(): Work {
    const { program, budget } = this;
    const before = program.heap.bytes;
    const isDone = yield* collectGarbage(program, this.table, budget.dictionary);
    const live = program.heap.bytes;
    // Raise the threshold to amortise collections. If too much is live, leave it to the disk.
    const next = Math.max(this.gcAt, (live > before / 2 ? 4 : 3) * live);
    this.gcAt = isDone && 2 * live < budget.heap ? Math.min(next, budget.heap) : Infinity;
  }

  private newDisk(folder: Folder): DiskStates {
    return new DiskStates(this.program, folder, this.budget, this.retention);
  }

  /** Call this only once the disk has every state, as a trace may be requested at any time. */
  private switchToDisk(disk: DiskStates): void {
    this.disk = disk;
    this.sources = new Rows(this.program.entries.width);
  }

  private *merge(folder: Folder): Work {
    const { table, head } = this;
    const disk = this.disk ?? this.newDisk(folder);
    yield* disk.merge(table, head);
    if (!this.disk) this.switchToDisk(disk);
    table.clear();
    if (!folder.isKept) disk.release(head);
  }

  private save(folder: Folder): void {
    const { head, eventful, disk } = this;
    if (!disk || !folder.isKept) return;
    folder.save({ head, counts: [...this.counts], eventful, disk: disk.save(head) });
    disk.release(head);
  }

  /** Clears the heap if it is over its budget. The table must be empty. */
  private clearHeapIfFull(): void {
    if (this.program.heap.bytes <= this.budget.heap) return;
    this.program.dropValues();
    this.disk?.forget();
    this.sources.restartAt(0);
  }
}
