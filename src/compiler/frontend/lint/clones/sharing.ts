/**
 * Sharing analysis: proves that no object of a given type is referenced twice within a value. The
 * proof is inductive: it assumes this of the state that a rule receives, and clones.ts requires it
 * of each state that is yielded.
 */
import { ts } from "ts-morph";
import { stripped } from "../../../../support/typescript/nodes.js";
import { isGenerator } from "../../source/checker.js";
import {
  type AnyFunction,
  callOf,
  functionAround,
  isAccess,
  isBinary,
  isVariableNode,
  isWithin,
  keyText,
  memberName,
  resultsOf,
  userOf,
  type VariableNode,
} from "../../source/syntax.js";
import { resolvedMutationsBy } from "../origins.js";
import { inexact, liesIn, mayOverlap, type Reference, whole, within } from "./references.js";
import { isLinear } from "./linear-uses.js";
import type { Names } from "../names.js";
import type { ObjectTypes } from "./object-types.js";

/** The value at `node` could not be proved free of sharing. */
export class MayShare extends Error {
  constructor(readonly node: ts.Node) {
    super("an object may be referenced twice");
  }
}

/** Methods that return some of their receiver's items, each at most once. */
const SELECTING = /^(slice|filter|toSorted|toReversed|flat|at|find|findLast|values|entries)$/;
const REMOVING = /^(pop|shift|splice)$/;
const ENUMERATING = /^(Object\.(values|entries|fromEntries)|Array\.from|Set|Map)$/;

export class SharingAnalysis {
  private readonly variables = new Map<ts.Node, readonly Reference[]>();
  private readonly open = new Set<AnyFunction>();
  /** Once an object may move within a value, two distinct paths into that value may alias. */
  private hasMoves = false;

  constructor(
    private readonly names: Names,
    private readonly types: ObjectTypes,
    private readonly object: ts.Type,
  ) {}

  /** The existing objects that the value of `written` may refer to. Throws MayShare. */
  referencesIn(written: ts.Node): readonly Reference[] {
    const node = stripped(written);
    if (ts.isSpreadElement(node)) return this.items(node.expression);
    if (!this.mayContain(node)) return [];
    if (ts.isIdentifier(node)) return this.ofName(node);
    if (isAccess(node)) {
      const owner = this.names.declarationOf(stripped(node.expression));
      if (owner && ts.isSourceFile(owner)) return this.ofName(node);
      const index = ts.isElementAccessExpression(node) ? node.argumentExpression : node;
      return within(this.container(node.expression), this.stepTo(memberName(node), index));
    }
    if (ts.isConditionalExpression(node)) return this.either([node.whenTrue, node.whenFalse]);
    if (isBinary(node, "??", "||", "&&")) return this.either([node.left, node.right]);
    if (isBinary(node, "??=", "||=")) return this.referencesIn(node.left);
    if (ts.isArrayLiteralExpression(node)) return this.beside([], node.elements);
    if (ts.isObjectLiteralExpression(node)) return this.ofRecord(node);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.ofCall(node);
    throw new MayShare(node);
  }

  /** Checks that storing `value` in `target`, over the references `old`, creates no sharing. */
  requireStorable(value: ts.Node, target: ts.Node, old: readonly Reference[] = []): void {
    for (const ref of this.referencesIn(value)) {
      const overwritten = old.filter(({ keeper }) => keeper === ref.keeper);
      if (ref.isMoved && ref.root === this.rootOf(target)) this.hasMoves = true;
      else if (!liesIn(ref, overwritten)) throw new MayShare(value);
    }
  }

  readonly mayContain = (node: ts.Node): boolean => this.typeMayContain(this.names.typeOf(node));

  private typeMayContain(type: ts.Type): boolean {
    return this.types.contains(type, this.object);
  }

  private stepTo(name: string | null, index: ts.Node): string {
    if (name !== null && !/^\d/.test(name)) return `.${name}`;
    const identity = (node: ts.Node): string => {
      if (ts.isLiteralExpression(node)) return node.text;
      if (ts.isPropertyAccessExpression(node))
        return `${identity(node.expression)}.${node.name.text}`;
      const declaration = this.names.declarationOf(node);
      const same = declaration && !this.isAssigned(declaration) ? declaration : node;
      return `${same.getSourceFile().fileName}:${same.pos}`;
    };
    return `[${identity(index)}]`;
  }

