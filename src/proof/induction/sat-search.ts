/** Asks the SAT solver for counterexamples in one instance, and has the plain run confirm each. */
import type { Obligation } from "../../compiler/analysis/obligations.js";
import type { RunControl } from "../../support/control.js";
import { Encoding } from "../solver/encoding.js";
import type { Universe } from "../solver/universe.js";
import { STATE_BOUNDS, type StateBounds } from "../solver/unknown-state.js";
import { TooLarge } from "../symbolic/circuit.js";
import type { Cti, ObligationChecker } from "./checker.js";

/** Of one obligation in one instance. */
export type CtiSearchResult =
  | { readonly kind: "found"; readonly cti: Cti }
  | { readonly kind: "none" }
  /** The obligation has no circuit, so only mutation can search. */
  | { readonly kind: "tooLarge"; readonly why: string }
  | { readonly kind: "unfinished"; readonly why: string };

const MAX_SPURIOUS = 30;

/** All the obligations that one search is given must have the same hypotheses. */
export class SatSearch {
  private readonly encodings = new Map<StateBounds, Encoding | TooLarge>();

  constructor(
    private readonly checker: ObligationChecker,
    private readonly universe: Universe,
    private readonly smallest: boolean,
    private readonly control: RunControl,
  ) {}

  /** Each obligation is decided within the widest bounds at which it has a circuit. */
  async decide(obligations: readonly Obligation[]): Promise<Map<Obligation, CtiSearchResult>> {
    const outcomes = new Map<Obligation, CtiSearchResult>();
    let left = obligations;
    for (const bounds of STATE_BOUNDS) {
      if (left.length === 0) break;
      const encoding = this.encodings.get(bounds) ?? (await this.open(bounds, left[0]));
      const fitting = left.filter((one) => {
        const bits =
          encoding instanceof TooLarge ? encoding : orTooLarge(() => encoding.negation(one));
        if (bits instanceof TooLarge) outcomes.set(one, { kind: "tooLarge", why: bits.message });
        return !(bits instanceof TooLarge);
      });
      if (encoding instanceof Encoding) await this.solve(encoding, fitting, outcomes);
      left = left.filter((one) => !fitting.includes(one));
    }
    return outcomes;
  }

  async close(): Promise<void> {
    for (const one of this.encodings.values()) if (one instanceof Encoding) await one.close();
  }

  private async open(bounds: StateBounds, obligation: Obligation): Promise<Encoding | TooLarge> {
    try {
      const encoding = new Encoding(this.universe, bounds);
      this.encodings.set(bounds, encoding);
      if (!(await encoding.isVacuous(obligation, this.control))) return encoding;
      // "None found" must not be for want of any state to start from.
      await encoding.close();
      throw new TooLarge("none of the states that it covers satisfies the invariants");
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      this.encodings.set(bounds, error);
      return error;
    }
  }

  private async solve(
    encoding: Encoding,
    obligations: readonly Obligation[],
    outcomes: Map<Obligation, CtiSearchResult>,
  ): Promise<void> {
    const { checker } = this;
    /** The open obligations, each with the number of its spurious counterexamples. */
    const open = new Map(obligations.map((one) => [one, 0]));
    const finish = (some: readonly Obligation[], outcome: CtiSearchResult): void =>
      some.forEach((one) => (open.delete(one), outcomes.set(one, outcome)));
    while (open.size > 0) {
      const asked = [...open.keys()];
      const first = await encoding.refute(asked, this.control);
      if (first === "unsat") return finish(asked, { kind: "none" });
      if (first === "unknown")
        return finish(asked, { kind: "unfinished", why: "the solver gave up" });
      const [obligation] = first.violated;
      const { before } = this.smallest ? await first.smallest() : first;
      const cti = checker.confirm(obligation, before) ?? checker.confirm(obligation, first.before);
      // The solver follows one choice of a rule, and the plain run may throw on another.
      const spurious = (open.get(obligation) ?? 0) + 1;
      open.set(obligation, spurious);
      if (cti) finish([obligation], { kind: "found", cti });
      else if (spurious < MAX_SPURIOUS) encoding.block(obligation, before);
      else
        finish([obligation], {
          kind: "unfinished",
          why: "the plain run throws on, or does not confirm, the solver's states",
        });
    }
  }
}

function orTooLarge<T>(build: () => T): T | TooLarge {
  try {
    return build();
  } catch (error) {
    if (error instanceof TooLarge) return error;
    throw error;
  }
}
