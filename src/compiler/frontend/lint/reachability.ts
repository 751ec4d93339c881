/** Reachability analysis for the lint: which code a model can run, and in which phase. */
import { ts } from "ts-morph";
import { CONSTRUCTORS } from "../../../properties/lowering.js";
import { stripped } from "../../../support/typescript/nodes.js";
import {
  type AnyFunction,
  callOf,
  functionAround,
  isFunction,
  keyText,
  userOf,
} from "../source/syntax.js";
import type { Names } from "./names.js";

/**
 * When code runs: once at load, in the steps of a search, or only for a log line. "aside" is code
 * that no verdict depends on: the chart, the default parameters and the instances.
 */
export type Phase = "load" | "search" | "log" | "aside";

const ONLY_RUN = ["chart", "parameters", "instances"];
/** The runtime's functions that store their callbacks instead of calling them. */
const STORING_CALLBACKS = ["defineModel", "eachOf", ...CONSTRUCTORS];

export class Reachability {
  readonly nodes: Readonly<Record<Phase, Set<ts.Node>>> = {
    load: new Set(),
    search: new Set(),
    log: new Set(),
    aside: new Set(),
  };
  /** The closures that are created at load and called during the search. */
  readonly escaping = new Set<ts.Node>();
  private readonly onlyRun = new Set<ts.Node>();
  private readonly pending: [ts.Node, Phase][] = [];

  constructor(
    private readonly names: Names,
    all: readonly ts.Statement[],
    root: ts.Node,
  ) {
    if (ts.isExportAssignment(root)) this.setAside(root.expression);
    this.add(root, "load");
    const statements = all.filter(
      (node) => !ts.isDeclarationStatement(node) && !ts.isVariableStatement(node),
    );
    while (this.pending.length > 0) {
      for (const [node, phase] of this.pending) this.visit(node, phase);
      this.pending.length = 0;
      for (const node of statements) if (this.touchesModel(node)) this.add(node, "load");
    }
  }

  /** Whether a verdict can depend on `node`. */
  counts(node: ts.Node): boolean {
    return this.nodes.load.has(node) || this.nodes.search.has(node);
  }

  has(node: ts.Node): boolean {
    return Object.values(this.nodes).some((nodes) => nodes.has(node));
  }

  /** Whether a top-level statement may mutate a variable that the model reads. */
  private touchesModel(statement: ts.Node, seen = new Set<ts.Node>()): boolean {
    const visit = (node: ts.Node): boolean => {
      if (this.names.isLog(node)) return false;
      const declaration = this.names.declarationOf(node);
      const fn = declaration && this.names.functionOf(node);
      if (fn) return !seen.has(fn) && this.touchesModel(fn, seen.add(fn));
      if (declaration && !functionAround(declaration) && this.counts(declaration)) return true;
      return ts.forEachChild(node, visit) ?? false;
    };
    return visit(statement);
  }

  private add(node: ts.Node, phase: Phase): void {
    if (this.nodes[phase].has(node)) return;
    this.nodes[phase].add(node);
    this.pending.push([node, phase]);
  }

  private setAside(model: ts.Node, seen = new Set<ts.Node>()): void {
    const object = this.names.resolved(model);
    if (!ts.isObjectLiteralExpression(object) || seen.has(object)) return;
    for (const member of object.properties)
      if (ts.isSpreadAssignment(member)) this.setAside(member.expression, seen.add(object));
      else if (ONLY_RUN.includes(keyText(member.name) ?? "")) this.onlyRun.add(member);
  }

  private visit(node: ts.Node, phase: Phase): void {
    const { names } = this;
    if (ts.isCallExpression(node) && names.runtimeCallee(node) === "defineModel")
      node.arguments.forEach((argument) => this.setAside(argument));
    if (ts.isIdentifier(node)) this.follow(node, phase);
    ts.forEachChild(node, (child) => {
      if (ts.isPartOfTypeNode(child)) return;
      if (phase === "aside" || this.onlyRun.has(child)) this.add(child, "aside");
      else if (this.isLogged(child)) this.add(child, phase === "load" ? "aside" : "log");
      else if (!isFunction(child)) this.add(child, phase);
      // A named function is reached through the uses of its name.
      else if (!ts.isFunctionDeclaration(child) && !ts.isVariableDeclaration(userOf(child)))
        this.enter(child, child, phase);
    });
  }

  private follow(name: ts.Identifier, phase: Phase): void {
    const { names } = this;
    const declaration = names.declarationOf(name);
    if (!declaration || ts.isSourceFile(declaration)) return;
    const isMember = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name;
    const use = isMember ? name.parent : name;
    const fn = names.functionOf(use);
    if (fn && !ts.isVariableDeclaration(userOf(use))) this.enter(fn, use, phase);
    const whole = ts.isBindingElement(declaration)
      ? ts.walkUpBindingElementsAndPatterns(declaration)
      : declaration;
    const isVariable = ts.isVariableDeclaration(whole) || ts.isExportAssignment(whole);
    if (
      functionAround(whole) ||
      !(isVariable || ts.isClassLike(whole) || ts.isEnumDeclaration(whole))
    )
      return;
    for (const node of [declaration, whole])
      this.add(node, phase === "log" || phase === "aside" ? "aside" : "load");
  }

  private enter(fn: AnyFunction, use: ts.Node, phase: Phase): void {
    const escapes = phase === "load" && !this.runsAtOnce(use);
    if (escapes) this.escaping.add(fn);
    this.add(fn, escapes ? "search" : phase);
  }

  /** Whether the function at `use` is called immediately, and does not escape. */
  private runsAtOnce(use: ts.Node): boolean {
    const { names } = this;
    const call = userOf(use);
    if (callOf(use)) return true;
    if (!ts.isCallExpression(call)) return false;
    const callee = names.functionOf(call.expression);
    if (!callee) {
      const isOwn = names.declarationOf(stripped(call.expression)) !== undefined;
      return !isOwn && !STORING_CALLBACKS.includes(names.runtimeCallee(call) ?? "");
    }
    const parameter = callee.parameters[call.arguments.findIndex((one) => stripped(one) === use)];
    const isCalledHere = (one: ts.Node): boolean =>
      callOf(one) !== undefined && functionAround(one) === callee;
    return parameter !== undefined && names.usesOf(parameter).every(isCalledHere);
  }

  /** Whether `node` is a `console` call, or a variable that only such calls read. */
  private isLogged(node: ts.Node): boolean {
    const { names } = this;
    if (!ts.isVariableDeclaration(node)) return names.isLog(node);
    const uses = names.usesOf(node);
    return uses.length > 0 && uses.every((use) => ts.findAncestor(use, (up) => names.isLog(up)));
  }
}