  private either(nodes: readonly ts.Node[]): Reference[] {
    return inexact(nodes.flatMap((node) => this.referencesIn(node)));
  }

  /** The references of a container being read. Rejects a SetOf, which interns equal parts. */
  private container(node: ts.Node): readonly Reference[] {
    if (!this.mayContain(node) || isGenerator(this.names.typeOf(node))) throw new MayShare(node);
    return this.referencesIn(node);
  }

  /** The references of a shallow copy. */
  private items(node: ts.Node): Reference[] {
    const type = this.names.typeOf(node);
    const parts = this.types.partsOf(type);
    const isFlat = parts.length > 0 && !parts.some((part) => this.typeMayContain(part.type));
    return isFlat && !isGenerator(type) ? [] : inexact(this.elementsAt(node));
  }

  private elementsAt(node: ts.Node): readonly Reference[] {
    const { checker } = this.names;
    const type = this.names.typeOf(node);
    const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const given = isReference ? checker.getTypeArguments(type as ts.TypeReference) : [];
    const isOpaque = !this.mayContain(node) || isGenerator(type);
    if (isOpaque && given.some((one) => this.typeMayContain(one))) throw new MayShare(node);
    return isOpaque ? [] : this.referencesIn(node);
  }

  private joined(
    first: readonly Reference[],
    second: readonly Reference[],
    at: ts.Node,
  ): Reference[] {
    const clash = (a: Reference, b: Reference): boolean =>
      mayOverlap(a, b) || (this.hasMoves && a.root === b.root && !this.isRuleParameter(a.root));
    if (first.some((a) => second.some((b) => clash(a, b)))) throw new MayShare(at);
    return inexact([...first, ...second]);
  }

  /** A rule's state is frozen, so nothing moves within it. */
  private isRuleParameter(node: ts.Node): boolean {
    const fn = ts.isParameter(node) && functionAround(node);
    return !!fn && !!fn.asteriskToken && !this.names.usesOfFunction(fn).some(callOf);
  }

  private beside(first: readonly Reference[], nodes: readonly ts.Node[]): Reference[] {
    return nodes.reduce(
      (sum, node) => this.joined(sum, this.referencesIn(node), node),
      inexact(first),
    );
  }

  /** The references of `value`, except those into the item of `owner` that it replaces. */
  private replacing(owner: ts.Node, index: ts.Node, value: ts.Node): Reference[] {
    const item = within(this.referencesIn(owner), this.stepTo(null, index));
    return this.referencesIn(value).filter((ref) => !liesIn(ref, item));
  }

  /** The references of `map.get(key)`. */
  entryAt(map: ts.Node, key: ts.Node): Reference[] {
    // To a Map, 1 and "1" are two keys.
    return within(this.container(map), this.stepTo(null, key) + key.kind);
  }

  /** As `replacing`, for `owner.set(key, value)`, where `owner` may be `new Map(old)`. */
  private replacingEntry(owner: ts.Node, [key, value]: readonly ts.Node[]): Reference[] {
    const [old] = (ts.isNewExpression(owner) && owner.arguments) || [];
    const isCopy = old && /^(Readonly)?Map$/.test(this.names.typeOf(old).getSymbol()?.name ?? "");
    const entry = isCopy && this.mayContain(old) ? this.entryAt(old, key) : [];
    return this.referencesIn(value).filter((ref) => !liesIn(ref, entry));
  }

  private ofRecord({ properties }: ts.ObjectLiteralExpression): Reference[] {
    const [first] = properties;
    return properties.reduce((sum: Reference[], member, i) => {
      if (ts.isShorthandPropertyAssignment(member)) return this.beside(sum, [member.name]);
      if (ts.isPropertyAssignment(member)) {
        const { name, initializer } = member;
        if (!ts.isComputedPropertyName(name) || !ts.isSpreadAssignment(first) || i > 1)
          return this.beside(sum, [initializer]);
        const fresh = this.replacing(first.expression, name.expression, initializer);
        return this.joined(sum, fresh, initializer);
      }
      if (!ts.isSpreadAssignment(member)) throw new MayShare(member);
      const later = properties.slice(i + 1).map(({ name }) => name && keyText(name));
      return this.joined(sum, this.spread(member.expression, later), member);
    }, []);
  }

