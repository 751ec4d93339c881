import { totalmem } from "node:os";
import { getHeapStatistics } from "node:v8";
import { formatCount } from "./control.js";
import { NoVerdictError } from "./errors.js";

/** Tables grow by half at a time, so a run must stop well before memory is really gone. */
const HEAP_SHARE = 0.7;
const MACHINE_SHARE = 0.6;

export function outOfMemory(states: number, remedy = ""): NoVerdictError {
  return new NoVerdictError(
    `stopped after ${formatCount(states)} states, as memory is nearly used up; ` +
      `bound the model with a constraint, or take a smaller instance${remedy}`,
  );
}

/** Ends a search with no verdict before the runtime would end it with a crash. */
export function requireMemory(states: number): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used > HEAP_SHARE * limit)
    throw outOfMemory(states, ", or raise --max-old-space-size in NODE_OPTIONS");
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  if (process.memoryUsage.rss() > MACHINE_SHARE * available) throw outOfMemory(states);
}
