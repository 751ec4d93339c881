import { compileFunction } from "node:vm";
import type { ModelIR, PropertyDef } from "../ir/model.js";
import type { RecordType } from "../ir/types.js";
import type { Instance, State } from "../load/instance.js";
import { type CompiledInstance, generateFast, IMPORTS } from "../targets/fast/generate.js";
import { propertiesOf } from "../targets/fast/generate.js";
import { fail, Heap } from "./heap.js";
import { Memo } from "./memo.js";
import * as operations from "./operations/index.js";
import { StepBuffer } from "./step-buffer.js";
import { Decoder, encode } from "./values.js";

/** One instance of a model, compiled and ready to run. */
export class Program {
  readonly heap = new Heap();
  readonly out: StepBuffer;
  readonly source: string;
  readonly run: CompiledInstance;
  /** The instance's properties, in its order. */
  readonly properties: readonly PropertyDef[];
  private readonly decoder = new Decoder(this.heap);

  constructor(
    private readonly ir: ModelIR,
    readonly instance: Instance,
  ) {
    const { heap } = this;
    this.out = new StepBuffer(ir.state.fields.length);
    this.properties = propertiesOf(ir, instance);
    this.source = generateFast(ir, instance, {
      idOf: (value) => encode(heap, value),
      recordHeader: (names) => heap.recordHeader(names),
    });
    const memo = (keys: number): Memo => new Memo(keys);
    const imports = { heap, out: this.out, operations, memo, fail };
    const link = compileFunction(this.source, [...IMPORTS], { filename: "compiled-model" });
    this.run = link(...IMPORTS.map((name) => imports[name])) as CompiledInstance;
  }

  state(from: Int32Array, at: number): State {
    return this.record(this.ir.state, from, at);
  }

  /** What a state is told apart by: its view if the instance is under one, and else itself. */
  key(from: Int32Array, at: number): unknown {
    const type = (this.run.view && this.ir.view?.body.type) ?? this.ir.state;
    return type.kind === "record" ? this.record(type, from, at) : this.decoder.valueOf(from[at]);
  }

  private record({ fields }: RecordType, from: Int32Array, at: number): State {
    const entries = fields.map(({ name }, i) => [name, this.decoder.valueOf(from[at + i])]);
    return Object.freeze(Object.fromEntries(entries) as State);
  }
}
