import { toModel } from "../../compiler/analysis/representation.js";
import { argumentIn, type ModelIR, type PropertyDef, ruleNamed } from "../../compiler/ir/model.js";
import type { RecordType, Type } from "../../compiler/ir/types.js";
import type { Instance, State } from "../../graph/instance.js";
import { generateFast, propertiesOf } from "../../compiler/targets/fast/generate.js";
import type { CompiledInstance } from "../../compiler/targets/fast/interface.js";
import { Heap } from "./heap.js";
import { type Generated, link, type Linked } from "./link.js";
import type { StepBuffer } from "./step-buffer.js";
import { Decoder, encode } from "./values.js";

/** One instance of a model, compiled and ready to run. */
export class Program implements Linked {
  readonly heap = new Heap();
  readonly out: StepBuffer;
  readonly generated: Generated;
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
    const types: Type[] = [];
    const source = generateFast(ir, instance, {
      idOf: (value) => encode(heap, value),
      recordHeader: (names) => heap.recordHeader(names),
      typeNumber: (type) => types.push(type) - 1,
    });
    this.generated = { source, types, width: ir.state.fields.length };
    ({ out: this.out, run: this.run } = link(this.generated, heap));
  }

  /** The type of a rule's argument, if it has one. */
  argumentTypes(name: string): Type[] {
    return [argumentIn(ruleNamed(this.ir, name))?.variable.type ?? []].flat();
  }

  state(from: Int32Array, at: number): State {
    return this.record(this.ir.state, from, at);
  }

  valueOf(id: number, type: Type): unknown {
    return toModel(this.decoder.valueOf(id), type);
  }

  /** What a state is told apart by: its view if the instance is under one, and else itself. */
  key(from: Int32Array, at: number): unknown {
    const type = (this.run.view && this.ir.view?.body.type) ?? this.ir.state;
    return type.kind === "record" ? this.record(type, from, at) : this.valueOf(from[at], type);
  }

  private record({ fields }: RecordType, from: Int32Array, at: number): State {
    const entries = fields.map(({ name, type }, i) => [name, this.valueOf(from[at + i], type)]);
    return Object.freeze(Object.fromEntries(entries) as State);
  }
}
