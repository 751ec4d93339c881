/** Compiles a property's `rank` to one integer expression for each of its entries. */
import { at, int, item, unchecked, withLet, withLets } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { RankingDef, StateExpr } from "../../ir/model.js";
import { INT } from "../../ir/types.js";
import { asCondition } from "../expressions/expressions.js";
import type { Callable } from "../scope/scope.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import type { Definitions } from "../statements/definitions.js";
import { expandValue } from "../statements/functions.js";
import type { ScopedNode } from "../statements/partial-evaluation/values.js";
import { REFUSED } from "../types/basic.js";
import { functionOf, partsOf, required } from "./entries.js";
import type { Slot } from "./expectations.js";
import { appliedTo, stateVariableOf } from "./state-functions.js";

/**
 * The entries of a number or of an array of numbers; null unless their count is fixed.
 * `lengths` has that count for the variables in scope.
 */
function entriesOf(
  given: Expr,
  definitions: Definitions,
  lengths: ReadonlyMap<Variable, number | undefined> = new Map(),
): Expr[] | null {
  if (given.type.kind === "int") return [given];
  const expr = unchecked(given);
  const within = (part: Expr): Expr[] | null => entriesOf(part, definitions, lengths);
  switch (expr.kind) {
    case "collection":
      return expr.type.kind === "seq" || expr.type.kind === "tuple" ? [...expr.items] : null;
    case "variable": {
      const length = lengths.get(expr.variable);
      if (length === undefined || expr.type.kind !== "seq") break;
      return Array.from({ length }, (_, i) => at(given, int(i)));
    }
    case "let": {
      const { variable, value, body } = expr;
      if (body.kind === "variable" && body.variable === variable) return within(value);
      const inner = new Map(lengths).set(variable, within(value)?.length);
      return (
        entriesOf(body, definitions, inner)?.map((one) => withLet(variable, value, one)) ?? null
      );
    }
    case "if": {
      const [yes, no] = [within(expr.then), within(expr.else)];
      // A branch that throws fits any count.
      const throwing = (branch: Expr, other: Expr[] | null): Expr[] | undefined =>
        branch.kind === "fail" ? other?.map(() => ({ ...branch, type: INT })) : undefined;
      const [then, otherwise] = [yes ?? throwing(expr.then, no), no ?? throwing(expr.else, yes)];
      if (!then || then.length !== otherwise?.length) return null;
      return then.map((one, i) => ({ ...expr, then: one, else: otherwise[i], type: one.type }));
    }
    case "call": {
      const callee = definitions.functions.get(expr.callee);
      if (!callee || callee.recursive) break;
      const lets = callee.parameters.map((variable, i) => ({ variable, value: expr.args[i] }));
      return within(callee.body)?.map((entry) => withLets(lets, entry)) ?? null;
    }
    case "op": {
      if (expr.op !== "concat" && expr.op !== "append") break;
      const [first, second] = expr.args.map(within);
      return first && second && [...first, ...second];
    }
  }
  return expr.type.kind === "tuple" ? expr.type.items.map((_, i) => item(given, i)) : null;
}

export const readRank = (source: ScopedNode, slot: Slot, definitions: Definitions): StateExpr[] =>
  rankOf(source, slot.expectFunction(source), [], definitions);

/**
 * An entry of `ranks` in a file of lemmas. Its functions take the state, the `variables` of the
 * property's `forAll`s, and the parameters. No search runs them, so nothing is expected of the loader.
 */
export function readInferredRanking(
  entry: ScopedNode,
  variables: readonly Variable[],
  definitions: Definitions,
): RankingDef {
  const parts = partsOf(entry);
  const predicateOf = (source: ScopedNode): StateExpr => {
    const callee = functionOf(source);
    const state = stateVariableOf(callee);
    return {
      state,
      body: asCondition(expandValue(appliedTo(callee, state, ...variables)), source.node),
    };
  };
  const [rank, pending] = [required(parts, "rank"), parts.get("pending")];
  return {
    rank: rankOf(rank, functionOf(rank), variables, definitions),
    pending: pending ? predicateOf(pending) : null,
  };
}

function rankOf(
  source: ScopedNode,
  callee: Callable,
  variables: readonly Variable[],
  definitions: Definitions,
): StateExpr[] {
  const state = stateVariableOf(callee);
  const value = expandValue(appliedTo(callee, state, ...variables));
  if (value.type === REFUSED) throw new AlreadyRefused();
  const entries = entriesOf(value, definitions);
  if (!entries?.length || entries.some(({ type }) => type.kind !== "int"))
    refuse(
      source.node,
      "model-shape",
      "a rank must be a number, or an array of numbers whose length is the same in every state",
      "Write out each entry, as in (s) => [s.queue.length, s.busy ? 1 : 0].",
    );
  return entries.map((body) => ({ state, body }));
}