  private spread(node: ts.Node, replaced: readonly unknown[]): Reference[] {
    const { checker } = this.names;
    const type = this.names.typeOf(node);
    const isRecord = type.flags & ts.TypeFlags.Object && !checker.getIndexInfosOfType(type).length;
    if (!isRecord) return this.items(node);
    return type
      .getProperties()
      .filter(
        (one) => !replaced.includes(one.name) && this.typeMayContain(checker.getTypeOfSymbol(one)),
      )
      .flatMap(({ name }) => within(this.referencesIn(node), this.stepTo(name, node)));
  }

  private ofCall(call: ts.CallExpression | ts.NewExpression): readonly Reference[] {
    const { names } = this;
    const given: readonly ts.Node[] = call.arguments ?? [];
    const callee = stripped(call.expression);
    const fn = names.functionOf(callee);
    if (fn) return this.ofResults(fn, call, (index) => this.argumentAt(given, index));
    // Its result's parts are hash-consed, and a clone copies each occurrence of those.
    if (ts.isCallExpression(call) && names.runtimeCallee(call) === "update") return [];
    const name = names.outsideName(callee) ?? "";
    if (name === "structuredClone") return (this.referencesIn(given[0]), []);
    if (name === "Object.freeze") return this.referencesIn(given[0]);
    if (name === "Object.keys") return [];
    if (name === "Array" || name === "Array.of") return this.beside([], given);
    if (name === "Array.from" && given.length > 1) return this.mapped(given[0], given[1]);
    if (ENUMERATING.test(name)) return given.flatMap((one) => this.items(one));
    if (!isAccess(callee)) throw new MayShare(call);
    const [owner, method] = [callee.expression, memberName(callee) ?? ""];
    if (method === "map" || method === "flatMap") return this.mapped(owner, given[0]);
    if (method === "sort" || method === "reverse") return this.referencesIn(owner);
    if (method === "get") return this.entryAt(owner, given[0]);
    if (SELECTING.test(method)) return this.items(owner);
    if (method === "fill" && !this.mayContain(given[0])) return this.referencesIn(owner);
    if (method === "toSpliced") return this.beside(this.items(owner), given);
    if (method === "concat")
      return given.reduce((sum: Reference[], one) => {
        const isArray = names.checker.isArrayType(this.names.typeOf(one));
        return this.joined(sum, isArray ? this.items(one) : this.referencesIn(one), one);
      }, this.items(owner));
    if (method === "add" && !this.mayContain(given[0])) return this.referencesIn(owner);
    if (method === "set")
      return this.joined(this.referencesIn(owner), this.replacingEntry(owner, given), given[1]);
    if (method === "with")
      return this.joined(this.items(owner), this.replacing(owner, given[0], given[1]), given[1]);
    if (!REMOVING.test(method)) throw new MayShare(call);
    this.container(owner);
    return [{ ...whole(this.rootOf(owner), "unknown"), isMoved: true }];
  }

  private argumentAt(given: readonly ts.Node[], index: number): readonly Reference[] {
    const spread = given.find(ts.isSpreadElement);
    if (spread) throw new MayShare(spread);
    return given[index] ? this.referencesIn(given[index]) : [];
  }

  /** The callback runs many times, so it may return only its own item and fresh objects. */
  private mapped(owner: ts.Node, callback: ts.Node): Reference[] {
    const fn = this.names.functionOf(callback);
    if (!fn && this.names.outsideName(callback) !== "structuredClone") throw new MayShare(callback);
    if (!fn) return (this.items(owner), []);
    const item = whole(callback, "unknown");
    const results = this.ofResults(fn, callback, (index) =>
      index === 0 ? [item] : [whole(owner, "unknown")],
    );
    if (results.some(({ root }) => root !== item.root)) throw new MayShare(callback);
    return results.length > 0 ? this.items(owner) : [];
  }

  private ofResults(
    fn: AnyFunction,
    call: ts.Node,
    argumentAt: (index: number) => readonly Reference[],
  ): Reference[] {
    if (fn.asteriskToken) throw new MayShare(call);
    const unknown = [whole(fn, "unknown")];
    if (this.open.has(fn)) return unknown;
    this.open.add(fn);
    const refs = this.either(resultsOf(fn));
    this.open.delete(fn);
    return refs.flatMap((ref) => {
      const index = fn.parameters.findIndex((parameter) => parameter === ref.root);
      if (ref.kind === "parameter" && index >= 0) {
        const given = ref.path.reduce(within, argumentAt(index));
        return fn.parameters[index].initializer ? unknown : inexact(given);
      }
      if (!isWithin(ref.root, fn)) return [{ ...ref, isMoved: false }];
      return ref.kind === "constant" ? [] : unknown;
    });
  }

