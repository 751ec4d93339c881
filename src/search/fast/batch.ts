/** Successor generation: runs the compiled rules on a batch of states, and reads their steps. */
import type { EntryPoint, InstanceEntries } from "../../compiler/targets/fast/interface.js";
import { Own, StepWord } from "../../compiler/targets/fast/layout.js";
import { MAX_YIELDS } from "../plain/reference.js";
import { requireModelFault } from "./errors.js";
import type { Heap } from "./heap.js";
import { instanceOf } from "./kernels.js";
import { BatchHeader, Target } from "./offsets.js";
import type { Routines } from "./routines.js";
import type { Canonizer } from "./symmetry/canonizer.js";

type StepLayout = Pick<InstanceEntries, "stateAt" | "stepWords">;

/**
 * The steps from some consecutive states, called its sources. An error of the model is only
 * recorded here; as in the plain run, it is reported if the search reaches that step.
 */
export class Batch {
  /** The action that failed in the last source, or -1. */
  failedRule = -1;

  constructor(
    readonly words: Int32Array,
    private readonly layout: StepLayout,
  ) {}

  get sources(): number {
    return this.words[BatchHeader.sources];
  }

  get steps(): number {
    return this.end(this.sources - 1);
  }

  /** The index just past a source's last step. */
  end(source: number): number {
    return source < 0 ? 0 : this.words[BatchHeader.ends + source];
  }

  /** The offset of a step in `words`. */
  at(step: number): number {
    return BatchHeader.steps + step * this.layout.stepWords;
  }

  action(step: number): number {
    return this.words[this.at(step) + StepWord.action];
  }

  target(step: number): Target {
    return this.words[this.at(step) + StepWord.target];
  }

  stateAt(step: number): number {
    return this.at(step) + this.layout.stateAt;
  }
}

/** The exports of kernel/batch/index.ts. */
interface BatchKernel {
  expand(entry: EntryPoint, sources: number, count: number): void;
  endSource(): number;
  findKeys(sources: number): void;
  passesSteps(sources: number): number;
  passesStates(steps: number, count: number): number;
}

/** Computes batches on one thread. Each batch overwrites the previous one. */
export class Expander {
  readonly kernel: BatchKernel;
  /** The heap offset of the copy of the batch's sources. */
  sources = 0;
  private readonly batch: Batch;

  constructor(
    private readonly heap: Heap,
    module: WebAssembly.Module,
    private readonly entries: InstanceEntries,
    routines: Routines,
    private readonly canonizer?: Canonizer,
  ) {
    const { words, plan, regions } = heap;
    const { own, stack, batch, watch } = regions;
    const { width, stateAt, stepWords } = entries;
    const table = new WebAssembly.Table({ initial: 1 + routines.all.length, element: "anyfunc" });
    routines.all.forEach((routine, entry) => table.set(1 + entry, routine));
    const host = {
      own,
      stack: stack.start,
      batch: batch.start,
      watch: watch.start,
      width,
      stateAt,
      stepWords,
      inConstraint: entries.inConstraint ?? -1,
      inStepConstraint: entries.inStepConstraint ?? -1,
      view: entries.view ?? -1,
    };
    this.kernel = instanceOf({ module, memory: plan.memory }, host, table);
    this.batch = new Batch(words.subarray(batch.start, batch.end), entries);
    words[own + Own.stepsEnd] = batch.end - stepWords;
    words[own + Own.actionWords] = Math.min(MAX_YIELDS * stepWords, batch.end - batch.start);
  }

  /** The initial states, as the steps from one source. */
  start(): Batch {
    const { width } = this.entries;
    return this.run(this.entries.init, new Int32Array(width), 0, 1);
  }

  /** Expands `count` states from `from[at]` on, or fewer (at least one) if the batch fills. */
  expand(from: Int32Array, at: number, count: number): Batch {
    return this.run(this.entries.expand, from, at, count);
  }

  private run(entry: EntryPoint, from: Int32Array, at: number, count: number): Batch {
    const { kernel, batch } = this;
    const { words, regions } = this.heap;
    // V8 copies shared memory byte by byte, unless source and target have the same alignment.
    this.sources = regions.rows.start + (at & 1);
    words.set(from.subarray(at, at + count * this.entries.width), this.sources);
    batch.failedRule = -1;
    try {
      kernel.expand(entry, this.sources, count);
    } catch (error) {
      requireModelFault(error);
      batch.failedRule = Math.max(0, words[regions.own + Own.action]);
      kernel.endSource();
    }
    this.findKeys(entry === this.entries.init ? -1 : this.sources);
    return batch;
  }

  private findKeys(sources: number): void {
    const { kernel, batch, canonizer } = this;
    for (let isDone = false; !isDone;)
      try {
        kernel.findKeys(sources);
        isDone = true;
      } catch (error) {
        requireModelFault(error);
      }
    for (let step = 0, { steps } = batch; canonizer && step < steps; step++)
      if (batch.target(step) === Target.inside)
        canonizer.canonize(batch.words, batch.at(step) + StepWord.key);
  }
}
