/** Compiles a call through a constant table of functions, such as `HANDLERS[kind](s)`. */
import { ts } from "ts-morph";
import { share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { Callable, Scope } from "../scope/scope.js";
import { AlreadyRefused, refuse } from "../source/refusals.js";
import { memberName } from "../source/syntax.js";
import { REFUSED } from "../types/basic.js";
import { firstMatch, isKey, keyChoices, mayBeMistyped } from "./access.js";
import { compileExpr } from "./expressions.js";

/** A case for each value of the key. Null unless `target` looks up a constant table. */
export function tableCall(
  target: ts.Expression,
  scope: Scope,
  call: (callee: Callable) => Expr,
): Expr | null {
  // The lint of clones would take `table["slice"](x)` for the method of an array.
  if (!ts.isElementAccessExpression(target) || memberName(target) !== null) return null;
  const table = scope.functionTable(target.expression);
  if (!table) return null;
  const written = target.argumentExpression;
  const index = compileExpr(written, scope);
  if (index.type === REFUSED) throw new AlreadyRefused();
  const names = keyChoices(index, written, scope);
  const results = names.map((name) =>
    call(
      table.get(name) ??
        refuse(
          target,
          "function-value",
          `this table has no known function for ${name}`,
          "Write a function for each key in the table's literal.",
        ),
    ),
  );
  return share(index, "key", (key) => {
    const tests = names.map((name) => isKey(key, name));
    return firstMatch(tests, results, scope, mayBeMistyped(key, scope));
  });
}
