/**
 * The search for counterexamples to induction (CTIs), and to every other proof obligation, in small
 * instances of increasing size. A SAT solver and random mutation propose states, and the plain run
 * confirms them. Finding none proves nothing.
 */
import { compact, minBy, partition, uniq } from "es-toolkit";
import { hasPreState, type Obligation } from "../../compiler/analysis/obligations.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { yieldToEventLoop, type RunControl } from "../../support/control.js";
import { isFailure, NoVerdictError } from "../../support/errors.js";
import { groupedBy } from "../../support/maps.js";
import { bulkOf, sampleOf } from "../sampling/samples.js";
import { sizesOf } from "../sampling/sizes.js";
import { magnitude } from "../sampling/small-instances.js";
import { Universe } from "../solver/universe.js";
import { isTypeInvariant } from "../type-invariants/candidates.js";
import { type Cti, initThrow, ObligationChecker, type SearchScope } from "./checker.js";
import { searchByMutation, suspectsOf } from "./mutation-search.js";
import { withRankDetails } from "./rank-details.js";
import { type CtiSearchResult, searchBySat } from "./sat-search.js";
import { shrink } from "./shrink.js";

export interface ObligationResult {
  readonly obligation: Obligation;
  counterexample: Cti | null;
  /** The instances whose search finished without a counterexample. */
  readonly searched: Instance[];
  /** The searched instances that only mutation covered, and why the solver could not. */
  readonly varied: { readonly instance: Instance; readonly why: string }[];
  /** Why a search did not finish, if one did not. */
  unfinished: string | null;
}

export interface CtiOptions {
  /** The instances to search. By default, small ones of increasing size. */
  readonly instances?: readonly Instance[];
  /** Ends after the first instance with any counterexample, and minimises none. */
  readonly failFast?: boolean;
  /** Gives the solver little time. An obligation that is left unfinished gets no larger instance. */
  readonly isQuick?: boolean;
  /** After the default instances, tries one in which all parameters are larger at once. */
  readonly goesFurther?: boolean;
}

/** How many instances below the one with a counterexample are tried for a smaller one. */
const MAX_LOWERED = 6;
const MUTANTS = { besideSolver: 90, alone: 4000 };
const QUICK_CONFLICTS = 5_000;

const isBelow = (a: Instance, b: Instance): boolean =>
  Object.keys(a.parameters).every(
    (name) => magnitude(a.parameters[name]) <= magnitude(b.parameters[name]),
  );

/** Whether `induct` shows the obligation: one of a rank, or an assertion after `init` or one rule. */
export const isInductionCell = ({ action, conclusion, role }: Obligation): boolean =>
  role !== undefined ||
  (conclusion.kind === "holds" && (action.kind === "init" || action.kind === "rule"));

export function unsearched(obligation: Obligation, why: string | null): ObligationResult {
  return { obligation, counterexample: null, searched: [], varied: [], unfinished: why };
}

function record(result: ObligationResult, instance: Instance, outcome: CtiSearchResult): void {
  if (outcome.kind === "found") result.counterexample = outcome.cti;
  else if (outcome.kind === "unfinished")
    result.unfinished ??= `${outcome.why} (${instance.label})`;
  else result.searched.push(instance);
  if (outcome.kind === "tooLarge") result.varied.push({ instance, why: outcome.why });
}

/** Searches by SAT, and by mutation beyond its bounds. Calls `report` once for each obligation. */
async function searchInstance(
  scope: SearchScope,
  obligations: readonly Obligation[],
  report: (obligation: Obligation, outcome: CtiSearchResult) => void,
): Promise<void> {
  const conclude = async (
    one: Obligation,
    outcome: CtiSearchResult,
    mutant?: Cti,
  ): Promise<void> => {
    const found = compact([outcome.kind === "found" && outcome.cti, mutant]);
    const best = minBy(found, ({ before }) => bulkOf(before));
    if (!best) return report(one, outcome);
    report(one, { kind: "found", cti: scope.minimises ? await shrink(scope, one, best) : best });
  };
  const suspects = await suspectsOf(scope, obligations[0].hypotheses);
  const near = await searchByMutation(scope, obligations, suspects, MUTANTS.besideSolver);
  const open = new Map<Obligation, CtiSearchResult>();
  for await (const [one, outcome] of searchBySat(scope, obligations))
    if (outcome.kind === "found" || outcome.kind === "none" || near.has(one))
      await conclude(one, outcome, near.get(one));
    else open.set(one, outcome);
  if (open.size === 0) return;
  const far = await searchByMutation(scope, [...open.keys()], suspects, MUTANTS.alone);
  for (const [one, outcome] of open) await conclude(one, outcome, far.get(one));
}

