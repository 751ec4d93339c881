/**
 * A finder that does not wait for proofs. A counterexample is usually found at once, while showing
 * that there is none can take minutes, and is left to Isabelle or to `induct`. Once a query has been
 * too hard, it looks only at small states.
 */
import {
  type Assertion,
  assertionOf,
  type Obligation,
} from "../../../compiler/analysis/obligations.js";
import { getOrInsert } from "../../../support/maps.js";
import type { Solution } from "../../solver/encoding.js";
import { CtiFinder, type Query } from "./cti-finder.js";

type Settled = Map<Assertion | null, readonly Assertion[]>;

/** Few counterexamples need more elements or numbers than this, and each makes the solver slower. */
const SMALL_STATES = { room: 2, numbers: 4 };

export class QuickCtiFinder extends CtiFinder {
  protected override readonly conflicts = 1500;
  /** For each query and conclusion, the hypotheses under which no counterexample was found. */
  private readonly settled = new Map<Query, Settled>();

  override async find(
    assumed: readonly Assertion[],
    query: Query,
  ): Promise<Solution | "unknown" | null> {
    const settled = getOrInsert(this.settled, query, (): Settled => new Map());
    const isOpen = (one: Obligation): boolean =>
      settled.get(assertionOf(one))?.every((hypothesis) => assumed.includes(hypothesis)) !== true;
    const open = this.obligationsOf(assumed, query).filter(isOpen);
    if (open.length === 0) return null;
    const result = await this.solve(open);
    if (result === "tooLarge") return super.find(assumed, query);
    if (typeof result !== "string") return result;
    if (result === "unknown" && !this.isHard) {
      this.isHard = true;
      await this.narrow(SMALL_STATES);
      return this.find(assumed, query);
    }
    for (const one of open) {
      // One hard lemma must not hide the counterexample to another.
      const own = result === "unknown" && open.length > 1 ? await this.solve([one]) : result;
      if (typeof own !== "string") return own;
      settled.set(assertionOf(one), assumed);
    }
    return null;
  }
}
