/** A long loop that reports progress, can be aborted, and checks the memory limit. */
import { yieldToEventLoop, formatCount, type RunControl } from "../support/control.js";
import { requireMemory } from "../support/memory.js";

const BATCH = 512;

/** Calls `visit` on each index below `count()`, which may grow during the loop. */
export async function forEachInterruptibly(
  count: () => number,
  visit: (index: number) => void,
  activity: string,
  control: RunControl,
): Promise<void> {
  for (let index = 0; index < count(); index++) {
    if (index % BATCH === 0) {
      await yieldToEventLoop(control);
      requireMemory(count());
      if (index > 0) control.progress?.(`${activity}: ${formatCount(index)} configurations`);
    }
    visit(index);
  }
}