/** One result for each obligation. If the run is stopped, those that are open are unfinished. */
export async function findCounterexamples(
  model: LoadedModel,
  ir: ModelIR,
  obligations: readonly Obligation[],
  { instances, failFast = false, isQuick = false, goesFurther = false }: CtiOptions,
  control: RunControl,
): Promise<ObligationResult[]> {
  const conflicts = isQuick ? QUICK_CONFLICTS : undefined;
  const results = new Map(obligations.map((one) => [one, unsearched(one, null)]));
  const resultOf = (obligation: Obligation): ObligationResult =>
    results.get(obligation) as ObligationResult;

  async function search(instance: Instance, asked: readonly Obligation[]): Promise<void> {
    if (asked.length === 0) return;
    await yieldToEventLoop(control);
    const report = (obligation: Obligation, outcome: CtiSearchResult): void =>
      record(resultOf(obligation), instance, outcome);
    const [stepped, initial] = partition(asked, ({ action }) => hasPreState(action));
    const sample = await sampleOf(model, instance, control);
    if (isFailure(sample)) {
      const cti = initThrow(instance, sample);
      for (const one of initial)
        if (cti && one.conclusion.kind === "total") report(one, { kind: "found", cti });
      return;
    }
    const checker = new ObligationChecker(ir, sample.system);
    for (const one of initial) {
      const cti = checker.violation(one, null);
      report(one, cti ? { kind: "found", cti } : { kind: "none" });
    }
    for (const group of groupedBy(stepped, ({ hypotheses }) => hypotheses)) {
      const universe = new Universe(ir, sample, group[0].hypotheses.filter(isTypeInvariant));
      const scope = { checker, universe, minimises: !failFast, conflicts, control };
      await searchInstance(scope, group, report);
    }
  }

  /** Looks for a smaller counterexample in the skipped instances below `top`, largest first. */
  async function lower(
    top: Instance,
    skipped: readonly Instance[],
    asked: readonly Obligation[],
  ): Promise<void> {
    let tried = 0;
    for (const instance of skipped.filter((one) => isBelow(one, top)).reverse()) {
      const hopeful = asked.filter((obligation) => {
        const { counterexample, searched } = resultOf(obligation);
        return (
          (counterexample?.before ?? counterexample?.after) &&
          isBelow(instance, counterexample.instance) &&
          !searched.some((one) => isBelow(instance, one))
        );
      });
      if (hopeful.length > 0 && ++tried > MAX_LOWERED) return;
      await search(instance, hopeful);
    }
  }

  const open = (): Obligation[] => obligations.filter((one) => !resultOf(one).counterexample);
  try {
    const sizes = instances ? null : await sizesOf(model, ir);
    const tried =
      instances ?? uniq(compact([...(sizes?.rising ?? []), goesFurther && sizes?.roomy]));
    const skipped = sizes?.all.filter((one) => !tried.includes(one)) ?? [];
    for (const instance of tried) {
      const asked = open().filter((one) => !isQuick || !resultOf(one).unfinished);
      await search(instance, asked);
      if (!failFast) await lower(instance, skipped, asked);
      else if (asked.some((one) => resultOf(one).counterexample)) break;
    }
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    for (const one of open()) resultOf(one).unfinished = error.message;
  }
  for (const result of open().map(resultOf))
    if (result.searched.length === 0)
      result.unfinished ??=
        "no small instance meets the assumptions and has an initial state; choose one with -p";
  for (const result of results.values())
    result.counterexample &&= withRankDetails(ir, result.obligation, result.counterexample);
  return [...results.values()];
}
