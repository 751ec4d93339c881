/**
 * Flow-insensitive side-effect analysis of the whole program: which variables are reassigned or
 * mutated in place, and which functions do that to their callers' variables.
 */
import { ts } from "ts-morph";
import { getOrInsert } from "../../../support/maps.js";
import { someNode } from "../../../support/typescript/nodes.js";
import { type CallbackLoop, callbackLoopAt } from "./callbacks.js";
import { declarationOf, functionAt, usesOfLocal } from "./checker.js";
import { type Mutation, mutationsBy, rootOf } from "./mutations.js";
import { selectedFrom } from "./selections.js";
import { isRuntimeFile } from "./program.js";
import {
  calleeOwner,
  declaredBy,
  descendants,
  functionAround,
  type FunctionNode,
  isFunctionNode,
  isTopLevel,
  isWithin,
  methodOf,
  type VariableNode,
} from "./syntax.js";

/** `xs` in `xs.filter(p)`, whose elements are the same objects. */
export function unfiltered(node: ts.Expression): ts.Expression {
  return methodOf(node) === "filter" ? calleeOwner(node) : node;
}

export class MutationAnalysis {
  private readonly reassigned = new Set<ts.Node>();
  private readonly mutated = new Set<ts.Node>();
  /** For each function, the captured variables that it reassigns or mutates. */
  private readonly outer = new Map<ts.Node, Set<ts.Node>>();
  /** Memoises `affectsCaller`. */
  private readonly known = new Map<ts.Node, boolean>();
  private readonly loops = new Map<ts.Node, CallbackLoop | null>();
  /** Whether a mutation in place or in a closure may make TypeScript's narrowings stale. */
  readonly escapesNarrowing: boolean;

  constructor(
    private readonly checker: ts.TypeChecker,
    statements: readonly ts.Node[],
  ) {
    const nodes = descendants(statements);
    for (const { target, inPlace, at } of nodes.flatMap((node) => this.mutationsBy(node))) {
      const declaration = this.rootDeclaration(target);
      if (declaration) this.note(declaration, inPlace ? this.mutated : this.reassigned, at);
    }
    if (this.mutated.size > 0) this.followAliases(nodes);
    this.escapesNarrowing = this.outer.size > 0 || this.mutated.size > 0;
  }

  get hasMutation(): boolean {
    return this.mutated.size > 0;
  }

  isReassigned(declaration: ts.Node): boolean {
    return this.reassigned.has(declaration);
  }

  isMutated(declaration: ts.Node): boolean {
    return this.mutated.has(declaration);
  }

  /** Whether the variable is assigned or changed in place. */
  isMutable(declaration: ts.Node): boolean {
    return this.isReassigned(declaration) || this.isMutated(declaration);
  }

  /** As in mutations.ts, but ignores the model's own methods with names such as `add`. */
  mutationsBy(node: ts.Node): Mutation[] {
    const found = mutationsBy(node);
    const callee =
      found.length > 0 && ts.isCallExpression(node)
        ? functionAt(this.checker, node.expression)
        : undefined;
    return callee && !isRuntimeFile(callee.getSourceFile()) ? [] : found;
  }

  /** Whether `node` itself mutates a variable. Mutating a fresh temporary does not count. */
  isEffect(node: ts.Node): boolean {
    if (this.mutationsBy(node).some(({ target }) => rootOf(target))) return true;
    if (this.effectfulLoopAt(node)) return true;
    const callee =
      ts.isCallExpression(node) &&
      this.mutated.size + this.outer.size > 0 &&
      functionAt(this.checker, node.expression);
    if (!callee || callee.asteriskToken) return false;
    return getOrInsert(this.known, callee, () => this.affectsCaller(callee));
  }

  /** `map` or the like, if its callback changes a variable outside it or its own accumulator. */
  effectfulLoopAt(node: ts.Node): CallbackLoop | null {
    if (this.mutated.size + this.outer.size === 0 || !ts.isCallExpression(node)) return null;
    return getOrInsert(this.loops, node, () => {
      const loop = callbackLoopAt(node, this.checker);
      if (!loop) return null;
      const [first] = loop.callback.parameters;
      const keepsAccumulator =
        loop.keepsAccumulator && this.isMutated(first) && !this.isReassigned(first);
      return keepsAccumulator || this.changesOuter(loop.callback)
        ? { ...loop, keepsAccumulator }
        : null;
    });
  }

  /** Whether `node` names `declaration` anywhere outside `except`. */
  isUsedOutside(declaration: ts.Node, except: ts.Node): boolean {
    return usesOfLocal(this.checker, declaration).some((use) => !isWithin(use, except));
  }

  private affectsCaller(fn: FunctionNode): boolean {
    const isMutated = (one: VariableNode): boolean => this.mutated.has(one);
    return fn.parameters.flatMap(declaredBy).some(isMutated) || this.changesOuter(fn);
  }

  private changesOuter(fn: FunctionNode): boolean {
    const callsMutator = (node: ts.Node): boolean => {
      const callee = ts.isCallExpression(node) && functionAt(this.checker, node.expression);
      return (
        !!callee && [...(this.outer.get(callee) ?? [])].some((variable) => !isWithin(variable, fn))
      );
    };
    return this.outer.has(fn) || (!isTopLevel(fn) && someNode(fn, callsMutator));
  }

  private rootDeclaration(node: ts.Expression): ts.Node | undefined {
    const root = rootOf(node);
    return root ? declarationOf(this.checker, root) : undefined;
  }

  private note(declaration: ts.Node, kind: Set<ts.Node>, at: ts.Node): void {
    kind.add(declaration);
    if (!functionAround(declaration)) return;
    for (let fn = functionAround(at); fn && !isWithin(declaration, fn); fn = functionAround(fn))
      getOrInsert(this.outer, fn, () => new Set()).add(declaration);
  }

  /** The aliases that `node` declares, each with the expression that it aliases. */
  private aliasesBy(node: ts.Node): [names: VariableNode[], source: ts.Expression][] {
    if (ts.isVariableDeclaration(node)) {
      const [loop, source] = [node.parent.parent, node.initializer];
      if (ts.isForOfStatement(loop)) return [[declaredBy(node), unfiltered(loop.expression)]];
      if (!source || (ts.isIdentifier(node.name) && ts.isIdentifier(source))) return [];
      const [first] = declaredBy(node);
      return [[declaredBy(node), (first && selectedFrom(first)) ?? source]];
    }
    if (!ts.isCallExpression(node)) return [];
    const isForEach = methodOf(node) === "forEach" && node.arguments.length > 0;
    const given = isForEach ? [unfiltered(calleeOwner(node))] : node.arguments;
    const callee = functionAt(this.checker, isForEach ? node.arguments[0] : node.expression);
    return (callee?.parameters ?? [])
      .slice(0, given.length)
      .map((parameter, i) => [declaredBy(parameter), given[i]]);
  }

  /** Propagates mutation from aliases to the variables that they point into, to a fixed point. */
  private followAliases(nodes: readonly ts.Node[]): void {
    const links = nodes.flatMap((node) => this.aliasesBy(node));
    const isMutatedAlias = (name: VariableNode): boolean =>
      this.mutated.has(name) && !(ts.isBindingElement(name) && name.dotDotDotToken);
    for (let count = 0; count < this.mutated.size;) {
      count = this.mutated.size;
      for (const [names, source] of links) {
        const root = names.some(isMutatedAlias) && this.rootDeclaration(source);
        if (root && !isFunctionNode(root)) this.note(root, this.mutated, source);
      }
    }
  }
}
