/**
 * Checks the uses of `structuredClone`. It preserves sharing: an object that is referenced twice is
 * still one object in the clone, so a mutation shows through both references. States are values and
 * have no sharing. So an object in a clone may be mutated only if no object of its type can be
 * referenced twice.
 */
import { ts } from "ts-morph";
import { stripped } from "../../../../support/typescript/nodes.js";
import { showPlace } from "../../../../support/source.js";
import { isGenerator } from "../../source/checker.js";
import { CLONE_OF_DRAFT, type Found, sharedInClone } from "../../source/mistakes.js";
import {
  type AnyFunction,
  callOf,
  functionAround,
  isAccess,
  isConst,
  isWithin,
  memberName,
  resultsOf,
  spanOf,
  userOf,
} from "../../source/syntax.js";
import { resolvedMutationsBy, originsOf } from "../origins.js";
import type { Names } from "../names.js";
import { ObjectTypes } from "./object-types.js";
import { MayShare, SharingAnalysis } from "./sharing.js";

const ALLOCATING =
  /^(structuredClone|Array|Array\.(from|of)|Object\.(keys|values|entries|fromEntries))$/;
const COPYING = /^(slice|filter|concat|map|flat|flatMap|with|toSorted|toReversed|toSpliced)$/;
const READING = /^(get|getOr|at|find|findLast|values)$/;

function nodesIn(root: ts.Node): ts.Node[] {
  const nodes = [root];
  for (const node of nodes)
    ts.forEachChild(node, (child) => void (ts.isPartOfTypeNode(child) || nodes.push(child)));
  return nodes;
}

