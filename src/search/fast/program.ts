/**
 * Compiles a model, with its parameters fixed, to WebAssembly and links it for the main thread.
 * Converts states between JavaScript objects and that code's state vectors (a value id per field).
 */
import { fieldIn, toIr } from "../../compiler/analysis/representation.js";
import { usesTextOps } from "../../compiler/analysis/text-use.js";
import { argumentIn, type ModelIR, type PropertyDef, ruleNamed } from "../../compiler/ir/model.js";
import type { Type } from "../../compiler/ir/types.js";
import { generateFast, propertiesOf } from "../../compiler/targets/fast/generate.js";
import type { Instance, State } from "../../graph/instance.js";
import { UsageError } from "../../support/errors.js";
import { FIRST_TABLES, Heap, type HeapTables } from "./heap.js";
import { kernelNamed } from "./kernels.js";
import { Linked } from "./link.js";
import { compiled } from "./routines.js";
import type { Permuting } from "./symmetry/group.js";
import { constantsIn, encode } from "./values.js";

/** An empty heap for this model. `saved` is from the checkpoint that is resumed. */
export function heapFor(ir: ModelIR, saved?: HeapTables): Heap {
  if (!usesTextOps(ir)) return new Heap(saved);
  if (saved && !saved.spellsStrings)
    throw new UsageError(
      "the checkpoint stores strings in a form that this model cannot use; " +
        "finish it with the stdform that made it, or start again in another folder",
    );
  return new Heap(saved ?? { ...FIRST_TABLES, spellsStrings: true });
}

export class Program extends Linked {
  /** The instance's properties, in its order. */
  readonly properties: readonly PropertyDef[];
  /** How many times the heap has been cleared, which invalidates all ids but the constants'. */
  collections = 0;

  /** The ids in the group of `permuting` must belong to `heap`. */
  constructor(
    private readonly ir: ModelIR,
    readonly instance: Instance,
    heap = heapFor(ir),
    permuting?: Permuting,
  ) {
    const types: Type[] = [];
    const { entries, ...binary } = generateFast(ir, instance, constantsIn(heap, types), permuting);
    const batchKernel = kernelNamed("batch");
    super({ ...compiled(binary, types), entries, batchKernel, group: permuting?.group }, heap);
    this.properties = propertiesOf(ir, instance);
  }

  /** The type of a rule's argument, if it has one. */
  argumentTypes(name: string): Type[] {
    return [argumentIn(ruleNamed(this.ir, name))?.variable.type ?? []].flat();
  }

  state(from: Int32Array, at: number): State {
    const { ir, routines } = this;
    const entries = ir.state.fields.map(({ name, type }, i) => [
      name,
      routines.decoded(from[at + i], type),
    ]);
    return Object.freeze(Object.fromEntries(entries) as State);
  }

  encoded(value: unknown, type: Type): number {
    return encode(this.heap, toIr(value, type));
  }

  /** The ids of the fields of one of the plain run's states. */
  rowOf(state: State): Int32Array {
    return Int32Array.from(this.ir.state.fields, ({ name, type }) =>
      this.encoded(fieldIn(state, name), type),
    );
  }

  /** Drops every value but the constants. */
  dropValues(): void {
    this.heap.dropValues();
    this.forget();
    this.collections++;
  }
}
