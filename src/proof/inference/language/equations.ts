/**
 * Atoms that relate a model's counters to what they count: comparisons, and the linear equations
 * that hold in sampled states, which are the null space found by Gauss-Jordan elimination.
 */
import { partition, range, zip } from "es-toolkit";
import { bind, int, isOp, isVariant, op, parameter } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { BOOL, INT } from "../../../compiler/ir/types.js";
import { amountOf, type Comprehensions } from "./comprehensions.js";
import {
  combined,
  type Fragment,
  type LemmaTerm,
  type Terms,
  unguarded,
  variableAt,
} from "./terms.js";

/** Evaluates the expressions in sampled reachable states, with one row for each state. */
export type Measure = (exprs: readonly Expr[]) => number[][];

const MAX_COLUMNS = 60;
const MAX_SUMMANDS = 7;
const MAX_FACTOR = 6;
const TOLERANCE = 1e-7;

/** A basis of the matrix's null space, without vectors that need large or fractional factors. */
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
  const columns = range(width);
  return columns
    .filter((free) => !pivots.has(free))
    .flatMap((free) => {
      const factors = columns.map((i) => (i === free ? 1 : -(pivots.get(i)?.[free] ?? 0)));
      const isWhole = (scale: number): boolean =>
        factors.every((f) => Math.abs(f * scale - Math.round(f * scale)) < TOLERANCE);
      const scale = range(1, MAX_FACTOR + 1).find(isWhole);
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
  return domain.type.of.variants
    .map(({ tag }) => bind("filter", variable, domain, isVariant(expr, tag)))
    .map((members) => combined(op("size", INT, members), [set], 1));
}

/** The equation with these coefficients, if it is short and defines one of the counters. */
function equationOf(columns: Fragment[], factors: number[], counters: Fragment[]): Fragment[] {
  const summands = zip(factors, columns)
    .filter(([factor]) => factor !== 0)
    .reverse();
  if (summands.length > MAX_SUMMANDS || !counters.includes(summands[0][1])) return [];
  const side = (sign: number): Expr =>
    sumOf(
      summands.flatMap(([factor, { expr }]) => (factor * sign > 0 ? [[factor * sign, expr]] : [])),
    );
  const uses = summands.reduce((bits, [, column]) => bits | column.uses, 0);
  return [unguarded(op("eq", BOOL, side(1), side(-1)), 2, uses)];
}

export function countingAtoms(
  terms: Terms,
  { comprehensions, sums }: Comprehensions,
  measure: Measure | null,
): Fragment[] {
  const { vocabulary } = terms;
  const total = terms.all.filter(({ guards, weight }) => guards.length === 0 && weight <= 1);
  const amounts = total.flatMap((term) => {
    const expr = amountOf(term, vocabulary);
    return expr ? [{ ...term, expr, isCounter: expr === term.expr }] : [];
  });
  const [numbers, sizes] = partition(amounts, ({ isCounter }) => isCounter);
  const [sumsOfNumbers, sumsOfSizes] = partition(
    sums,
    ({ expr }) => expr.kind === "bind" && !isOp(expr.body, "size") && !isOp(expr.body, "length"),
  );
  const counters = [...numbers, ...sumsOfNumbers];
  if (counters.length === 0) return [];
  // Skips sets defined by an ordering, or by membership in a set whose size is already counted.
  const isUnhelpful = (test: Expr): boolean =>
    test.kind === "op" &&
    (["lt", "gt"].includes(test.op) || (test.op === "has" && test.args[1].kind === "variable"));
  const filtered = comprehensions
    .filter(({ isOpposite, weight, test }) => !isOpposite && weight <= 2 && !isUnhelpful(test))
    .map((set) => ({ ...set, expr: op("size", INT, set.expr) }));
  const counts = [...sizes, ...filtered, ...total.flatMap(variantCounts), ...sumsOfSizes];
  const compared = numbers.flatMap((a) =>
    counts.flatMap((b) =>
      (["le", "ge"] as const).map((order) =>
        combined(op(order, BOOL, a.expr, b.expr), [a, b], 1.5),
      ),
    ),
  );
  if (!measure) return compared;
  const parameters = vocabulary.ir.parameters.flatMap(({ name, type }): Expr[] => {
    if (type.kind === "set") return [op("size", INT, parameter(name, type))];
    return type.kind === "int" ? [parameter(name, type)] : [];
  });
  const [one, ...fixed] = [int(1), ...parameters].map((expr) => unguarded(expr, 0, 0));
  // The counters come last, so that elimination expresses each in terms of the other columns.
  const columns = [one, ...counts.slice(0, MAX_COLUMNS), ...fixed, ...counters];
  const basis = dependencies(measure(columns.map(({ expr }) => expr)), columns.length);
  return [...basis.flatMap((factors) => equationOf(columns, factors, counters)), ...compared];
}
