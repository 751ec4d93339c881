/** Lints conditions that have the same value in every state, such as `if (xs.filter(p))`. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { ALWAYS_TRUE, type Found, NEVER_FOUND, UNCALLED } from "../source/mistakes.js";
import { isAccess, isBinary, memberName, resultsOf } from "../source/syntax.js";
import type { Names } from "./names.js";
import type { Reachability } from "./reachability.js";

const BY_IDENTITY = ["includes", "indexOf", "lastIndexOf"];
const TESTING = ["some", "every", "filter", "find", "findIndex", "findLast", "findLastIndex"];

export function constantConditions(names: Names, reachable: Reachability): Found {
  const { checker } = names;

  /** The member that `expression` names, if its owner is an array, a SetOf or a MapOf. */
  function memberOf(expression: ts.Node): { name: string; ofArray: boolean } | null {
    const node = stripped(expression);
    if (!isAccess(node) || ts.isOptionalChain(node)) return null;
    const name = memberName(node);
    if (name === null || ![...BY_IDENTITY, ...TESTING, "map", "isEmpty"].includes(name))
      return null;
    const owner = checker.getTypeAtLocation(node.expression);
    const ofArray = checker.isArrayType(owner) || checker.isTupleType(owner);
    const ofRuntime =
      ["SetOf", "MapOf"].includes(owner.getSymbol()?.name ?? "") && !names.declarationOf(node);
    return ofArray || ofRuntime ? { name, ofArray } : null;
  }

  function condition(expression: ts.Node): Found {
    const node = stripped(expression);
    if (isBinary(node, "&&", "||")) return condition(node.right);
    if (memberOf(node)?.name === "isEmpty") return [[node, UNCALLED]];
    const called = ts.isCallExpression(node) ? memberOf(node.expression)?.name : null;
    return called === "filter" || called === "map" ? [[node, ALWAYS_TRUE]] : [];
  }

  function call({ expression, arguments: [first] }: ts.CallExpression): Found {
    const member = first && memberOf(expression);
    if (!member) return [];
    const sought = stripped(first);
    const isNew = ts.isObjectLiteralExpression(sought) || ts.isArrayLiteralExpression(sought);
    if (isNew && member.ofArray && BY_IDENTITY.includes(member.name))
      return [[sought, NEVER_FOUND]];
    const test = TESTING.includes(member.name) && names.functionOf(first);
    const results = test ? resultsOf(test) : [];
    // If the callback has other results too, it may return a collection as truthy on purpose.
    return results.length === 1 && !ts.isBinaryExpression(stripped(results[0]))
      ? condition(results[0])
      : [];
  }

  return [...reachable.nodes.search].flatMap((node): Found => {
    if (ts.isCallExpression(node)) return call(node);
    if (ts.isIfStatement(node)) return condition(node.expression);
    if (ts.isConditionalExpression(node)) return condition(node.condition);
    // Only the left operand is tested: `(c && xs.filter(p)) || []` is a legitimate value.
    if (isBinary(node, "&&")) return condition(node.left);
    const isNot =
      ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken;
    return isNot ? condition(node.operand) : [];
  });
}
