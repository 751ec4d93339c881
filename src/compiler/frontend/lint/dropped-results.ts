/** Lints results that are dropped, such as that of a generator called without `yield*`. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { isGenerator, unionMembers } from "../source/checker.js";
import {
  DROPPED,
  type Found,
  IN_CALLBACK,
  NOT_DELEGATED,
  RETURNED,
  YIELDED_WHOLE,
} from "../source/mistakes.js";
import {
  type AnyFunction,
  callOf,
  functionAround,
  isAccess,
  isBinary,
  memberName,
  resultsOf,
  userOf,
} from "../source/syntax.js";
import { hasEffect } from "./purity.js";
import type { Names } from "./names.js";
import type { Reachability } from "./reachability.js";

/** The expressions whose value can become that of `expression`. */
function resultPositions(expression: ts.Node): ts.Node[] {
  const node = stripped(expression);
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap(resultPositions);
  return isBinary(node, "&&", "||", "??", ",") ? resultPositions(node.right) : [node];
}

export function droppedResults(names: Names, reachable: Reachability): Found {
  const isNothing = (node: ts.Node): boolean =>
    unionMembers(names.typeOf(node)).every(
      ({ flags }) => flags & (ts.TypeFlags.VoidLike | ts.TypeFlags.Never | ts.TypeFlags.Null),
    );
  const makesGenerator = (node: ts.Node): boolean =>
    ts.isCallExpression(node) &&
    (isGenerator(names.typeOf(node)) ||
      names.functionOf(node.expression)?.asteriskToken !== undefined);
  const holdsGenerators = (node: ts.Node): boolean => {
    const element = names.typeOf(node).getNumberIndexType();
    return element !== undefined && isGenerator(element);
  };

  function dropped(expression: ts.Node, generator = NOT_DELEGATED, onPurpose = false): Found {
    return resultPositions(expression).flatMap((node): Found => {
      if (makesGenerator(node)) return [[node, generator]];
      if (ts.isVoidExpression(node)) return dropped(node.expression, generator, true);
      const isMapped = ts.isCallExpression(node) && calledMethod(node) === "map";
      if (isMapped && holdsGenerators(node)) return [[node, IN_CALLBACK]];
      if (onPurpose || ts.isLiteralExpression(node) || isNothing(node)) return [];
      return hasEffect(node, names) ? [] : [[node, DROPPED]];
    });
  }

  function calledMethod({ expression }: ts.CallExpression): string | null {
    const callee = stripped(expression);
    return names.declarationOf(callee) ? null : memberName(callee);
  }

  /** Whether some call of the generator `fn` has a consumer that satisfies `isOwn`. */
  function hasConsumer(fn: AnyFunction, isOwn: (user: ts.Node) => boolean): boolean {
    return names.usesOfFunction(fn).some((use) => {
      const call = callOf(use);
      return call !== undefined && isOwn(userOf(call));
    });
  }

  function returned(value: ts.Expression, fn: AnyFunction): Found {
    const takesResult = (user: ts.Node): boolean =>
      ts.isYieldExpression(user)
        ? !ts.isExpressionStatement(userOf(user))
        : ts.isVariableDeclaration(user) || isAccess(user);
    if (hasConsumer(fn, takesResult)) return [];
    return dropped(value).map(([node]) => [node, RETURNED]);
  }

  function yielded(node: ts.YieldExpression, value: ts.Expression): Found {
    const fn = functionAround(node);
    const ends = resultPositions(value).filter(
      node.asteriskToken ? holdsGenerators : makesGenerator,
    );
    if (ends.length === 0 || (fn && hasConsumer(fn, (user) => !ts.isYieldExpression(user))))
      return [];
    return [[ends[0], YIELDED_WHOLE]];
  }

  function visited(call: ts.CallExpression): Found {
    const [callback] = call.arguments;
    const fn = callback && names.functionOf(callback);
    if (!fn) return [];
    if (fn.asteriskToken) return [[callback, IN_CALLBACK]];
    const isForEffect = hasEffect(call, names);
    return resultsOf(fn).flatMap((result) => dropped(result, IN_CALLBACK, isForEffect));
  }

  return [...reachable.nodes.load, ...reachable.nodes.search].flatMap((node): Found => {
    if (ts.isExpressionStatement(node)) {
      const isTypeTest = ts.isSatisfiesExpression(node.expression);
      const canYield = functionAround(node)?.asteriskToken !== undefined;
      const isCallback = !canYield && ts.isCallExpression(functionAround(node)?.parent ?? node);
      return dropped(node.expression, isCallback ? IN_CALLBACK : NOT_DELEGATED, isTypeTest);
    }
    if (isBinary(node, ",")) return dropped(node.left);
    if (ts.isVariableDeclaration(node) && node.initializer && ts.isIdentifier(node.name))
      return names.usesOf(node).length === 0 ? dropped(node.initializer, NOT_DELEGATED, true) : [];
    if (ts.isYieldExpression(node) && node.expression) return yielded(node, node.expression);
    if (ts.isCallExpression(node) && calledMethod(node) === "forEach") return visited(node);
    if (!ts.isReturnStatement(node) || !node.expression) return [];
    const fn = functionAround(node);
    return fn?.asteriskToken ? returned(node.expression, fn) : [];
  });
}
