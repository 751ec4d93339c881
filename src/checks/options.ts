/** The options common to all commands, their validation, and the limits that they set. */
import type { InstanceChoice } from "../search/plain/load/instances.js";
import type { RunControl } from "../support/control.js";
import { NoVerdictError, UsageError } from "../support/errors.js";
import { clearRealTimeout, setRealTimeout } from "../support/real-time.js";
import { unknownName } from "../support/suggest.js";

export interface RunOptions
  extends InstanceChoice, Omit<RunControl, "deadline" | "patient" | "memory"> {
  /** The time limit for the whole command, in seconds. */
  readonly timeout?: number;
  /** The path of tla2tools.jar. */
  readonly tlcJar?: string;
  /** The path of the `isabelle` executable. */
  readonly isabelle?: string;
}

/** The search of an infinite model stops here, before it runs out of memory. */
export const DEFAULT_MAX_STATES = 10_000_000;
const MAX_TIMEOUT_SECONDS = Math.floor(0x7fffffff / 1000);

export function requireCount(name: string, value: number | undefined, least = 1): void {
  if (value !== undefined && !(Number.isSafeInteger(value) && value >= least))
    throw new UsageError(`${name} must be a whole number, at least ${least}`);
}

export function requireSeconds(name: string, value: number | undefined): void {
  if (value !== undefined && !(value > 0 && value <= MAX_TIMEOUT_SECONDS))
    throw new UsageError(`${name} must be above 0 and at most ${MAX_TIMEOUT_SECONDS} seconds`);
}

export function requireChoice(kind: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) throw new UsageError(unknownName(kind, value, choices));
}

/** Does `work` under the limits of `options`. The time limit starts now. */
export async function withControl<T>(
  options: RunOptions,
  work: (control: RunControl) => Promise<T>,
): Promise<T> {
  const { workers, maxStates = DEFAULT_MAX_STATES, timeout, progress, notice } = options;
  requireCount("the number of workers", workers);
  requireCount("the limit on states", maxStates);
  requireSeconds("the timeout", timeout);
  const clock = new AbortController();
  const expire = (): void =>
    clock.abort(new NoVerdictError(`stopped at the time limit of ${timeout} s; raise --timeout`));
  const timer = timeout === undefined ? undefined : setRealTimeout(expire, timeout * 1000);
  const signal = AbortSignal.any([clock.signal, ...(options.signal ? [options.signal] : [])]);
  const deadline = performance.now() + (timeout ?? Infinity) * 1000;
  const [failFast, patient] = [options.failFast, options.maxStates !== undefined];
  try {
    return await work({
      workers,
      maxStates,
      progress,
      notice,
      signal,
      deadline,
      failFast,
      patient,
    });
  } finally {
    clearRealTimeout(timer);
  }
}
