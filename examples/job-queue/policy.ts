/** What the service and its model share. */

/** A worker's claim on a job. The fencing token counts the claims on that job, from 1. */
export interface Lease {
  readonly worker: number;
  readonly job: number;
  readonly token: number;
}

export const MAX_ATTEMPTS = 2;

/** What becomes of a job after an attempt. A job that keeps failing is given up as dead. */
export function outcomeOf(ok: boolean, attempt: number): "done" | "retry" | "dead" {
  if (ok) return "done";
  return attempt < MAX_ATTEMPTS ? "retry" : "dead";
}
