/** Runs a model's calls of `console`. */

let isMuted = false;

export function logged(method: (...args: unknown[]) => void, ...args: unknown[]): void {
  if (!isMuted) method(...args);
}

/** Does `work` with no logs, for steps that belong to no search. */
export function withoutLogs<T>(work: () => T): T {
  isMuted = true;
  try {
    return work();
  } finally {
    isMuted = false;
  }
}
