/** Calls a driver's function under a time limit, and turns whatever goes wrong into a value. */
import { clearRealTimeout, setRealTimeout } from "../../support/real-time.js";

/** Why a call gave no result. */
export interface CallFailure {
  readonly kind: "throws" | "hangs";
  /** What was thrown, or an error that gives the limit. */
  readonly cause: unknown;
}

export type Called<T> =
  { readonly value: T; readonly failure?: undefined } | { readonly failure: CallFailure };

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as { then?: unknown } | null | undefined)?.then === "function";

/**
 * Waits for `work` for at most `seconds`, or until `signal` fires; either counts as a hang. A result
 * that comes later goes to `onLate`, and a later rejection is dropped.
 */
export function limitedCall<T>(
  work: () => T | PromiseLike<T>,
  seconds: number,
  signal?: AbortSignal,
  onLate?: (value: T) => void,
): Called<T> | Promise<Called<T>> {
  let pending: PromiseLike<T>;
  try {
    const value = work();
    if (!isThenable(value)) return { value };
    pending = value as PromiseLike<T>;
  } catch (cause) {
    return { failure: { kind: "throws", cause } };
  }
  return new Promise((resolve) => {
    let isOver = false;
    const end = (result: Called<T>): void => {
      isOver = true;
      clearRealTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
      resolve(result);
    };
    const giveUp = (): void =>
      end({ failure: { kind: "hangs", cause: new Error(`no answer within ${seconds} s`) } });
    const timer = setRealTimeout(giveUp, signal?.aborted ? 0 : seconds * 1000);
    signal?.addEventListener("abort", giveUp);
    Promise.resolve(pending).then(
      (value) => (isOver ? onLate?.(value) : end({ value })),
      (cause: unknown) => end({ failure: { kind: "throws", cause } }),
    );
  });
}
