/** Links a compiled instance to one thread's heap, and calls its predicates and its view. */
import type {
  Enumerator,
  EntryPoint,
  InstanceEntries,
} from "../../compiler/targets/fast/interface.js";
import { copyWords } from "../../support/shared-words.js";
import { Expander } from "./batch.js";
import type { Heap } from "./heap.js";
import { type Compiled, Routines } from "./routines.js";
import { Canonizer } from "./symmetry/canonizer.js";
import type { SymmetryGroup } from "./symmetry/group.js";

/** The compiled code and its metadata, in a form that can be posted to a thread. */
export interface Generated extends Compiled {
  readonly entries: InstanceEntries;
  readonly batchKernel: WebAssembly.Module;
  /** The symmetry group, under --symmetry. */
  readonly group?: SymmetryGroup;
}

/** One instance of a model, ready to run on one thread. */
export class Linked {
  readonly entries: InstanceEntries;
  readonly expander: Expander;
  readonly routines: Routines;
  private readonly canonizer?: Canonizer;

  constructor(
    readonly generated: Generated,
    readonly heap: Heap,
  ) {
    const { entries, group, batchKernel } = generated;
    this.entries = entries;
    this.routines = new Routines(generated, heap);
    this.canonizer = group && new Canonizer(heap, group);
    this.expander = new Expander(heap, batchKernel, entries, this.routines, this.canonizer);
  }

  /**
   * Runs a predicate on the state at `from[at]`. `second` is the next state, or `forAll` values.
   */
  holds(entry: EntryPoint, from: Int32Array, at: number, second: ArrayLike<number> = []): boolean {
    const row = this.copyIn(from, at);
    const { words } = this.heap;
    for (let i = 0; i < second.length; i++) words[row + this.entries.width + i] = second[i];
    return this.routines.all[entry](row, row + this.entries.width) !== 0;
  }

  /** The state's key in the visited set: its view or itself, in canonical form under symmetry. */
  key(state: Int32Array): Int32Array {
    const { view, width, keyWidth } = this.entries;
    const row = this.copyIn(state, 0);
    const at = view === null ? row : row + width;
    if (view !== null) this.routines.all[view](row, at);
    const key = this.heap.words.slice(at, at + keyWidth);
    this.canonizer?.canonize(key, 0);
    return key;
  }

  /** Runs an enumerator, and gives each assignment of its variables as a list of ids. */
  choices({ entry, variables }: Enumerator): number[][] {
    const { heap } = this;
    const base = heap.top;
    this.routines.all[entry](0, 0);
    const found: number[][] = [];
    for (let at = base; at < heap.top; at += 1 + variables)
      found.push([...heap.words.subarray(at + 1, at + 1 + variables)]);
    heap.top = base;
    return found;
  }

  /** Clears every cache of ids, after the heap was cleared. */
  forget(): void {
    this.heap.kernel.leaveChunk();
    this.routines.forget();
    this.canonizer?.forget();
  }

  /** Copies a state into the heap's memory for compiled code to read, and gives its offset. */
  private copyIn(from: Int32Array, at: number): number {
    const { words, regions } = this.heap;
    copyWords(from, at, words, regions.rows.start, this.entries.width);
    return regions.rows.start;
  }
}
