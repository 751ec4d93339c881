import { totalmem } from "node:os";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { formatCount } from "./control.js";
import { NoVerdictError } from "./errors.js";

/** Tables grow by half at a time, so a run must stop well before memory is really gone. */
const HEAP_SHARE = 0.7;
const MACHINE_SHARE = 0.6;
const GRANTED_SLACK = 1.2;
/** More than stdform itself has on the heap. */
const COMPILER_BYTES = 64 << 20;

export function outOfMemory(states: number, remedy = ""): NoVerdictError {
  return new NoVerdictError(
    `stopped after ${formatCount(states)} states, as memory is nearly used up; ` +
      `bound the model with a constraint, or take a smaller instance${remedy}`,
  );
}

export const availableMemory = (): number =>
  Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** Ends a search with no verdict before the runtime would end it with a crash, unless `granted` bytes are its own. */
export function requireMemory(states: number, granted = 0): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used > HEAP_SHARE * limit)
    throw outOfMemory(states, ", or raise --max-old-space-size in NODE_OPTIONS");
  const most = Math.max(MACHINE_SHARE * availableMemory(), GRANTED_SLACK * granted);
  if (process.memoryUsage.rss() > most) throw outOfMemory(states);
}

/** The fast engine makes almost no objects, so nothing else would free what the compiler has left. */
export function collectGarbage(): void {
  if (getHeapStatistics().used_heap_size < COMPILER_BYTES) return;
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc") as () => void;
  // Under other flags than its own, Node compiles its modules anew for each thread that starts.
  setFlagsFromString("--no-expose-gc");
  // The first leaves what only weak references and compiled code hold.
  collect();
  collect();
}
