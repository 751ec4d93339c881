/** Runs a model's code in short slices, between which a run can report, be stopped, or stop. */
import { createContext, Script } from "node:vm";
import { breathe, type RunControl } from "../support/control.js";
import { NoVerdictError } from "../support/errors.js";
import { outOfMemory, requireMemory } from "../support/memory.js";
import type { Machine } from "./machine.js";

const SLICE_MS = 40;
const ENDLESS_MS = 120_000;

// Only a script's time limit can break into a loop that never gives way.
const runSlice = new Script("slice()");
const context = createContext({});

/** Calls `step` until it gives false. `status` gives the count of states and a line of progress. */
export async function inSlices(
  machine: Pick<Machine, "whereabouts">,
  step: () => boolean,
  status: () => { states: number; line: string },
  control: RunControl,
): Promise<void> {
  const slice = (): boolean => {
    const end = performance.now() + SLICE_MS;
    while (step()) if (performance.now() > end) return true;
    return false;
  };
  for (;;) {
    await breathe(control);
    try {
      context.slice = slice;
      if (!runSlice.runInContext(context, { timeout: ENDLESS_MS, displayErrors: false })) return;
    } catch (error) {
      if (error instanceof RangeError) throw outOfMemory(status().states);
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      throw new NoVerdictError(`no answer in ${ENDLESS_MS / 1000} s from ${machine.whereabouts()}`);
    } finally {
      context.slice = null;
    }
    const { states, line } = status();
    requireMemory(states);
    control.progress?.(line);
  }
}
