/** Reduced ordered binary decision diagrams: equivalent propositional formulas get one number. */

export type Formula = number;

export const NEVER: Formula = 0;
export const ALWAYS: Formula = 1;

const MAX_STEPS = 100_000;

export class TooComplex extends Error {}

interface Decision {
  readonly atom: number;
  readonly high: Formula;
  readonly low: Formula;
}

export class Diagrams {
  private readonly decisions: Decision[] = [NEVER, ALWAYS].map((leaf) => ({
    ...{ atom: -1, high: leaf, low: leaf },
  }));
  private readonly numbers = new Map<string, Formula>();
  private readonly choices = new Map<string, Formula>();

  /** Later atoms are tested first, so a conjunction with a new one takes a single step. */
  atom(number: number): Formula {
    return this.decision(number, ALWAYS, NEVER);
  }

  /** If-then-else. Throws TooComplex. */
  choose(test: Formula, then: Formula, otherwise: Formula): Formula {
    if (test === ALWAYS || then === otherwise) return then;
    if (test === NEVER) return otherwise;
    if (then === ALWAYS && otherwise === NEVER) return test;
    const key = `${test} ${then} ${otherwise}`;
    const known = this.choices.get(key);
    if (known !== undefined) return known;
    if (this.choices.size > MAX_STEPS) throw new TooComplex();
    const all = [test, then, otherwise];
    const top = Math.max(...all.map((one) => this.decisions[one].atom));
    const given = (side: "high" | "low"): Formula => {
      const [a, b, c] = all.map((one) =>
        this.decisions[one].atom === top ? this.decisions[one][side] : one,
      );
      return this.choose(a, b, c);
    };
    const result = this.decision(top, given("high"), given("low"));
    this.choices.set(key, result);
    return result;
  }

  not(formula: Formula): Formula {
    return this.choose(formula, NEVER, ALWAYS);
  }

  and(...all: Formula[]): Formula {
    return all.reduce((a, b) => this.choose(a, b, NEVER), ALWAYS);
  }

  or(...all: Formula[]): Formula {
    return all.reduce((a, b) => this.choose(a, ALWAYS, b), NEVER);
  }

  /** The atoms on which the formulas depend. */
  support(...all: Formula[]): number[] {
    const reached = new Set(all);
    for (const one of reached) reached.add(this.decisions[one].high).add(this.decisions[one].low);
    const atoms = new Set(Array.from(reached, (one) => this.decisions[one].atom));
    return [...atoms].filter((atom) => atom >= 0);
  }

  private decision(atom: number, high: Formula, low: Formula): Formula {
    if (high === low) return high;
    const key = `${atom} ${high} ${low}`;
    const number = this.numbers.get(key) ?? this.decisions.push({ atom, high, low }) - 1;
    this.numbers.set(key, number);
    return number;
  }
}
