/** Limits, progress and cancellation of a long run, and the wording of counts. */
import { NoVerdictError, StateLimitError, StdformError } from "./errors.js";

/** What every long run takes, so that it can be watched, bounded and stopped. */
export interface RunControl {
  /** Fires on Ctrl-C and at the time limit. A run then ends its processes and throws. */
  readonly signal?: AbortSignal;
  /** When `signal` will fire at the latest, on the clock of `performance.now()`. */
  readonly deadline?: number;
  /** Takes one short line on how far the run is. It may be called often. */
  readonly progress?: (message: string) => void;
  /** How many threads to use; by default, one for each core. */
  readonly workers?: number;
  /** A graph with more states than this gets no verdict. */
  readonly maxStates?: number;
  /** In bytes. The fast engine keeps on disk what does not fit; by default it takes half the machine's. */
  readonly memory?: number;
  /** Stop at the first property that is broken, and leave the others without a verdict. */
  readonly failFast?: boolean;
  /** After a violation, go on as far as `maxStates`, and not just for a while. */
  readonly patient?: boolean;
}

export function throwIfStopped({ signal }: RunControl): void {
  if (!signal?.aborted) return;
  throw signal.reason instanceof StdformError ? signal.reason : new NoVerdictError("interrupted");
}

/**
 * Lets signal handlers and timers run in the middle of a long computation, and throws if the run is
 * stopped.
 */
export async function yieldToEventLoop(control: RunControl): Promise<void> {
  await new Promise((resolve) => setImmediate(resolve));
  throwIfStopped(control);
}

/** Without `toLocaleString`, whose tables take long to load. */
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
