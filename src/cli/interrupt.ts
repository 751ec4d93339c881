/**
 * Turns the process's signals into an `AbortSignal`, so that a run can end its tools and clean up.
 */
import { EXIT, NoVerdictError } from "../support/errors.js";

/** How long a run has to end its tools after a signal. */
const GRACE_MS = 15_000;

const controller = new AbortController();

/** Fires on Ctrl-C and on a request to end. */
export const interruption = controller.signal;

/** Leaving by `exit` rather than by the signal lets the exit handlers remove temporary folders. */
export function listenForSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.on(signal, () => {
      controller.abort(new NoVerdictError("interrupted"));
      setTimeout(() => process.exit(EXIT.noVerdict), GRACE_MS).unref();
    });
  // A write beyond the limit on a file's size must fail as on a full disk. proper-lockfile would make it fatal.
  if (process.platform !== "win32") process.on("SIGXFSZ", () => {});
  // A search times each slice of its work, and would take a long pause within one for an endless loop.
  process.on("SIGTSTP", () => process.kill(process.pid, "SIGSTOP"));
}
