/** Searches one instance for counterexamples: by SAT, and by mutation beyond the solver's bounds. */
import type { Obligation } from "../../compiler/analysis/obligations.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { State } from "../../graph/instance.js";
import { yieldToEventLoop, type RunControl } from "../../support/control.js";
import { groupedBy } from "../../support/maps.js";
import { inSlices } from "../../support/slices.js";
import { bulkOf, type RunSample } from "../sampling/samples.js";
import { Universe } from "../solver/universe.js";
import { isTypeInvariant } from "../type-invariants/candidates.js";
import { type Cti, ObligationChecker } from "./checker.js";
import { searchByMutation } from "./mutation-search.js";
import { SatSearch, type CtiSearchResult } from "./sat-search.js";
import { shrink } from "./shrink.js";

interface Job {
  readonly ir: ModelIR;
  readonly sample: RunSample;
  /** Whether to minimise each counterexample. */
  readonly smallest: boolean;
  /** Is called once for each obligation, as soon as it is settled. */
  readonly report: (obligation: Obligation, outcome: CtiSearchResult) => void;
  readonly control: RunControl;
}

const MAX_SUSPECTS = 50;
const MUTANTS = { besideSolver: 90, alone: 4000 };

/** The states from which a sampled run left the hypotheses. They may be too large for the solver. */
async function suspectsOf(
  { sample, control }: Job,
  admits: (state: State) => boolean,
): Promise<State[]> {
  const steps = [...sample.parents].reverse();
  const found: State[] = [];
  const step = (): boolean => {
    const [after, before] = steps.pop() ?? [];
    if (after && before && !admits(after) && admits(before)) found.push(before);
    return steps.length > 0 && found.length < MAX_SUSPECTS;
  };
  const line = `checking runs of ${sample.system.instance.label}`;
  await inSlices(sample.system, step, () => ({ states: sample.states.length, line }), control);
  return found;
}

/** The obligations have a pre-state, and the same hypotheses. */
export async function searchInstance(job: Job, obligations: readonly Obligation[]): Promise<void> {
  const { ir, sample, smallest, report, control } = job;
  const [{ hypotheses }] = obligations;
  const universe = new Universe(ir, sample, hypotheses.filter(isTypeInvariant));
  const checker = new ObligationChecker(ir, sample.system);
  const suspects = await suspectsOf(job, (state) => checker.satisfies(hypotheses, state));
  const mutate = (some: readonly Obligation[], tries: number): Promise<Map<Obligation, Cti>> =>
    searchByMutation({ checker, universe, suspects, tries }, some, control);
  const conclude = async (
    one: Obligation,
    outcome: CtiSearchResult,
    mutant?: Cti,
  ): Promise<void> => {
    const found = [outcome.kind === "found" ? outcome.cti : [], mutant ?? []].flat();
    const [best] = found.sort((a, b) => bulkOf(a.before) - bulkOf(b.before));
    if (!best) return report(one, outcome);
    const cti = smallest ? await shrink(checker, universe, one, best, control) : best;
    report(one, { kind: "found", cti });
  };

  const near = await mutate(obligations, MUTANTS.besideSolver);
  const open = new Map<Obligation, CtiSearchResult>();
  const solver = new SatSearch(checker, universe, smallest, control);
  try {
    for (const group of groupedBy(obligations, ({ action }) => action)) {
      await yieldToEventLoop(control);
      control.progress?.(`solving ${universe.instance.label}`);
      for (const [one, outcome] of await solver.decide(group))
        if (outcome.kind === "found" || outcome.kind === "none" || near.has(one))
          await conclude(one, outcome, near.get(one));
        else open.set(one, outcome);
    }
  } finally {
    await solver.close();
  }
  if (open.size === 0) return;
  const far = await mutate([...open.keys()], MUTANTS.alone);
  for (const [one, outcome] of open) await conclude(one, outcome, far.get(one));
}
