/** Atoms that relate amounts: the linear equations and inequalities that hold in sampled states. */
import { range, sortBy, uniqBy } from "es-toolkit";
import { int, isOp, op } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { BOOL, INT } from "../../../compiler/ir/types.js";
import { type Amount, amountsOf } from "./amounts.js";
import { dependencies, sparser } from "./equations.js";
import { Inequalities, type Signed } from "./inequalities.js";
import { isHeld } from "./holders.js";
import { keyOf } from "./keys.js";
import { combined, type Fragment, type Prefix, type Terms, unguarded } from "./terms.js";
import type { Vocabulary } from "./vocabulary.js";

/** Evaluates the expressions in sampled reachable states, with one row for each state. */
export type Measure = (exprs: readonly Expr[]) => (number | undefined)[][];

type Summand = readonly [factor: number, amount: Amount];

/** Some amounts, and the distinct rows in which all of them have a value. */
interface Matrix {
  readonly amounts: readonly Amount[];
  readonly rows: readonly number[][];
}

const MAX_SUMMANDS = 7;
const LAST_RESORT = 7;
/** The rows on which inequalities are sought. Each is tested on all examples before it is used. */
const MAX_ROWS = 600;
const MAX_GUARDS = 6;
const MAX_CORE = 11;
/** Fewer rows than this show nothing. */
const MIN_ROWS = 3;
const ONE: Amount = { ...unguarded(int(1), 0, 0), kind: "fixed", sort: null };

/** The order of columns. Elimination expresses each in terms of earlier ones. */
const RANKS: Record<Amount["kind"], number> = { fixed: 0, measured: 1, derived: 2, counter: 3 };

const isOfInterest = ({ kind }: Amount): boolean => kind === "counter" || kind === "measured";

/** The summands with a positive factor, or with `sign` -1 those with a negative one. */
function sideOf(summands: readonly Summand[], sign: number): Expr {
  const scaled = sortBy(summands, [([, amount]) => (amount === ONE ? 1 : -RANKS[amount.kind])])
    .filter(([factor]) => factor * sign > 0)
    .map(([factor, amount]) => {
      const times = int(factor * sign);
      return amount === ONE
        ? times
        : factor === sign
          ? amount.expr
          : op("mul", INT, times, amount.expr);
    });
  return scaled.length > 0 ? scaled.reduce((a, b) => op("add", INT, a, b)) : int(0);
}

const isTotal = ({ kind, weight }: Amount): boolean => kind === "derived" && weight > 1;

/** Whether the amount counts members, and is not just the length of an array that the state holds. */
const isCount = ({ kind, sort, expr, weight }: Amount): boolean =>
  !sort && kind !== "fixed" && expr.kind !== "if" && !(isOp(expr, "length") && weight <= 1);

/**
 * Whether the amounts relate a serial number to a count. Such a fact tells which numbers are in use
 * only by the pigeonhole principle. The solver sees that in a small instance, but the prover does not.
 */
function countsSerials(amounts: readonly Amount[], { serialSorts, sorts }: Vocabulary): boolean {
  return (
    amounts.some(isCount) &&
    amounts.some(({ sort }) => sort && serialSorts.some((one) => one.fits(sort))) &&
    !amounts.some(({ sort }) => sort && sorts.of(sort).isBalance)
  );
}

/**
 * The atom that the sum is zero, or at most zero. Many such facts are true, of little use and hard
 * to prove. So one is light only if it explains a balance, or needs no total that the model lacks.
 */
function atomOf(
  relation: "eq" | "le",
  summands: readonly Summand[],
  vocabulary: Vocabulary,
): Fragment {
  const { sorts } = vocabulary;
  const amounts = summands.map(([, amount]) => amount);
  const counters = amounts.filter(({ kind }) => kind === "counter");
  const isBalance = counters.some(({ sort }) => sort && sorts.of(sort).isBalance);
  const totals = amounts.filter(isTotal).length;
  const plain = relation === "eq" ? 2 : 2.25 + amounts.filter((one) => one !== ONE).length / 2;
  const weight = isBalance
    ? plain + Math.min(totals, 3) / 2
    : totals > 0 || countsSerials(amounts, vocabulary)
      ? LAST_RESORT
      : plain + (relation === "eq" && counters.length > 0 ? 0 : 2);
  // That each number has a holder says more than their count does, and is easier to prove from.
  const countsHolders =
    !isBalance && totals > 0 && counters.some(({ sort }) => sort && isHeld(sort, vocabulary));
  const expr = op(relation, BOOL, sideOf(summands, 1), sideOf(summands, -1));
  return {
    ...combined(expr, amounts, 0),
    weight: countsHolders ? Infinity : weight,
    standsAlone: true,
    hasCount: !isBalance && amounts.some(isCount),
  };
}

