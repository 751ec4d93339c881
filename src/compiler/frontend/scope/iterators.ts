/** A generator object is used up by its first reader, so a name for one may be read only once. */
import { ts } from "ts-morph";
import { usesOfLocal } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import { isWithin, type VariableNode } from "../source/syntax.js";
import type { Scope } from "./scope.js";

/** Whether `use` may be evaluated several times for one evaluation of `declaration`. */
function mayRepeat(use: ts.Node, declaration: ts.Node): boolean {
  for (let inner = use; !isWithin(declaration, inner.parent); inner = inner.parent) {
    const { parent } = inner;
    const isSource = ts.isForOfStatement(parent) && parent.expression === inner;
    if (ts.isFunctionLike(parent) || (ts.isIterationStatement(parent, false) && !isSource))
      return true;
  }
  return false;
}

/** Whether the two stand in the two branches of one `if` or `?:`. */
function areExclusive(a: ts.Node, b: ts.Node): boolean {
  const common = ts.findAncestor(a, (node) => isWithin(b, node)) as ts.Node;
  if (!ts.isIfStatement(common) && !ts.isConditionalExpression(common)) return false;
  const test = ts.isIfStatement(common) ? common.expression : common.condition;
  return !isWithin(a, test) && !isWithin(b, test);
}

export function requireSingleUse(declaration: VariableNode, { checker, compilation }: Scope): void {
  const uses = usesOfLocal(checker, declaration).filter((use) => use !== declaration.name);
  const again = uses.find(
    (use, i) =>
      compilation.mutations.isReassigned(declaration) ||
      mayRepeat(use, declaration) ||
      uses.slice(0, i).some((earlier) => !areExclusive(earlier, use)),
  );
  if (again)
    refuse(
      again,
      "function-value",
      `${declaration.name.getText()} holds a generator, which its first reader uses up`,
      `Spread it into an array once, as in const all = [...${declaration.name.getText()}], and use that.`,
    );
}
