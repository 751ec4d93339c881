/** A long loop that reports its progress, and obeys signals and the limit on memory. */
import { yieldToEventLoop, formatCount, type RunControl } from "../support/control.js";
import { requireMemory } from "../support/memory.js";

const BATCH = 512;

/** Visits 0, 1, 2, … up to `count`, which may grow, and lets the run be watched and stopped. */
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
