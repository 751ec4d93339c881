/** Lints what makes a step depend on more than its state: randomness, clocks, mutated globals. */
import { ts } from "ts-morph";
import { isCallable, isIterator } from "../source/checker.js";
import { CLOCK, type Found, mutatesGlobal, nondeterminismOf, usedUp } from "../source/mistakes.js";
import type { Mutation } from "../source/mutations.js";
import {
  callOf,
  functionAround,
  isAccess,
  isUndefined,
  isVariableNode,
  isWithin,
  userOf,
} from "../source/syntax.js";
import { originsOf, resolvedMutationsBy } from "./origins.js";
import type { Names } from "./names.js";
import type { Reachability } from "./reachability.js";

export function randomnessAndClocks(names: Names, reachable: Reachability): Found {
  return [...reachable.nodes.load, ...reachable.nodes.search].flatMap((node): Found => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      const isNow = ts.isCallExpression(node) || !node.arguments?.length;
      return isNow && names.outsideName(node.expression) === "Date" ? [[node, CLOCK]] : [];
    }
    const isName = ts.isIdentifier(node) && (node.parent as ts.NamedDeclaration).name !== node;
    const isWhole = (isName || isAccess(node)) && !ts.isBindingElement(node.parent);
    const mistake = isWhole && nondeterminismOf(names.outsideName(node) ?? "");
    return mistake ? [[node, mistake]] : [];
  });
}

const isVariable = (node: ts.Node): node is ts.NamedDeclaration =>
  isVariableNode(node) || ts.isClassDeclaration(node) || ts.isFunctionDeclaration(node);

export function mutatedGlobals(names: Names, reachable: Reachability): Found {
  const { load, search, log } = reachable.nodes;
  const runs = (node: ts.Node): boolean => search.has(node) || log.has(node);

  /** Whether the variable, as seen from `site`, persists from one step to the next. */
  function outlivesStep(variable: ts.Node, site: ts.Node): boolean {
    const home = functionAround(variable);
    if (!home) return true;
    if (!load.has(home)) return false;
    const kept = ts.findAncestor(site, (up) => up === home || reachable.escaping.has(up));
    return !runs(home) || (kept !== undefined && kept !== home && isWithin(kept, home));
  }

  /** Whether `use` is only the target of a statement, such as `count++` or `log.push(x)`. */
  function isOnlyWritten(use: ts.Node): boolean {
    let path = use;
    while (isAccess(userOf(path)) && userOf(path).pos === path.pos) path = userOf(path);
    const change = callOf(path) ?? userOf(path);
    return (
      ts.isExpressionStatement(userOf(change)) &&
      resolvedMutationsBy(change, names).some(({ target }) => isWithin(use, target))
    );
  }

  /** The name of a persistent variable that this mutation affects and that the search reads. */
  function persistentTarget({ target, inPlace }: Mutation, site: ts.Node): string | undefined {
    const origins = inPlace
      ? originsOf(target, names, runs)
      : [target, names.declarationOf(target)];
    for (const node of origins) {
      if (!node) continue;
      const isGlobal = ts.isIdentifier(node) && !names.declarationOf(node);
      if (isGlobal && !isUndefined(node) && !isCallable(names.typeOf(node))) return node.text;
      if (!isVariable(node) || !outlivesStep(node, site)) continue;
      const isRead = (use: ts.Node): boolean => search.has(use) && !isOnlyWritten(use);
      if (names.usesOf(node).some(isRead)) return node.name?.getText();
    }
    return undefined;
  }

  function holdsIterator(node: ts.Node): boolean {
    if (!names.declarationOf(node)) return false;
    const isOne = (value: ts.Node): boolean =>
      ts.isExpression(value) && isIterator(names.typeOf(value));
    return isOne(node) || isOne(names.resolved(node));
  }

  return [...search, ...log].flatMap((node): Found => {
    for (const change of resolvedMutationsBy(node, names)) {
      const name = persistentTarget(change, node);
      if (name) return [[node, mutatesGlobal(name)]];
    }
    const shared =
      holdsIterator(node) &&
      persistentTarget({ target: node as ts.Expression, inPlace: true, at: node }, node);
    return shared ? [[node, usedUp(shared)]] : [];
  });
}
