/** Cooperative time slicing. Between slices, a search reports progress and checks its limits. */
import { createContext, Script } from "node:vm";
import { yieldToEventLoop, type RunControl } from "./control.js";
import { NoVerdictError } from "./errors.js";
import { outOfMemory, requireMemory } from "./memory.js";

const SLICE_MS = 40;
const GRACE_MS = 2_000;
const ENDLESS_MS = 120_000;

// Only code that runs as a vm script can be interrupted within an endless loop.
const runSlice = new Script("slice()");
const context = createContext({});

/** The script consumed the SIGINT, so raise it again for the process. */
function passOnInterrupt(): never {
  if (!process.emit("SIGINT", "SIGINT")) process.kill(process.pid, "SIGINT");
  throw new NoVerdictError("interrupted");
}

/** A long computation that yields wherever a slice may end. */
export type Work<Result = void> = Generator<void, Result>;

/** Whether a loop should yield at this iteration. */
export const isPause = (pass: number): boolean => (pass & 0x3fff) === 0x3fff;

/** Calls `step` until it gives false. `status` gives the count of states and a line of progress. */
export async function inSlices(
  system: { whereabouts(): string },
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
    await yieldToEventLoop(control);
    const left = (control.deadline ?? Infinity) - performance.now();
    const timeout = Math.ceil(Math.min(ENDLESS_MS, Math.max(0, left) + GRACE_MS));
    try {
      context.slice = slice;
      const options = { timeout, breakOnSigint: true, displayErrors: false };
      if (!runSlice.runInContext(context, options)) return;
    } catch (error) {
      if (error instanceof RangeError) throw outOfMemory(status().states);
      const { code } = error as NodeJS.ErrnoException;
      if (code === "ERR_SCRIPT_EXECUTION_INTERRUPTED") passOnInterrupt();
      if (code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      const waited = timeout < ENDLESS_MS ? "by the time limit" : `in ${ENDLESS_MS / 1000} s`;
      throw new NoVerdictError(`no answer ${waited} from ${system.whereabouts()}`);
    } finally {
      context.slice = null;
    }
    const { states, line } = status();
    requireMemory(states, control.memory);
    control.progress?.(line);
  }
}
