/** Linearity check: whether a variable's objects flow elsewhere at most once on any path. */
import { ts } from "ts-morph";
import { stripped } from "../../../../support/typescript/nodes.js";
import { callOf, isAccess, isBinary, isFunction, isWithin, userOf } from "../../source/syntax.js";
import { resolvedMutationsBy } from "../origins.js";
import type { Names } from "../names.js";

/** Whether this use passes on a value that may contain the object. Tests and mutations do not. */
function consumes(use: ts.Node, names: Names, mayContain: (node: ts.Node) => boolean): boolean {
  const user = userOf(use);
  if (isAccess(user) && stripped(user.expression) === stripped(use)) {
    const isTarget = resolvedMutationsBy(userOf(user), names).some(
      ({ target }) => target === user.expression,
    );
    const call = callOf(user);
    if (call) return !ts.isExpressionStatement(call.parent) && mayContain(call);
    const isStatement = ts.isExpressionStatement(userOf(userOf(user)));
    return !(isTarget && isStatement) && consumes(user, names, mayContain);
  }
  const isTested =
    ts.isIfStatement(user) ||
    ts.isPrefixUnaryExpression(user) ||
    isBinary(user, "==", "===", "!=", "!==");
  return !isTested && mayContain(use);
}

function mayRepeat(use: ts.Node, declaration: ts.Node): boolean {
  const repeats = (up: ts.Node): boolean =>
    isFunction(up) ||
    (ts.isIterationStatement(up, false) &&
      !(ts.isForOfStatement(up) && isWithin(use, up.expression)));
  const around = ts.findAncestor(use, repeats);
  return !!around && !isWithin(declaration, around);
}

function excludeEachOther(a: ts.Node, b: ts.Node): boolean {
  const common = ts.findAncestor(a, (up) => isWithin(b, up));
  if (!common || !ts.isIfStatement(common)) return false;
  return ![a, b].some((use) => isWithin(use, common.expression));
}

export function isLinear(
  declaration: ts.Node,
  names: Names,
  mayContain: (node: ts.Node) => boolean,
): boolean {
  const uses = names.usesOf(declaration).filter((use) => consumes(use, names, mayContain));
  return uses.every(
    (use, i) =>
      !mayRepeat(use, declaration) && uses.slice(0, i).every((one) => excludeEachOther(one, use)),
  );
}
