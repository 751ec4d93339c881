/** The latest results of the operations that build a collection, by the ids that they took. */
import { idOf, valueOf } from "./intern.js";

export const OPERATION = {
  with: 1,
  without: 2,
  union: 3,
  range: 4,
  put: 5,
  difference: 6,
  filter: 7,
} as const;

const BITS = 15;
/** A slot has an operation, three ids and the result's. */
const SLOT_WORDS = 5;
const slots = new Int32Array(SLOT_WORDS << BITS);

function slotOf(operation: number, a: number, b: number, c: number): number {
  const mixed = Math.imul(
    Math.imul(Math.imul(a + operation, 0x9e3779b1) ^ b, 0x9e3779b1) ^ c,
    0x9e3779b1,
  );
  return (mixed >>> (32 - BITS)) * SLOT_WORDS;
}

export function recalled<T>(operation: number, a: number, b: number, c = 0): T | undefined {
  const at = slotOf(operation, a, b, c);
  const isSame =
    slots[at] === operation && slots[at + 1] === a && slots[at + 2] === b && slots[at + 3] === c;
  return isSame ? (valueOf(slots[at + 4]) as T) : undefined;
}

export function noted<T>(result: T, operation: number, a: number, b: number, c = 0): T {
  const at = slotOf(operation, a, b, c);
  slots[at + 4] = idOf(result);
  slots[at] = operation;
  slots[at + 1] = a;
  slots[at + 2] = b;
  slots[at + 3] = c;
  return result;
}
