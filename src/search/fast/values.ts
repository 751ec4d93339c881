/** Converts between the runtime's values and ids in the heap. */
import type { Type } from "../../compiler/ir/types.js";
import type { ConstantPool } from "../../compiler/targets/fast/interface.js";
import { ARRAY, ATOM, MAP, SET } from "../../compiler/targets/fast/layout.js";
import { mapFrom, MapOf, setFrom, SetOf } from "../../runtime/collections.js";
import { canonical } from "../../runtime/intern.js";
import type { Heap, HeapLiteral } from "./heap.js";

export function encode(heap: Heap, value: unknown): number {
  if (typeof value === "number") return heap.integer(value);
  if (typeof value !== "object" || value === null) return heap.literal(value as HeapLiteral);
  const base = heap.top;
  const push = (parts: Iterable<unknown>): void => {
    for (const part of parts) heap.push(encode(heap, part));
  };
  if (value instanceof SetOf || Array.isArray(value)) {
    push(value);
    return value instanceof SetOf ? heap.kernel.sortedSet(base) : heap.kernel.array(base);
  }
  if (value instanceof MapOf) {
    push([value.keys(), ...Array.from(value, ([, image]) => image)]);
    return heap.kernel.map(base);
  }
  const names = Object.keys(value).sort();
  push(names.map((name) => (value as Record<string, unknown>)[name]));
  return heap.assemble(heap.recordHeader(names), base);
}

/** Lets the code generator put constants on a heap. Types that the code uses go into `types`. */
export const constantsIn = (heap: Heap, types: Type[]): ConstantPool => ({
  idOf: (value) => encode(heap, value),
  recordHeader: (names) => heap.recordHeader(names),
  typeNumber: (type) => types.push(type) - 1,
});

export class Decoder {
  private readonly known = new Map<number, unknown>();

  constructor(private readonly heap: Heap) {}

  valueOf(id: number): unknown {
    if (id & 1) return id >> 1;
    let value = this.known.get(id);
    if (value === undefined) this.known.set(id, (value = this.build(id)));
    return value;
  }

  forget(): void {
    this.known.clear();
  }

  private build(id: number): unknown {
    const { heap } = this;
    const count = heap.count(id);
    const part = (index: number): unknown => this.valueOf(heap.words[id + 1 + index]);
    const parts = (): unknown[] => Array.from({ length: count }, (_, index) => part(index));
    switch (heap.kind(id)) {
      case ATOM:
        return heap.atom(id);
      case ARRAY:
        return canonical(parts());
      case SET:
        return setFrom(parts());
      case MAP:
        return mapFrom(Array.from(part(0) as SetOf<unknown>, (key, i) => [key, part(i + 1)]));
      default:
        return canonical(Object.fromEntries(heap.shapes[count].map((name, i) => [name, part(i)])));
    }
  }
}
