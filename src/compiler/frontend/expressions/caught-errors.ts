/** The variable of a `catch`. It has no value in the IR: each test of it is decided here. */
import { ts } from "ts-morph";
import { bool } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { Scope } from "../scope/scope.js";
import { declarationOf } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import { bare, spanOf } from "../source/syntax.js";
import { throwsInstanceOf } from "../source/thrown-values.js";

/** If `node` names the variable of a `catch`: the statements that may have thrown its value. */
export function originsOf(node: ts.Expression, scope: Scope): readonly ts.ThrowStatement[] | null {
  const name = bare(node);
  const declaration = ts.isIdentifier(name) && declarationOf(scope.checker, name);
  if (!declaration || scope.compilation.mutations.isReassigned(declaration)) return null;
  return scope.compilation.caught.get(declaration.parent as ts.CatchClause) ?? null;
}

/** `e instanceof C`. Null unless `e` is the variable of a `catch`. */
export function errorTest(node: ts.BinaryExpression, scope: Scope): Expr | null {
  const origins = originsOf(node.left, scope);
  if (!origins) return null;
  const answers = origins.map((origin) => throwsInstanceOf(origin, node.right, scope.checker));
  const lineOf = (answer: boolean | null): number => spanOf(origins[answers.indexOf(answer)]).line;
  if (answers.includes(null))
    refuse(
      node,
      "unsupported",
      `it cannot be told whether the error that line ${lineOf(null)} throws passes this test`,
      "Write throw new SomeError(…) there, with a class that leaves its prototype alone.",
    );
  if (answers.includes(true) && answers.includes(false))
    refuse(
      node,
      "unsupported",
      `this holds of the error that line ${lineOf(true)} throws, and not of that of line ${lineOf(false)}, but a catch must treat all its errors alike`,
      "Leave the test out, or test for a class that all of them extend.",
    );
  return bool(answers.includes(true));
}