/** Comparisons of a counter with a count, which may hold only under some condition. */
function comparisonsOf(amounts: readonly Amount[], vocabulary: Vocabulary): Fragment[] {
  const counts = amounts.filter(
    ({ kind, sort, weight, expr }) =>
      !sort && kind !== "fixed" && weight <= 1.5 && expr.kind !== "if",
  );
  return amounts
    .filter(({ kind, guards }) => kind === "counter" && guards.length === 0)
    .flatMap((counter) =>
      counts
        .filter((count) => !countsSerials([counter, count], vocabulary))
        .flatMap((count) =>
          (["le", "ge"] as const).map((order) =>
            combined(
              op(order, BOOL, counter.expr, count.expr),
              [counter, count],
              isTotal(count) ? 3.5 : 1.75,
            ),
          ),
        ),
    );
}

function equationsOf({ amounts, rows }: Matrix, vocabulary: Vocabulary): Fragment[] {
  const costs = amounts.map(({ kind, weight }) => 1 + (kind === "derived" ? weight / 4 : 0));
  const basis = dependencies(rows, amounts.length);
  // The others only say that two ways to count are the same, which may shorten these.
  const isWanted = (at: number): boolean =>
    basis[at].some((f, i) => f !== 0 && isOfInterest(amounts[i]));
  return sparser(basis, costs)
    .filter((_, at) => isWanted(at))
    .flatMap((factors) => {
      const summands = factors.flatMap((f, i): Summand[] => (f === 0 ? [] : [[f, amounts[i]]]));
      const subject = summands.findLast(([, amount]) => isOfInterest(amount));
      const related = summands.filter(([, amount]) => amount !== ONE).length;
      if (!subject || related < 2 || summands.length > MAX_SUMMANDS) return [];
      const oriented = summands.map(([f, amount]): Summand => [f * Math.sign(subject[0]), amount]);
      return [atomOf("eq", oriented, vocabulary)];
    });
}

/** The inequalities among the numbers of each sort, and the counts. */
function inequalitiesOf(
  { amounts, rows }: Matrix,
  own: number,
  vocabulary: Vocabulary,
): Fragment[] {
  const search = new Inequalities(rows.slice(0, MAX_ROWS));
  return vocabulary.countedSorts.flatMap((sort) => {
    const fitting = range(amounts.length).filter((i) => {
      const amount = amounts[i];
      return amount.sort ? amount.sort.fits(sort) : amount.kind !== "fixed";
    });
    const isCore = (i: number): boolean => amounts[i].kind !== "derived";
    const core = sortBy(
      fitting.filter(isCore).map((i) => ({ i, rank: amounts[i].sort ? 0 : 1 })),
      ["rank"],
    ).map(({ i }) => i);
    const isWanted = (terms: Signed): boolean =>
      terms.some(([i]) => isOfInterest(amounts[i]) && amounts[i].uses & own);
    const extra = fitting.filter((i) => !isCore(i));
    return search.among(core.slice(0, MAX_CORE), extra, isWanted).map(({ terms, least }) => {
      const summands = terms.map(([i, sign]): Summand => [-sign, amounts[i]]);
      return atomOf("le", [...summands, [least, ONE]], vocabulary);
    });
  });
}

export function linearAtoms(terms: Terms, prefix: Prefix, measure: Measure): Fragment[] {
  const { vocabulary } = terms;
  const amounts = sortBy(prefix.length <= 1 ? amountsOf(terms, prefix) : [], [
    ({ kind }) => RANKS[kind],
  ]);
  const own = prefix.at(0)?.term.uses ?? -1;
  if (!amounts.some((one) => one.uses & own) || !amounts.some(isOfInterest)) return [];
  const all = [ONE, ...amounts];
  const measured = measure(all.map(({ expr }) => expr));
  // What holds only where a lookup finds something is sought among those rows.
  const conditions = uniqBy(
    all.map(({ guards }) => guards.map(keyOf)),
    String,
  ).slice(0, MAX_GUARDS);
  const atoms = conditions.flatMap((given) => {
    const columns = range(all.length).filter((i) =>
      all[i].guards.every((guard) => given.includes(keyOf(guard))),
    );
    const rows = measured
      .map((row) => columns.map((i) => row[i]))
      .filter((row): row is number[] => !row.includes(undefined));
    const matrix = { amounts: columns.map((i) => all[i]), rows: uniqBy(rows, String) };
    if (matrix.rows.length < MIN_ROWS) return [];
    return [...equationsOf(matrix, vocabulary), ...inequalitiesOf(matrix, own, vocabulary)].filter(
      ({ guards }) => given.length === 0 || guards.length > 0,
    );
  });
  return [...atoms, ...comparisonsOf(amounts, vocabulary)].filter(
    ({ uses }) => prefix.length === 0 || uses & own,
  );
}
