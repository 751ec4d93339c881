import { compileFunction } from "node:vm";
import type { Type } from "../../compiler/ir/types.js";
import { type CompiledInstance, IMPORTS } from "../../compiler/targets/fast/interface.js";
import { fail, type Heap } from "./heap.js";
import { Memo } from "./memo.js";
import { ModelOrder } from "./model-order.js";
import * as operations from "./operations/index.js";
import { copyWords } from "../../support/shared-words.js";
import { StepBuffer } from "./step-buffer.js";
import { Canonizer } from "./symmetry/canonizer.js";
import type { Group } from "./symmetry/group.js";

/** What any thread needs to link the code. */
export interface Generated {
  readonly source: string;
  /** The types that the code names by number. */
  readonly types: readonly Type[];
  /** The number of the state's fields. */
  readonly width: number;
  /** The permutations under which states count as one. */
  readonly group?: Group;
}

/** Generated code, ready to run on one thread. */
export class Linked<Run extends Pick<CompiledInstance, "forget"> = CompiledInstance> {
  readonly out: StepBuffer;
  readonly run: Run;
  /** Writes what a state is told apart by. It is null if that is the state itself. */
  readonly writeKey: CompiledInstance["view"];
  private readonly order: ModelOrder;
  private readonly canonizer?: Canonizer;

  constructor(
    readonly generated: Generated,
    readonly heap: Heap,
  ) {
    const { source, types, width, group } = generated;
    const out = (this.out = new StepBuffer(width));
    const order = (this.order = new ModelOrder(heap, types));
    const memo = (keys: number): Memo => new Memo(keys);
    const imports = { heap, out, operations, fail, memo, order };
    const start = compileFunction(source, [...IMPORTS], { filename: "compiled-model" });
    this.run = start(...IMPORTS.map((name) => imports[name])) as Run;
    const { view = null } = this.run as Partial<CompiledInstance>;
    const canonizer = (this.canonizer = group && new Canonizer(heap, group));
    this.writeKey = !canonizer
      ? view
      : (from, at, words, to) => {
          if (view) view(from, at, words, to);
          else copyWords(from, at, words, to, width);
          canonizer.canonize(words, to);
        };
  }

  /** For when the heap has dropped its values. */
  forget(): void {
    this.heap.leaveChunk();
    this.run.forget();
    this.order.forget();
    this.canonizer?.forget();
  }
}