  /** The variable that the object at `written` is a part of. */
  private rootOf(written: ts.Node): ts.Node {
    const node = stripped(written);
    if (isAccess(node)) return this.rootOf(node.expression);
    const declaration = this.names.declarationOf(node);
    if (!declaration) return node;
    const value = ts.isVariableDeclaration(declaration) && declaration.initializer;
    const isAlias = value && isAccess(stripped(value)) && !this.isAssigned(declaration);
    return isAlias ? this.rootOf(value) : declaration;
  }

  private isAssigned(declaration: ts.Node): boolean {
    const assigns = (use: ts.Node) => (up: ts.Node) =>
      resolvedMutationsBy(up, this.names).some(({ target, inPlace }) => !inPlace && target === use);
    return this.names.usesOf(declaration).some((use) => ts.findAncestor(use, assigns(use)));
  }

  private ofName(name: ts.Node): readonly Reference[] {
    const declaration = this.names.declarationOf(name);
    // A variable of type never[] can be used at any two array types.
    const isBlank = this.types
      .partsOf(this.names.typeOf(name))
      .some(({ type, isMany }) => isMany && type.flags & ts.TypeFlags.Never);
    if (!declaration || !isVariableNode(declaration) || isBlank) throw new MayShare(name);
    return this.ofVariable(declaration);
  }

  private ofVariable(declaration: VariableNode): readonly Reference[] {
    const known = this.variables.get(declaration);
    if (known) return known;
    const unknown = [whole(declaration, "unknown")];
    this.variables.set(declaration, unknown);
    const first = this.firstValue(declaration).map((ref) => ({ ...ref, keeper: declaration }));
    const { name } = declaration;
    const isOnce = ts.isIdentifier(name)
      ? isLinear(declaration, this.names, this.mayContain)
      : name.elements.length === 1;
    const kept = first.map((ref) => ({ ...ref, isMoved: false }));
    const refs = isOnce ? first : [whole(declaration, "constant"), ...kept];
    this.variables.set(declaration, this.isAssigned(declaration) ? unknown : refs);
    return this.ofVariable(declaration);
  }

  private firstValue(declaration: VariableNode): readonly Reference[] {
    const { initializer, parent } = declaration;
    const own = initializer ? this.referencesIn(initializer) : [];
    if (ts.isParameter(declaration) && declaration.dotDotDotToken) throw new MayShare(declaration);
    if (ts.isParameter(declaration))
      return this.isAlwaysNew(declaration) && own.length === 0
        ? []
        : [whole(declaration, "parameter")];
    if (ts.isBindingElement(declaration)) {
      const source = this.ofVariable(declaration.parent.parent);
      const isField = ts.isObjectBindingPattern(parent) && !declaration.dotDotDotToken;
      const name = isField ? keyText(declaration.propertyName ?? declaration.name) : null;
      const part = name === null ? inexact(source) : within(source, this.stepTo(name, declaration));
      return initializer ? inexact([...part, ...own]) : part;
    }
    const loop = parent.parent;
    if (ts.isCatchClause(parent)) throw new MayShare(declaration);
    if (!ts.isForOfStatement(loop)) return own;
    return isGenerator(this.names.typeOf(loop.expression))
      ? [whole(declaration, "unknown")]
      : this.items(loop.expression);
  }

  /** Whether every call passes a fresh value. Also checks what a built-in passes to a callback. */
  private isAlwaysNew(parameter: ts.ParameterDeclaration): boolean {
    const { names } = this;
    const fn = functionAround(parameter) as AnyFunction;
    const index = fn.parameters.indexOf(parameter);
    const answers = names.usesOfFunction(fn).map((use) => {
      const [call, user] = [callOf(use), userOf(use)];
      if (call) return this.argumentAt(call.arguments, index).length === 0;
      if (!ts.isCallExpression(user) || names.functionOf(user.expression)) return false;
      const callee = stripped(user.expression);
      if (names.runtimeCallee(user) === "eachOf" && index === 1) throw new MayShare(parameter);
      if (names.outsideName(callee) === "Array.from") this.items(user.arguments[0]);
      else if (isAccess(callee)) this.items(callee.expression);
      if (memberName(callee)?.startsWith("reduce") && index === 0) throw new MayShare(parameter);
      return false;
    });
    return answers.length > 0 && !ts.isMethodDeclaration(fn) && answers.every(Boolean);
  }
}
