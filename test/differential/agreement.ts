/** What the tests of each project ask of a comparison. */
import { afterAll, expect } from "vitest";
import { scratchFolder } from "../helpers/models.js";
import { Comparison, REFERENCE } from "./comparison.js";
import type { Judge } from "./judges/judge.js";
import type { Trial } from "./trials.js";

/** The least share of the cases that must agree, so that refusing them all does not pass. */
export const FLOORS = { written: 1, expressions: 0.75, topLevels: 0.4, clones: 0.25, natives: 0.5 };

export function closedAfterAll(judge: Judge): Judge {
  afterAll(() => judge.close?.());
  return judge;
}

export const compared = (trials: readonly Trial[], judges: Record<string, Judge>) =>
  new Comparison(judges, scratchFolder()).add(trials);

export async function expectAgreement(
  trials: readonly Trial[],
  judges: Record<string, Judge>,
  floor = FLOORS.written,
): Promise<Comparison> {
  const comparison = await compared(trials, judges);
  expect(comparison.differences).toEqual([]);
  for (const tool of [REFERENCE, ...Object.keys(judges)]) {
    const tally = comparison.tallies[tool];
    expect(tally.share, `${tool}: ${tally}`).toBeGreaterThanOrEqual(floor);
  }
  return comparison;
}
