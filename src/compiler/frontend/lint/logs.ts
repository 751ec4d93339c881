/** Finds the arguments of logs that change something, since the compiled model leaves logs out. */
import { ts } from "ts-morph";
import { eachNode, stripped } from "../../../support/typescript/nodes.js";
import { isCallable, isIterator } from "../source/checker.js";
import type { Found } from "../source/mistakes.js";
import type { Mutation } from "../source/mutations.js";
import type { Mistake } from "../source/refusals.js";
import { callOf, functionAround, isAccess, isVariableNode, isWithin } from "../source/syntax.js";
import type { Names } from "./names.js";
import { originsOf, resolvedMutationsBy } from "./origins.js";

const CHANGES: Mistake = [
  "mutation",
  "an argument of a log may change something",
  "Make the change in a statement before the log, or work on a copy, as in [...xs].sort().",
];

function changesSomething(log: ts.Node, names: Names): boolean {
  /** The log, and the model's functions that it may run. */
  const code = new Set([log]);
  const nodes: ts.Node[] = [];
  for (const root of code)
    eachNode(root, (node) => {
      nodes.push(node);
      const fn = names.declarationOf(node) && names.functionOf(node);
      if (fn) code.add(fn);
    });
  const isOwn = (node?: ts.Node): boolean =>
    node !== undefined && [...code].some((root) => isWithin(node, root));

  /** Whether no part of the value is shared: it is a deep copy, or the draft of `update`. */
  function isDeepCopy(node: ts.Node): boolean {
    if (ts.isCallExpression(node)) return names.outsideName(node.expression) === "structuredClone";
    return ts.isParameter(node) && names.runtimeCallee(node.parent.parent) === "update";
  }

  /** Whether the node stands for a part of another value, or for what a callback is given. */
  function isPart(node: ts.Node): boolean {
    if (isAccess(node) || ts.isBindingElement(node)) return true;
    if (ts.isVariableDeclaration(node)) return !node.initializer;
    const fn = ts.isParameter(node) && functionAround(node);
    return fn ? !names.usesOfFunction(fn).every((use) => callOf(use)) : false;
  }

  function escapes({ target, inPlace }: Mutation): boolean {
    if (!inPlace) return !isOwn(names.declarationOf(stripped(target)));
    const origins = originsOf(target, names, isOwn);
    return !origins.every(isOwn) || (origins.some(isPart) && !origins.some(isDeepCopy));
  }

  /** A generator that reading uses up, or a function of the caller's whose code is not known. */
  function isOpaque(node: ts.Node): boolean {
    const declaration = names.declarationOf(node);
    if (!declaration || !isVariableNode(declaration) || isOwn(declaration)) return false;
    const type = names.typeOf(node);
    if (isIterator(type)) return true;
    return isCallable(type) && !!functionAround(declaration) && !names.functionOf(node);
  }

  return nodes.some(
    (node) =>
      (ts.isYieldExpression(node) && functionAround(node) === functionAround(log)) ||
      isOpaque(node) ||
      resolvedMutationsBy(node, names).some(escapes),
  );
}

export function changingLogs(logs: ReadonlySet<ts.Node>, namesOf: () => Names): Found {
  if (logs.size === 0) return [];
  const names = namesOf();
  return [...logs].filter((log) => changesSomething(log, names)).map((log) => [log, CHANGES]);
}
