/** Rewrites the casts and type guards that type-analysis/casts.ts found, to test their values. */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { placeKey } from "../../../../support/typescript/nodes.js";
import { enclosingFunction, isTarget } from "../syntax.js";
import { hookCall, type Rewrite } from "./builders.js";

/** The `x is T` or `asserts x is T` of a function. */
function predicateOf(fn?: TypeScript.Node): TypeScript.TypePredicateNode | undefined {
  return fn && ts.isFunctionLike(fn) && fn.type && ts.isTypePredicateNode(fn.type)
    ? fn.type
    : undefined;
}

export const checkCasts: Rewrite = (node, original, { casts }) => {
  const { factory } = ts;
  /** The result of a type guard, with a test of its argument; or undefined if none is needed. */
  function guarded(
    predicate?: TypeScript.TypePredicateNode,
    result?: TypeScript.Expression,
  ): TypeScript.Expression | undefined {
    if (!predicate || !casts[placeKey(predicate)]) return undefined;
    const argument = factory.createIdentifier(predicate.parameterName.getText());
    return hookCall("typeGuard", predicate, result ?? true, argument, placeKey(predicate));
  }

  if (ts.isReturnStatement(node)) {
    const result = guarded(predicateOf(enclosingFunction(original)), node.expression);
    return result ? factory.updateReturnStatement(node, result) : node;
  }
  const { parent } = original;
  const predicate = "body" in parent && parent.body === original ? predicateOf(parent) : undefined;
  if (ts.isBlock(node)) {
    // An `asserts` function accepts its argument by reaching its end.
    const end = predicate?.assertsModifier && guarded(predicate);
    return end
      ? factory.updateBlock(node, [...node.statements, factory.createExpressionStatement(end)])
      : node;
  }
  if (!ts.isExpression(node)) return node;
  const place = placeKey(original);
  const value =
    casts[place] && !isTarget(original) ? hookCall("cast", original, node, place) : node;
  return guarded(predicate, value) ?? value;
};
