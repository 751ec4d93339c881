/** Lets a long run report progress, keep to its limits and be cancelled. Also formats counts. */
import { NoVerdictError, StateLimitError, StdformError } from "./errors.js";
import { setRealImmediate } from "./real-time.js";

/** The options of every long run, for progress, limits and cancellation. */
export interface RunControl {
  /** Fires on Ctrl-C and at the time limit. A run then ends its processes and throws. */
  readonly signal?: AbortSignal;
  /** When `signal` will fire at the latest, on the clock of `performance.now()`. */
  readonly deadline?: number;
  /** Receives a one-line progress message. It may be called often. */
  readonly progress?: (message: string) => void;
  /** Receives a hint that should not wait for the report, such as why a search may have no end. */
  readonly notice?: (message: string) => void;
  /** How many threads to use; by default, one for each core. */
  readonly workers?: number;
  /** A graph with more states than this gets no verdict. */
  readonly maxStates?: number;
  /** The memory limit in bytes; by default half the machine's. The fast engine spills to disk. */
  readonly memory?: number;
  /** Stop at the first property that is broken, and leave the others without a verdict. */
  readonly failFast?: boolean;
  /** Stop once every `sometimes` is reached, and leave the other properties without a verdict. */
  readonly untilReached?: boolean;
  /** After a violation, search up to `maxStates` instead of stopping at the default limits. */
  readonly patient?: boolean;
}

export function throwIfStopped({ signal }: RunControl): void {
  if (!signal?.aborted) return;
  throw signal.reason instanceof StdformError ? signal.reason : new NoVerdictError("interrupted");
}

/** Lets signal handlers and timers run during a long computation. Throws if the run is stopped. */
export async function yieldToEventLoop(control: RunControl): Promise<void> {
  await new Promise((resolve) => setRealImmediate(resolve));
  throwIfStopped(control);
}

const POLL_MS = 200;

/** Does `work`, and stops it early once `isDue`. Returns false if it did, and throws as usual. */
export async function runUntil(
  isDue: () => boolean,
  control: RunControl,
  work: (control: RunControl) => Promise<void>,
): Promise<boolean> {
  const early = new AbortController();
  const signal = AbortSignal.any([early.signal, ...(control.signal ? [control.signal] : [])]);
  const poll = setInterval(() => isDue() && early.abort(), POLL_MS);
  try {
    await work({ ...control, signal });
    return true;
  } catch (error) {
    if (!(early.signal.aborted && error instanceof NoVerdictError)) throw error;
    throwIfStopped(control);
    return false;
  } finally {
    clearInterval(poll);
  }
}

/** Adds thousands separators. It avoids `toLocaleString`, whose tables are slow to load. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function stateLimitError(maxStates: number): StateLimitError {
  return new StateLimitError(
    `stopped at the limit of ${formatCount(maxStates)} states; raise --max-states, ` +
      "or bound the model with a constraint",
  );
}
