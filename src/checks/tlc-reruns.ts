/** TLC stops at its first violation, so it is run again until every property has a verdict. */
import type { Case, CaseId } from "../graph/instance.js";
import { fairActions } from "../graph/liveness/fairness.js";
import type { Trace, Violation } from "../graph/trace.js";
import { checkedOn, type FairRules, fairnessOf, hasStrongFairness } from "../properties/core.js";
import { type Findings, violationsOf } from "../report/result.js";
import { actionsOf, casesOf } from "../search/plain/load/grounding.js";
import type { RunControl } from "../support/control.js";
import { NoVerdictError, StdformError } from "../support/errors.js";
import { requireCountableFairness } from "../tools/tlc/known-bugs.js";
import { searchFindings } from "./explore.js";
import { judgeTlcPass, judgeTlcSearch, judgeTlcViolation, type TlcContext } from "./tlc-verdict.js";

type Run = (
  properties: readonly string[],
) => Promise<{ states: number; violation: Violation | null }>;

export interface TlcRuns {
  /** The first run, with the user's options. It may be distributed, or resume a checkpoint. */
  readonly first: Run;
  readonly again: Run;
  readonly seek: (one: CaseId) => Promise<Trace | null>;
}

const LISTS = [
  "disagreements",
  "witnesses",
  "undecided",
  "cutShort",
  "untriggered",
  "vacuous",
] as const;

function merged(parts: readonly Findings[]): Findings {
  const violations = parts.flatMap(violationsOf);
  const lists = LISTS.map(
    (key) => [key, parts.flatMap((part): readonly unknown[] => part[key] ?? [])] as const,
  );
  return {
    violation: violations.at(0) ?? null,
    ...(violations.length > 0 && { violations }),
    ...Object.fromEntries(lists.filter(([, items]) => items.length > 0)),
  };
}

/** Throws if the explorer cannot finish. A faulty model is often infinite, and TLC is slower. */
async function requireEnd(
  { session, instance, explored }: TlcContext,
  control: RunControl,
): Promise<void> {
  if (control.patient) return;
  const { obstacle } = explored ?? (await searchFindings(session.model, instance, "auto", control));
  if (obstacle !== undefined) throw new NoVerdictError(obstacle);
}

function requireCountable({ session, instance }: TlcContext, cases: readonly Case[]): void {
  const actions = actionsOf(session.model, instance);
  for (const one of cases.filter(hasStrongFairness)) {
    const { strong } = fairActions({ actions }, fairnessOf(one) as FairRules);
    const siblings = cases.filter(({ name }) => name === one.name);
    requireCountableFairness(one.name, strong.length, siblings.length);
  }
}

export async function tlcFindings(
  context: TlcContext,
  runs: TlcRuns,
  control: RunControl,
): Promise<Findings> {
  const { session, instance } = context;
  const { properties } = instance;
  const cases = casesOf(session.model, instance);
  requireCountable(context, cases);
  const goals = checkedOn("goal", cases);
  const sought = [...new Set(goals.map(({ name }) => name))];
  // A `forAll` over nothing is a tautology, which TLC refuses to check.
  const vacuous = properties.filter((name) => !cases.some((one) => one.name === name));
  let left = properties.filter((name) => !sought.includes(name) && !vacuous.includes(name));
  const parts: Findings[] = [];
  const hasFailed = (): boolean =>
    parts.some(({ violation, disagreements }) => violation ?? disagreements);
  let states = 0;
  const result = (more: Findings = {}): Findings => ({
    states,
    properties,
    ...merged(parts),
    ...more,
  });
  try {
    for (let run = runs.first; ; run = runs.again) {
      const found = await run(left);
      const { violation } = found;
      states = found.states;
      if (!violation) {
        parts.push(await judgeTlcPass(context, left, states, control));
        break;
      }
      parts.push(judgeTlcViolation(context, violation));
      left = left.filter((name) => name !== violation.property);
      if (control.failFast || left.length + sought.length === 0) return result();
      if (run === runs.first) await requireEnd(context, control);
      if (left.length === 0) break;
    }
    for (const name of sought) {
      if (control.failFast && hasFailed()) return result();
      const own = goals.filter((one) => one.name === name);
      parts.push(await judgeTlcSearch(context, own, runs.seek, control));
    }
  } catch (error) {
    if (!hasFailed() || !(error instanceof StdformError)) throw error;
    return result({ obstacle: error.message });
  }
  parts.push({ vacuous });
  return result(hasFailed() ? { exhausted: true } : {});
}
