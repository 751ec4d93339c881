/**
 * Atoms that relate a model's counters to what they count: comparisons, and the linear equations
 * that hold in sampled states, which are the null space found by Gauss-Jordan elimination.
 */
import { bind, int, isOp, isVariant, op, parameter } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { BOOL, INT } from "../../../compiler/ir/types.js";
import { amountOf, type FilteredDomain } from "./comprehensions.js";
import type { Vocabulary } from "./vocabulary.js";
import { combined, type Fragment, type LemmaTerm, type Terms, variableAt } from "./terms.js";

/** The values of some expressions, in each of some reachable states. */
export type Measure = (exprs: readonly Expr[]) => number[][];

const MAX_COLUMNS = 60;
const MAX_SUMMANDS = 7;
const MAX_FACTOR = 6;
const TOLERANCE = 1e-7;

/** A basis of the matrix's null space. A vector that needs large or fractional factors is left out. */
export function dependencies(rows: readonly (readonly number[])[], width: number): number[][] {
  const pivots = new Map<number, number[]>();
  for (const given of rows) {
    const row = [...given];
    const reduce = (target: number[], by: number[], column: number): void => {
      const factor = target[column];
      if (factor !== 0) by.forEach((value, i) => (target[i] -= factor * value));
    };
    for (const [column, pivot] of pivots) reduce(row, pivot, column);
    const column = row.findIndex((value) => Math.abs(value) > TOLERANCE);
    if (column < 0) continue;
    const pivot = row.map((value) => value / row[column]);
    for (const other of pivots.values()) reduce(other, pivot, column);
    pivots.set(column, pivot);
  }
  const columns = Array.from({ length: width }, (_, i) => i);
  return columns
    .filter((free) => !pivots.has(free))
    .flatMap((free) => {
      const factors = columns.map((i) => (i === free ? 1 : -(pivots.get(i)?.[free] ?? 0)));
      const isWhole = (scale: number): boolean =>
        factors.every((f) => Math.abs(f * scale - Math.round(f * scale)) < TOLERANCE);
      const scale = Array.from({ length: MAX_FACTOR }, (_, i) => i + 1).find(isWhole);
      return scale ? [factors.map((factor) => Math.round(factor * scale) + 0)] : [];
    });
}

function sumOf(summands: readonly (readonly [number, Expr])[]): Expr {
  const scaled = summands.map(([factor, expr]) =>
    expr.kind === "literal" ? int(factor) : factor === 1 ? expr : op("mul", INT, int(factor), expr),
  );
  return scaled.length > 0 ? scaled.reduce((a, b) => op("add", INT, a, b)) : int(0);
}

function variantCounts(set: LemmaTerm): Fragment[] {
  const { expr: domain, sort } = set;
  if (domain.type.kind !== "set" || domain.type.of.kind !== "union") return [];
  const [variable, { expr }] = variableAt(9, sort.member);
  return domain.type.of.variants.map(({ tag }) => ({
    ...combined([set], 1),
    expr: op("size", INT, bind("filter", variable, domain, isVariant(expr, tag))),
  }));
}

export function countingAtoms(
  vocabulary: Vocabulary,
  terms: Terms,
  {
    comprehensions,
    sums,
  }: { comprehensions: readonly FilteredDomain[]; sums: readonly Fragment[] },
  measure: Measure | null,
): Fragment[] {
  const total = terms.all.filter(({ guards, weight }) => guards.length === 0 && weight <= 1);
  const amounts = total.flatMap((term) => {
    const expr = amountOf(term, vocabulary);
    return expr ? [{ ...term, expr, isCounter: expr === term.expr }] : [];
  });
  const counters = [
    ...amounts.filter(({ isCounter }) => isCounter),
    ...sums.filter(
      ({ expr }) => expr.kind === "bind" && !isOp(expr.body, "size") && !isOp(expr.body, "length"),
    ),
  ];
  if (counters.length === 0) return [];
  const isCounted = ({ isOpposite, weight, test }: FilteredDomain): boolean =>
    !isOpposite &&
    weight <= 2 &&
    !(
      test.kind === "op" &&
      (["lt", "gt"].includes(test.op) || (test.op === "has" && test.args[1].kind === "variable"))
    );
  const counts: Fragment[] = [
    ...amounts.filter(({ isCounter }) => !isCounter),
    ...comprehensions
      .filter(isCounted)
      .map((comprehension) => ({ ...comprehension, expr: op("size", INT, comprehension.expr) })),
    ...total.flatMap(variantCounts),
    ...sums.filter((sum) => !counters.includes(sum)),
  ];
  const compared = amounts
    .filter(({ isCounter }) => isCounter)
    .flatMap((counter) =>
      counts.flatMap((count) =>
        (["le", "ge"] as const).map((order) => ({
          ...combined([counter, count], 1.5),
          expr: op(order, BOOL, counter.expr, count.expr),
        })),
      ),
    );
  if (!measure) return compared;
  const fixed = [
    int(1),
    ...vocabulary.ir.parameters.flatMap(({ name, type }): Expr[] => {
      if (type.kind === "set") return [op("size", INT, parameter(name, type))];
      return type.kind === "int" ? [parameter(name, type)] : [];
    }),
  ].map((expr) => ({ expr, guards: [], weight: 0, uses: 0 }));
  // The counters come last, so that each is given in terms of the rest.
  const columns: Fragment[] = [
    ...fixed.slice(0, 1),
    ...counts.slice(0, MAX_COLUMNS),
    ...fixed.slice(1),
    ...counters,
  ];
  const equations = dependencies(measure(columns.map(({ expr }) => expr)), columns.length).flatMap(
    (factors) => {
      const summands = columns
        .map((column, i) => [factors[i], column] as const)
        .filter(([factor]) => factor !== 0)
        .reverse();
      if (summands.length > MAX_SUMMANDS || !counters.includes(summands[0][1])) return [];
      const side = (sign: number): Expr =>
        sumOf(
          summands
            .filter(([factor]) => factor * sign > 0)
            .map(([factor, { expr }]) => [factor * sign, expr]),
        );
      const { uses } = combined(
        summands.map(([, column]) => column),
        0,
      );
      return [{ expr: op("eq", BOOL, side(1), side(-1)), guards: [], uses, weight: 2 }];
    },
  );
  return [...equations, ...compared];
}
