/** The limits on the runs that are planned, and their defaults. */

/** `runs` and `maxSteps` are for random runs, of which each tenth may be ten times as long. */
export const PLAN_DEFAULTS = { seed: 1, runs: 1000, maxSteps: 100, maxTransitions: 50_000 };

export interface PlanOptions {
  /** The same seed gives the same runs. */
  readonly seed?: number;
  /** The most runs to make. */
  readonly runs?: number;
  /** The most steps in one run. */
  readonly maxSteps?: number;
  /** A graph with more transitions than this gets random runs. */
  readonly maxTransitions?: number;
}
