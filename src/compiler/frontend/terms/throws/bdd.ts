/** Reduced ordered binary decision diagrams (BDDs). Equivalent formulas get the same node id. */
import { getOrInsert } from "../../../../support/maps.js";

export type Formula = number;

export const FALSE: Formula = 0;
export const TRUE: Formula = 1;

const MAX_STEPS = 100_000;

export class TooComplex extends Error {}

interface Node {
  readonly atom: number;
  readonly high: Formula;
  readonly low: Formula;
}

export class Bdd {
  private readonly nodes: Node[] = [FALSE, TRUE].map((leaf) => ({
    atom: -1,
    high: leaf,
    low: leaf,
  }));
  private readonly unique = new Map<string, Formula>();
  private readonly computed = new Map<string, Formula>();

  /** Later atoms are ordered first, so a conjunction with a new atom takes one step. */
  atom(number: number): Formula {
    return this.node(number, TRUE, FALSE);
  }

  /** If-then-else. Throws TooComplex. */
  ite(test: Formula, then: Formula, otherwise: Formula): Formula {
    if (test === TRUE || then === otherwise) return then;
    if (test === FALSE) return otherwise;
    if (then === TRUE && otherwise === FALSE) return test;
    const key = `${test} ${then} ${otherwise}`;
    const known = this.computed.get(key);
    if (known !== undefined) return known;
    if (this.computed.size > MAX_STEPS) throw new TooComplex();
    const all = [test, then, otherwise];
    const top = Math.max(...all.map((one) => this.nodes[one].atom));
    const given = (side: "high" | "low"): Formula => {
      const [a, b, c] = all.map((one) =>
        this.nodes[one].atom === top ? this.nodes[one][side] : one,
      );
      return this.ite(a, b, c);
    };
    const result = this.node(top, given("high"), given("low"));
    this.computed.set(key, result);
    return result;
  }

  not(formula: Formula): Formula {
    return this.ite(formula, FALSE, TRUE);
  }

  and(...all: Formula[]): Formula {
    return all.reduce((a, b) => this.ite(a, b, FALSE), TRUE);
  }

  or(...all: Formula[]): Formula {
    return all.reduce((a, b) => this.ite(a, TRUE, b), FALSE);
  }

  /** The atoms on which the formulas depend. */
  support(...all: Formula[]): number[] {
    const reached = new Set(all);
    for (const one of reached) reached.add(this.nodes[one].high).add(this.nodes[one].low);
    const atoms = new Set(Array.from(reached, (one) => this.nodes[one].atom));
    return [...atoms].filter((atom) => atom >= 0);
  }

  private node(atom: number, high: Formula, low: Formula): Formula {
    if (high === low) return high;
    const key = `${atom} ${high} ${low}`;
    return getOrInsert(this.unique, key, () => this.nodes.push({ atom, high, low }) - 1);
  }
}
