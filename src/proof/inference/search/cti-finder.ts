/** Asks the SAT solver for counterexamples in one instance, while the set of lemmas changes. */
import { sortBy } from "es-toolkit";
import {
  type Assertion,
  isConsecution,
  type NamedAssertion,
  type Obligation,
  ruleAction,
  subjectOf,
} from "../../../compiler/analysis/obligations.js";
import type { ModelIR, RuleDef } from "../../../compiler/ir/model.js";
import type { RunControl } from "../../../support/control.js";
import type { RunSample } from "../../sampling/samples.js";
import { Encoding, type Solution } from "../../solver/encoding.js";
import { Universe } from "../../solver/universe.js";
import { HardSums, narrower, STATE_BOUNDS, type StateBounds } from "../../solver/unknown-state.js";
import { TooLarge } from "../../symbolic/circuit.js";
import type { TypeInvariant } from "../../type-invariants/candidates.js";

/** Dropped lemmas stay in a circuit and slow the solver, so it is rebuilt beyond this size. */
const STALE_GATES = 60_000;

export interface InductionProblem {
  readonly rules: readonly RuleDef[];
  /** The model's own invariants and lemmas. */
  readonly invariants: readonly NamedAssertion[];
  /** One for each instance, smallest first. */
  readonly finders: readonly CtiFinder[];
  readonly control: RunControl;
}

/** A rule as a query stands for its consecution obligations, one for each assumed invariant. */
export type Query = RuleDef | Obligation;

const consecution = (rule: RuleDef, assertion: Assertion): Omit<Obligation, "hypotheses"> => ({
  goal: assertion.property?.name ?? "a lemma",
  action: ruleAction(rule),
  conclusion: { kind: "holds", assertion },
});

/** Whether an instance is useless if the solver cannot decide this. Others are just skipped. */
const isEssential = (obligation: Obligation): boolean =>
  isConsecution(obligation) || obligation.conclusion.kind === "total";

/**
 * To the solver, an invariant that holds does not throw. Isabelle knows no such thing. So to show
 * that one does not throw, only those before it are assumed, where lemmas come first.
 */
function usableFor(query: Query, assumed: readonly Assertion[]): readonly Assertion[] {
  const subject = "goal" in query ? subjectOf(query) : null;
  const own = assumed.flatMap(({ property }) => property ?? []);
  const ordered = sortBy(own, [({ lemma }) => (lemma ? 0 : 1)]);
  const later = subject && own.includes(subject) ? ordered.slice(ordered.indexOf(subject)) : [];
  return assumed.filter(({ property }) => !property || !later.includes(property));
}

export class CtiFinder {
  readonly universe: Universe;
  /** The queries that have had a counterexample. */
  readonly refuted = new Set<Query>();
  /** Whether some query has reached the solver's limit. */
  isHard = false;
  /** The solver's limit, if it is not the usual one. */
  protected readonly conflicts?: number;
  private encoding?: Encoding;
  /** Undefined once even the narrowest have failed. */
  private bounds: StateBounds | undefined = STATE_BOUNDS[0];
  private maxGates = STALE_GATES;

  constructor(
    ir: ModelIR,
    sample: RunSample,
    private readonly typeInvariants: readonly TypeInvariant[],
    private readonly control: RunControl,
  ) {
    this.universe = new Universe(ir, sample, typeInvariants);
  }

  /**
   * A counterexample to the query, with `assumed` and the type invariants as its hypotheses.
   * Returns "unknown" if the query is essential, and too large or too hard.
   */
  async find(assumed: readonly Assertion[], query: Query): Promise<Solution | "unknown" | null> {
    const asked = this.obligationsOf(assumed, query);
    const result = await this.solve(asked);
    if (typeof result !== "string") return result;
    return result !== "unsat" && asked.some(isEssential) ? "unknown" : null;
  }

  protected obligationsOf(assumed: readonly Assertion[], query: Query): Obligation[] {
    const hypotheses = [...this.typeInvariants, ...usableFor(query, assumed)];
    const obligations = "goal" in query ? [query] : assumed.map((one) => consecution(query, one));
    return obligations.map((one) => ({ ...one, hypotheses }));
  }

  protected async solve(
    asked: readonly Obligation[],
  ): Promise<Solution | "unsat" | "unknown" | "tooLarge"> {
    if (this.encoding && this.encoding.circuit.gates.length > this.maxGates) {
      this.maxGates = 1.5 * this.encoding.circuit.gates.length;
      await this.close();
    }
    while (this.bounds) {
      const isFresh = !this.encoding;
      try {
        this.encoding ??= new Encoding(this.universe, this.bounds);
        return await this.encoding.refute(asked, this.control, this.conflicts);
      } catch (error) {
        if (!(error instanceof TooLarge)) throw error;
        await this.close();
        const isHard = error instanceof HardSums;
        if (!isFresh && !isHard) continue;
        // Narrower bounds weaken every later query, so only a rule or an invariant may force them.
        if (!asked.some(isEssential) && !isHard) break;
        this.bounds = narrower(this.bounds, error);
      }
    }
    return "tooLarge";
  }

  /** Makes later queries cover fewer states. */
  protected async narrow(limits: Partial<StateBounds>): Promise<void> {
    this.bounds &&= { ...this.bounds, ...limits };
    await this.close();
  }

  async close(): Promise<void> {
    await this.encoding?.close();
    this.encoding = undefined;
  }
}
