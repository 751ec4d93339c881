import { compileFunction } from "node:vm";
import type { CompiledInstance } from "../../compiler/targets/fast/interface.js";
import { IMPORTS } from "../../compiler/targets/fast/interface.js";
import { fail, type Heap } from "./heap.js";
import { Memo } from "./memo.js";
import * as operations from "./operations/index.js";
import { StepBuffer } from "./step-buffer.js";

/** Generated code, ready to run on one thread. */
export interface Linked {
  readonly heap: Heap;
  readonly out: StepBuffer;
  readonly run: CompiledInstance;
}

/** `width` is the number of the state's fields. */
export function link(source: string, heap: Heap, width: number): Linked {
  const out = new StepBuffer(width);
  const imports = { heap, out, operations, fail, memo: (keys: number): Memo => new Memo(keys) };
  const start = compileFunction(source, [...IMPORTS], { filename: "compiled-model" });
  return { heap, out, run: start(...IMPORTS.map((name) => imports[name])) as CompiledInstance };
}
