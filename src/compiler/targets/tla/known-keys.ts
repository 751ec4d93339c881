/**
 * Finds the keys that a map is known to have. A map is updated by EXCEPT only at such a key, since
 * EXCEPT ignores a new key where the model adds it.
 */
import { isOp, use } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import { children } from "../../ir/walk.js";
import type { KnownKey, Translation } from "./context.js";

/**
 * Whether TLC has already enumerated the map. It may keep a function lazy, and then mishandles an
 * EXCEPT on it (its issues 1145 and 1302). It enumerates all of a state to fingerprint it. But
 * under a view it fingerprints only the view, and it evaluates a constraint before that.
 */
export function isListed(map: Expr, model: Translation): boolean {
  const { view, constraint, stepConstraint } = model.ir;
  if (map.kind !== "field" || view || constraint || stepConstraint) return false;
  return model.stateUse.isState(map.base) || isListed(map.base, model);
}

const mapOfKeys = (set: Expr): Expr | null => (isOp(set, "keys") ? set.args[0] : null);

/** The keys that TLC always looks up when it evaluates `expr`. */
function keysRead(expr: Expr): KnownKey[] {
  if (expr.kind === "field" || expr.kind === "item" || expr.kind === "isVariant")
    return keysRead(expr.base);
  if (expr.kind === "update" || expr.kind === "record") return children(expr).flatMap(keysRead);
  if (expr.kind !== "op") return [];
  if (expr.op === "get") return [{ map: expr.args[0], key: expr.args[1] }];
  const strict = ["eq", "ne", "lt", "le", "gt", "ge", "add", "sub", "not", "isNull", "insert"];
  return strict.includes(expr.op) ? expr.args.flatMap(keysRead) : [];
}

/** The keys that are known to be present once `condition` has evaluated to true. */
export function keysImplied(condition: Expr): KnownKey[] {
  if (condition.kind !== "op") return keysRead(condition);
  if (condition.op === "and") return condition.args.flatMap(keysImplied);
  const map = condition.op === "has" ? mapOfKeys(condition.args[0]) : null;
  return map ? [{ map, key: condition.args[1] }] : keysRead(condition);
}

export function keysBound(variable: Variable, domain: Expr): KnownKey[] {
  const map = mapOfKeys(domain);
  return map ? [{ map, key: use(variable) }] : [];
}
