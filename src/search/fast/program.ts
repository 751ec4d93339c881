import type { ModelIR, PropertyDef } from "../../compiler/ir/model.js";
import type { RecordType } from "../../compiler/ir/types.js";
import type { Instance, State } from "../../graph/instance.js";
import { generateFast, propertiesOf } from "../../compiler/targets/fast/generate.js";
import type { CompiledInstance } from "../../compiler/targets/fast/interface.js";
import { Heap } from "./heap.js";
import { link, type Linked } from "./link.js";
import type { StepBuffer } from "./step-buffer.js";
import { Decoder, encode } from "./values.js";

/** One instance of a model, compiled and ready to run. */
export class Program implements Linked {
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
    this.properties = propertiesOf(ir, instance);
    this.source = generateFast(ir, instance, {
      idOf: (value) => encode(heap, value),
      recordHeader: (names) => heap.recordHeader(names),
    });
    ({ out: this.out, run: this.run } = link(this.source, heap, ir.state.fields.length));
  }

  state(from: Int32Array, at: number): State {
    return this.record(this.ir.state, from, at);
  }

  valueOf(id: number): unknown {
    return this.decoder.valueOf(id);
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
