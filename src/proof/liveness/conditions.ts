/** The tests from which a helper's condition is made: of the rank's entries, and the model's atoms. */
import { uniq } from "es-toolkit";
import { onSomePath } from "../../compiler/analysis/progress.js";
import { bool, int, not, op } from "../../compiler/ir/build.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { StepsExpr } from "../../compiler/ir/steps.js";
import { BOOL } from "../../compiler/ir/types.js";
import { children, freeVariables, substitute } from "../../compiler/ir/walk.js";
import type { Point } from "./points.js";

/** An entry with more values than this is a count, and not a stage. */
const MAX_STAGES = 8;
const MAX_ATOMS = 12;
const MAX_NODES = 2_000;

/** A stage is compared with each of its values. A count, whose values grow with the size, with 0. */
export function rankTests(rank: readonly Expr[], waiting: readonly Point[]): Expr[] {
  return rank.flatMap((entry, i) => {
    const valuesIn = (points: readonly Point[]): number[] =>
      uniq(points.map((point) => point.rank[i])).filter(Number.isInteger);
    const values = valuesIn(waiting).sort((a, b) => a - b);
    if (values.length < 2) return [];
    const largest = waiting.at(-1)?.graph;
    const earlier = valuesIn(waiting.filter(({ graph }) => graph !== largest));
    const grows = earlier.length > 0 && earlier.length < values.length;
    if (grows || values.length > MAX_STAGES)
      return (["gt", "le"] as const).map((name) => op(name, BOOL, entry, int(0)));
    const others = values.length > 2 ? (["eq", "ne"] as const) : (["eq"] as const);
    return others.flatMap((name) => values.map((value) => op(name, BOOL, entry, int(value))));
  });
}

/** An expression that has all the guards of the steps in it. */
export const guardsOf = (steps: StepsExpr): Expr => onSomePath(steps, () => bool(true));

/** The atomic conditions within `exprs` that read only the `known` variables, and their negations. */
export function atomsIn(ir: ModelIR, exprs: readonly Expr[], known: readonly Variable[]): Expr[] {
  const atoms: Expr[] = [];
  // Breadth first, so that the limits leave out the deepest.
  const queue = [...exprs];
  for (let i = 0; i < queue.length && i < MAX_NODES && atoms.length < MAX_ATOMS; i++) {
    const expr = queue[i];
    const callee = expr.kind === "call" && ir.functions.find(({ name }) => name === expr.callee);
    if (expr.kind === "let") queue.push(substitute(expr.body, expr.variable, expr.value));
    else if (callee && !callee.recursive)
      queue.push(
        callee.parameters.reduce(
          (body, one, k) => substitute(body, one, expr.args[k]),
          callee.body,
        ),
      );
    else queue.push(...children(expr));
    const isConnective =
      ["let", "if", "literal"].includes(expr.kind) ||
      (expr.kind === "op" && ["and", "or", "not"].includes(expr.op));
    if (expr.type.kind !== "bool" || isConnective) continue;
    const free = [...freeVariables(expr)];
    if (free.length > 0 && free.every((one) => known.includes(one))) atoms.push(expr);
  }
  return atoms.flatMap((atom) => [atom, not(atom)]);
}
