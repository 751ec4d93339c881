import { compileFunction } from "node:vm";
import type { Type } from "../../compiler/ir/types.js";
import type { CompiledInstance } from "../../compiler/targets/fast/interface.js";
import { IMPORTS } from "../../compiler/targets/fast/interface.js";
import { fail, type Heap } from "./heap.js";
import { Memo } from "./memo.js";
import { modelOrder } from "./model-order.js";
import * as operations from "./operations/index.js";
import { StepBuffer } from "./step-buffer.js";

/** Generated code, ready to run on one thread. */
export interface Linked {
  readonly heap: Heap;
  readonly out: StepBuffer;
  readonly run: CompiledInstance;
}

/** What any thread needs to link the code. */
export interface Generated {
  readonly source: string;
  /** The types that the code names by number. */
  readonly types: readonly Type[];
  /** The number of the state's fields. */
  readonly width: number;
}

export function link({ source, types, width }: Generated, heap: Heap): Linked {
  const out = new StepBuffer(width);
  const imports = {
    heap,
    out,
    operations,
    fail,
    memo: (keys: number): Memo => new Memo(keys),
    modelOrder: modelOrder(heap, types),
  };
  const start = compileFunction(source, [...IMPORTS], { filename: "compiled-model" });
  return { heap, out, run: start(...IMPORTS.map((name) => imports[name])) as CompiledInstance };
}