/** As in `[xs[i], xs[j]] = [xs[j], xs[i]]`. */
function isSwap(node: ts.Node): boolean {
  if (!ts.isBinaryExpression(node)) return false;
  const [left, right] = [node.left, node.right].map((side) =>
    ts.isArrayLiteralExpression(side) ? side.elements.map((one) => one.getText()) : [],
  );
  return (
    left.length === 2 &&
    left.join() === right.toReversed().join() &&
    !/\+\+|--|[(=]/.test(left.join())
  );
}

class Clones {
  private readonly types: ObjectTypes;
  private readonly recipes: readonly AnyFunction[];
  /** Each reference to `structuredClone`, except those that only declare an alias for it. */
  private readonly clones: readonly ts.Node[];

  constructor(
    private readonly names: Names,
    private readonly nodes: readonly ts.Node[],
  ) {
    this.types = new ObjectTypes(names.checker);
    this.recipes = nodes
      .filter(ts.isCallExpression)
      .filter((call) => call.arguments.length > 1 && names.runtimeCallee(call) === "update")
      .flatMap((call) => names.functionOf(call.arguments[1]) ?? []);
    this.clones = nodes.filter(
      (node) =>
        (isAccess(node) || ts.isIdentifier(node)) &&
        (node.parent as ts.NamedDeclaration).name !== node &&
        !ts.isVariableDeclaration(userOf(node)) &&
        names.outsideName(node) === "structuredClone",
    );
  }

  /** Finds clones that may be given a draft. A draft is a Proxy, so `structuredClone` throws. */
  ofDrafts(): Found {
    const { names } = this;
    const running = new Set(this.recipes);
    for (const fn of running)
      for (const node of nodesIn(fn)) {
        const called = ts.isIdentifier(node) && names.functionOf(node);
        if (called) running.add(called);
      }
    return this.clones.flatMap((clone): Found => {
      const homes = [...running].filter((fn) => isWithin(clone, fn));
      const isInner = (node: ts.Node): boolean => {
        const declaration = names.declarationOf(node);
        return !!declaration && homes.some((fn) => isWithin(declaration, fn));
      };
      const given = callOf(clone) ?? userOf(clone);
      return nodesIn(given).some(isInner) ? [[clone, CLONE_OF_DRAFT]] : [];
    });
  }

  withSharing(): Found {
    const { names, types } = this;

    const cloned = this.clones.map((clone) => {
      const [given] = callOf(clone)?.arguments ?? [];
      return given ? names.typeOf(given) : names.checker.getAnyType();
    });
    const changed = new Map<ts.Type, ts.Node>();
    for (const node of this.nodes)
      for (const { target, inPlace } of resolvedMutationsBy(node, names)) {
        if (!inPlace || this.isFresh(target) || this.isDraft(target)) continue;
        const type = names.typeOf(target);
        if (!isGenerator(type) && !changed.has(type)) changed.set(type, node);
      }
    return [...changed].flatMap(([object, change]): Found => {
      const clones = this.clones.filter((_, i) => types.repeats(cloned[i], object));
      if (clones.length === 0) return [];
      try {
        this.requireUnshared(new SharingAnalysis(names, types, object));
        return [];
      } catch (error) {
        if (!(error instanceof MayShare)) throw error;
        const mistake = sharedInClone(showPlace(spanOf(error.node)), showPlace(spanOf(change)));
        return clones.map((clone) => [clone, mistake]);
      }
    });
  }

  /** Checks each value that is stored, yielded, assigned, cloned, or passed to a model function. */
  private requireUnshared(sharing: SharingAnalysis): void {
    const { names } = this;
    for (const node of this.nodes) this.requireStorable(node, sharing);
    for (const clone of this.clones) {
      const user = userOf(clone);
      if (!ts.isCallExpression(user)) throw new MayShare(clone);
      sharing.referencesIn(user);
    }
    for (const node of this.nodes) {
      const isDefaults = ts.isPropertyAssignment(node) && node.name.getText() === "parameters";
      if (isDefaults) this.defaultsIn(node.initializer).forEach((one) => sharing.referencesIn(one));
      if (ts.isYieldExpression(node) && node.expression) {
        const isDelegated = isGenerator(names.typeOf(node.expression));
        if (!isDelegated) sharing.referencesIn(node.expression);
      }
      const callee = ts.isCallExpression(node) && stripped(node.expression);
      if (callee && names.declarationOf(callee))
        for (const given of node.arguments) if (!this.isDraft(given)) sharing.referencesIn(given);
    }
  }

  private defaultsIn(parameters: ts.Node): ts.Node[] {
    const object = this.names.resolved(parameters);
    const members = ts.isObjectLiteralExpression(object) ? object.properties : [];
    const functions = members.flatMap(
      (one) => this.names.functionOf(ts.isPropertyAssignment(one) ? one.initializer : one) ?? [],
    );
    return [parameters, ...functions.flatMap(resultsOf)];
  }

  private requireStorable(node: ts.Node, sharing: SharingAnalysis): void {
    if (isSwap(node)) return;
    for (const { target, inPlace } of resolvedMutationsBy(node, this.names)) {
      if (inPlace && this.isDraft(target)) continue;
      if (ts.isBinaryExpression(node)) {
        const replaced =
          inPlace && isAccess(stripped(node.left)) ? sharing.referencesIn(node.left) : [];
        if (inPlace) sharing.requireStorable(node.right, target, replaced);
        else sharing.referencesIn(node.right);
      } else if (ts.isCallExpression(node)) {
        const method = memberName(stripped(node.expression));
        const repeated = method === "fill" ? node.arguments[0] : method === "copyWithin" && target;
        if (repeated && sharing.mayContain(repeated)) throw new MayShare(node);
        // The result of `new Map(old).set(key, value)` is checked where it is used.
        if (method === "set" && ts.isNewExpression(target)) continue;
        const isEntry = method === "set" && sharing.mayContain(node.arguments[1] ?? target);
        const replaced = isEntry ? sharing.entryAt(target, node.arguments[0]) : [];
        for (const given of node.arguments)
          if (given !== target) sharing.requireStorable(given, target, replaced);
      } else if (ts.isForOfStatement(node) && sharing.mayContain(target))
        throw new MayShare(target);
    }
  }

  /** Whether the object at `written` is itself freshly allocated, and so is not inside a clone. */
  private isFresh(written: ts.Node, seen: readonly ts.Node[] = []): boolean {
    const { names } = this;
    const node = stripped(written);
    if (seen.includes(node)) return true;
    const isFresh = (inner: ts.Node | undefined): boolean =>
      !!inner && this.isFresh(inner, [...seen, node]);
    if (ts.isCallExpression(node)) {
      const callee = stripped(node.expression);
      const fn = names.functionOf(callee);
      if (fn) return resultsOf(fn).every(isFresh);
      if (ALLOCATING.test(names.outsideName(callee) ?? "")) return true;
      const method = memberName(callee) ?? "";
      if (["fill", "add", "set"].includes(method) && !names.declarationOf(callee))
        return isFresh((callee as ts.PropertyAccessExpression).expression);
      return COPYING.test(method) && !names.declarationOf(callee);
    }
    const declaration = ts.isIdentifier(node) && names.declarationOf(node);
    if (!declaration)
      return (
        ts.isArrayLiteralExpression(node) ||
        ts.isObjectLiteralExpression(node) ||
        ts.isNewExpression(node)
      );
    const isConstant = isConst(declaration) && ts.isVariableDeclaration(declaration);
    return isConstant && isFresh(declaration.initializer);
  }

  /** Whether the object at `node` can only be a part of a draft of `update`. */
  private isDraft(node: ts.Node): boolean {
    const { names } = this;
    const isOfRecipe = (one: ts.Node): boolean =>
      this.recipes.some(({ parameters }) => parameters[0] === one);
    const leadsOn = (one: ts.Node): boolean => {
      if (ts.isParameter(one))
        return (
          isOfRecipe(one) || names.usesOfFunction(functionAround(one) as AnyFunction).every(callOf)
        );
      if (ts.isVariableDeclaration(one) || ts.isBindingElement(one)) return isConst(one);
      const callee = ts.isCallExpression(one) && stripped(one.expression);
      if (callee) return READING.test(memberName(callee) ?? "");
      return isAccess(one) || ts.isIdentifier(one);
    };
    const origins = originsOf(node, names, () => true);
    return origins.some(isOfRecipe) && origins.every(leadsOn);
  }
}

/** The clones that are not provably safe. `names` is built only if the model has a clone. */
export function unsafeClones(statements: readonly ts.Statement[], names: () => Names): Found {
  if (!statements.some((one) => one.getText().includes("structuredClone"))) return [];
  const clones = new Clones(names(), statements.flatMap(nodesIn));
  return [...clones.ofDrafts(), ...clones.withSharing()];
}
