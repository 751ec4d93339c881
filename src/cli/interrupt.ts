/** Turns process signals into an `AbortSignal`, so that a run can stop its tools and clean up. */
import { EXIT, NoVerdictError } from "../support/errors.js";

/** How long a run has to end its tools after a signal. */
const GRACE_MS = 15_000;

const controller = new AbortController();

/** Aborts on SIGINT (Ctrl-C), SIGTERM and SIGHUP. */
export const interruption = controller.signal;

/** Leaving by `exit` rather than by the signal lets the exit handlers remove temporary folders. */
export function listenForSignals(): void {
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"])
    process.on(signal, () => {
      controller.abort(new NoVerdictError("interrupted"));
      setTimeout(() => process.exit(EXIT.noVerdict), GRACE_MS).unref();
    });
  // A write over the file size limit must fail with an error. proper-lockfile would make it fatal.
  if (process.platform !== "win32") process.on("SIGXFSZ", () => {});
  // Ctrl-Z pauses between slices of a search, which would mistake a pause for an endless loop.
  process.on("SIGTSTP", () => process.kill(process.pid, "SIGSTOP"));
}
