/** One-hot integers: each is one of a few values, so an operation is a table of cases. */
import { INT } from "../../compiler/ir/types.js";
import { type Bit, type Circuit, TRUE } from "./circuit.js";
import { either } from "./merge.js";
import { atomsOf, fromAtoms, type Guarded, known, type Scalar, type Sym } from "./values.js";

/** A value, and the condition under which the model throws instead. */
export interface OrThrow {
  readonly value: Sym;
  readonly throws: Bit;
}

type Binary<T> = (a: number, b: number) => T;

export function where<A extends Scalar = number>(
  c: Circuit,
  sym: Sym,
  test: (value: A) => boolean,
): Bit {
  const cases = atomsOf<A>(sym);
  c.spend(cases.size);
  const passing = [...cases].filter(([value]) => test(value));
  return passing.length === cases.size ? TRUE : c.any(passing.map(([, when]) => when));
}

export function compare<A extends Scalar = number>(
  c: Circuit,
  a: Sym,
  b: Sym,
  test: (a: A, b: A) => boolean,
): Bit {
  const rows = Array.from(atomsOf<A>(a), ([x, when]) => [when, where<A>(c, b, (y) => test(x, y))]);
  if (rows.every(([, holds]) => holds === TRUE)) return TRUE;
  return c.any(rows.map(([when, holds]) => c.and(when, holds)));
}

export function calculate(c: Circuit, a: Sym, b: Sym, operation: Binary<number>): OrThrow {
  const results = new Map<number, Bit[]>();
  const throwing: Bit[] = [];
  for (const [x, left] of atomsOf<number>(a))
    for (const [y, right] of atomsOf<number>(b)) {
      const [result, when] = [operation(x, y), c.and(left, right)];
      if (!Number.isSafeInteger(result)) throwing.push(when);
      else if (!results.get(result)?.push(when)) results.set(result, [when]);
    }
  const cases = Array.from(results, ([result, whens]) => [result, c.any(whens)] as const);
  return { value: fromAtoms(INT, cases), throws: c.any(throwing) };
}

/** A sum with more possible values than this is hard in a one-hot encoding. */
const EASY_SUM = 12;

export function noteSum(c: Circuit, total: Sym): void {
  c.hasHardSums ||= atomsOf(total).size > EASY_SUM;
}

/** The sum of the terms that are present. */
export function sum(c: Circuit, terms: readonly Guarded[]): OrThrow {
  const throwing: Bit[] = [];
  let total = known(0);
  for (const { when, value } of terms) {
    const next = calculate(c, total, either(c, INT, when, value, known(0)), (a, b) => a + b);
    throwing.push(next.throws);
    total = next.value;
  }
  noteSum(c, total);
  return { value: total, throws: c.any(throwing) };
}

/** Converts a number from the order encoding, in which bit k says that it is more than k. */
export function fromThresholds(c: Circuit, moreThan: readonly Bit[]): Sym {
  const steps = [TRUE, ...moreThan, -TRUE];
  const cases = steps.slice(1).map((more, k) => [k, c.and(steps[k], -more)] as const);
  return fromAtoms(INT, cases);
}

export function count(c: Circuit, bits: readonly Bit[]): Sym {
  const open = bits.filter((bit) => Math.abs(bit) !== TRUE);
  const sure = bits.filter((bit) => bit === TRUE);
  return fromThresholds(c, [...sure, ...c.moreThan(open, open.length)]);
}
