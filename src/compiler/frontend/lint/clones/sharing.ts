/**
 * Shows that values are trees: that no object of one type stands at two places in them. It assumes
 * so of each state that a rule is given, and its caller asks the same of each that is yielded.
 */
import { ts } from "ts-morph";
import { stripped } from "../../../../support/typescript/nodes.js";
import { keyText } from "../../source/syntax.js";
import { changesBy } from "../origins.js";
import { type Hold, inexact, liesIn, mayOverlap, whole, within } from "./references.js";
import { isLinear } from "./linear-uses.js";
import type { Names } from "../names.js";
import type { ObjectTypes } from "./object-types.js";
import { type AnyFunction, callOf, functionAround, isAccess, isGenerator } from "../shapes.js";
import { isWithin, memberName, resultsOf, userOf } from "../shapes.js";

/** The value at `node` could not be shown to be a tree. */
export class NoTree extends Error {
  constructor(readonly node: ts.Node) {
    super("no tree");
  }
}

/** Methods that give some of their owner's items, each at most once. */
const SELECTING = /^(slice|filter|toSorted|toReversed|flat|at|find|findLast|get|values|entries)$/;
const TAKING_OUT = /^(pop|shift|splice)$/;
const LISTING = /^(Object\.(values|entries|fromEntries)|Array\.from|Set|Map)$/;

type Variable = ts.VariableDeclaration | ts.BindingElement | ts.ParameterDeclaration;

export class Trees {
  private readonly variables = new Map<ts.Node, readonly Hold[]>();
  private readonly open = new Set<AnyFunction>();
  /** Once an object may move within a value, two paths into that value may lead to it. */
  private hasMoves = false;

  constructor(
    private readonly names: Names,
    private readonly types: ObjectTypes,
    private readonly object: ts.Type,
  ) {}

  /** What the value at `written` may hold that exists already. Throws NoTree. */
  holds(written: ts.Node): readonly Hold[] {
    const node = stripped(written);
    if (ts.isSpreadElement(node)) return this.items(node.expression);
    if (!this.carries(node)) return [];
    if (ts.isIdentifier(node)) return this.ofName(node);
    if (isAccess(node)) {
      const owner = this.names.declarationOf(stripped(node.expression));
      if (owner && ts.isSourceFile(owner)) return this.ofName(node);
      const index = ts.isElementAccessExpression(node) ? node.argumentExpression : node;
      return within(this.container(node.expression), this.stepTo(memberName(node), index));
    }
    if (ts.isConditionalExpression(node)) return this.either([node.whenTrue, node.whenFalse]);
    if (ts.isBinaryExpression(node) && /^(\?\?|\|\||&&)$/.test(node.operatorToken.getText()))
      return this.either([node.left, node.right]);
    if (ts.isBinaryExpression(node) && /^(\?\?|\|\|)=$/.test(node.operatorToken.getText()))
      return this.holds(node.left);
    if (ts.isArrayLiteralExpression(node)) return this.beside([], node.elements);
    if (ts.isObjectLiteralExpression(node)) return this.ofRecord(node);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.ofCall(node);
    throw new NoTree(node);
  }

  /** For a value that is put into the object `target`, in place of what is at `replaced`. */
  requireStorable(value: ts.Node, target: ts.Node, replaced?: ts.Node): void {
    const place = replaced ? this.holds(replaced) : [];
    for (const hold of this.holds(value)) {
      if (hold.isMoved && hold.root === this.rootOf(target)) this.hasMoves = true;
      else if (
        !liesIn(
          hold,
          place.filter(({ keeper }) => keeper === hold.keeper),
        )
      )
        throw new NoTree(value);
    }
  }

  readonly carries = (node: ts.Node): boolean => this.isCarried(this.typeOf(node));

  private isCarried(type: ts.Type): boolean {
    return this.types.contains(type, this.object);
  }

  private typeOf(node: ts.Node): ts.Type {
    return this.names.checker.getTypeAtLocation(node);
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

  private either(nodes: readonly ts.Node[]): Hold[] {
    return inexact(nodes.flatMap((node) => this.holds(node)));
  }

  /** The holds of a value from which an object is taken. Equal parts of a SetOf's elements are one object. */
  private container(node: ts.Node): readonly Hold[] {
    if (!this.carries(node) || isGenerator(this.typeOf(node))) throw new NoTree(node);
    return this.holds(node);
  }

  /** The holds of a shallow copy. */
  private items(node: ts.Node): Hold[] {
    const type = this.typeOf(node);
    const parts = this.types.partsOf(type);
    const isFlat = parts.length > 0 && !parts.some((part) => this.isCarried(part.type));
    return isFlat && !isGenerator(type) ? [] : inexact(this.elementsAt(node));
  }

  private elementsAt(node: ts.Node): readonly Hold[] {
    const { checker } = this.names;
    const type = this.typeOf(node);
    const isReference = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const given = isReference ? checker.getTypeArguments(type as ts.TypeReference) : [];
    const isOpaque = !this.carries(node) || isGenerator(type);
    if (isOpaque && given.some((one) => this.isCarried(one))) throw new NoTree(node);
    return isOpaque ? [] : this.holds(node);
  }

  private joined(first: readonly Hold[], second: readonly Hold[], at: ts.Node): Hold[] {
    const clash = (a: Hold, b: Hold): boolean =>
      mayOverlap(a, b) || (this.hasMoves && a.root === b.root && !this.isRuleParameter(a.root));
    if (first.some((a) => second.some((b) => clash(a, b)))) throw new NoTree(at);
    return inexact([...first, ...second]);
  }

  /** What the search gives a rule is frozen. */
  private isRuleParameter(node: ts.Node): boolean {
    const fn = ts.isParameter(node) && functionAround(node);
    return !!fn && !!fn.asteriskToken && !this.names.usesOfFunction(fn).some(callOf);
  }

  private beside(first: readonly Hold[], nodes: readonly ts.Node[]): Hold[] {
    return nodes.reduce((sum, node) => this.joined(sum, this.holds(node), node), inexact(first));
  }

  /** The holds of `value`, but for those within the item of `owner` that it replaces. */
  private replacing(owner: ts.Node, index: ts.Node, value: ts.Node): Hold[] {
    const item = within(this.holds(owner), this.stepTo(null, index));
    return this.holds(value).filter((hold) => !liesIn(hold, item));
  }

  private ofRecord({ properties }: ts.ObjectLiteralExpression): Hold[] {
    const [first] = properties;
    return properties.reduce((sum: Hold[], member, i) => {
      if (ts.isShorthandPropertyAssignment(member)) return this.beside(sum, [member.name]);
      if (ts.isPropertyAssignment(member)) {
        const { name, initializer } = member;
        if (!ts.isComputedPropertyName(name) || !ts.isSpreadAssignment(first) || i > 1)
          return this.beside(sum, [initializer]);
        const fresh = this.replacing(first.expression, name.expression, initializer);
        return this.joined(sum, fresh, initializer);
      }
      if (!ts.isSpreadAssignment(member)) throw new NoTree(member);
      const later = properties.slice(i + 1).map(({ name }) => name && keyText(name));
      return this.joined(sum, this.spread(member.expression, later), member);
    }, []);
  }

  private spread(node: ts.Node, replaced: readonly unknown[]): Hold[] {
    const { checker } = this.names;
    const type = this.typeOf(node);
    const isRecord = type.flags & ts.TypeFlags.Object && !checker.getIndexInfosOfType(type).length;
    if (!isRecord) return this.items(node);
    return type
      .getProperties()
      .filter((one) => !replaced.includes(one.name) && this.isCarried(checker.getTypeOfSymbol(one)))
      .flatMap(({ name }) => within(this.holds(node), this.stepTo(name, node)));
  }

  private ofCall(call: ts.CallExpression | ts.NewExpression): readonly Hold[] {
    const { names } = this;
    const given: readonly ts.Node[] = call.arguments ?? [];
    const callee = stripped(call.expression);
    const fn = names.functionOf(callee);
    if (fn) return this.ofResults(fn, call, (index) => this.argumentAt(given, index));
    const name = names.outsideName(callee) ?? "";
    if (name === "structuredClone") return (this.holds(given[0]), []);
    if (name === "Object.freeze") return this.holds(given[0]);
    if (name === "Object.keys") return [];
    if (name === "Array" || name === "Array.of") return this.beside([], given);
    if (name === "Array.from" && given.length > 1) return this.mapped(given[0], given[1]);
    if (LISTING.test(name)) return given.flatMap((one) => this.items(one));
    if (!isAccess(callee)) throw new NoTree(call);
    const [owner, method] = [callee.expression, memberName(callee) ?? ""];
    if (method === "map" || method === "flatMap") return this.mapped(owner, given[0]);
    if (method === "sort" || method === "reverse") return this.holds(owner);
    if (SELECTING.test(method)) return this.items(owner);
    if (method === "fill" && !this.carries(given[0])) return this.holds(owner);
    if (method === "toSpliced") return this.beside(this.items(owner), given);
    if (method === "concat")
      return given.reduce((sum: Hold[], one) => {
        const isArray = names.checker.isArrayType(this.typeOf(one));
        return this.joined(sum, isArray ? this.items(one) : this.holds(one), one);
      }, this.items(owner));
    if (method === "with")
      return this.joined(this.items(owner), this.replacing(owner, given[0], given[1]), given[1]);
    if (!TAKING_OUT.test(method)) throw new NoTree(call);
    this.container(owner);
    return [{ ...whole(this.rootOf(owner), "unknown"), isMoved: true }];
  }

  private argumentAt(given: readonly ts.Node[], index: number): readonly Hold[] {
    const spread = given.find(ts.isSpreadElement);
    if (spread) throw new NoTree(spread);
    return given[index] ? this.holds(given[index]) : [];
  }

  /** The callback runs many times, so it may give only its own item and what it makes. */
  private mapped(owner: ts.Node, callback: ts.Node): Hold[] {
    const fn = this.names.functionOf(callback);
    if (!fn && this.names.outsideName(callback) !== "structuredClone") throw new NoTree(callback);
    if (!fn) return (this.items(owner), []);
    const item = whole(callback, "unknown");
    const results = this.ofResults(fn, callback, (index) =>
      index === 0 ? [item] : [whole(owner, "unknown")],
    );
    if (results.some(({ root }) => root !== item.root)) throw new NoTree(callback);
    return results.length > 0 ? this.items(owner) : [];
  }

  private ofResults(
    fn: AnyFunction,
    call: ts.Node,
    argumentAt: (index: number) => readonly Hold[],
  ): Hold[] {
    if (fn.asteriskToken) throw new NoTree(call);
    const unknown = [whole(fn, "unknown")];
    if (this.open.has(fn)) return unknown;
    this.open.add(fn);
    const holds = this.either(resultsOf(fn));
    this.open.delete(fn);
    return holds.flatMap((hold) => {
      const index = fn.parameters.findIndex((parameter) => parameter === hold.root);
      if (hold.kind === "parameter" && index >= 0) {
        const given = hold.path.reduce(within, argumentAt(index));
        return fn.parameters[index].initializer ? unknown : inexact(given);
      }
      if (!isWithin(hold.root, fn)) return [{ ...hold, isMoved: false }];
      return hold.kind === "constant" ? [] : unknown;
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
      changesBy(up, this.names).some(({ target, rebinds }) => rebinds && target === use);
    return this.names.usesOf(declaration).some((use) => ts.findAncestor(use, assigns(use)));
  }

  private ofName(name: ts.Node): readonly Hold[] {
    const declaration = this.names.declarationOf(name);
    const isVariable =
      declaration &&
      (ts.isVariableDeclaration(declaration) ||
        ts.isBindingElement(declaration) ||
        ts.isParameter(declaration));
    // A name for an array of no type may stand for arrays of any two.
    const isBlank = this.types
      .partsOf(this.typeOf(name))
      .some(({ type, isMany }) => isMany && type.flags & ts.TypeFlags.Never);
    if (!isVariable || isBlank) throw new NoTree(name);
    return this.ofVariable(declaration);
  }

  private ofVariable(declaration: Variable): readonly Hold[] {
    const known = this.variables.get(declaration);
    if (known) return known;
    const unknown = [whole(declaration, "unknown")];
    this.variables.set(declaration, unknown);
    const first = this.firstValue(declaration).map((hold) => ({ ...hold, keeper: declaration }));
    const { name } = declaration;
    const isOnce = ts.isIdentifier(name)
      ? isLinear(declaration, this.names, this.carries)
      : name.elements.length === 1;
    const kept = first.map((hold) => ({ ...hold, isMoved: false }));
    const holds = isOnce ? first : [whole(declaration, "constant"), ...kept];
    this.variables.set(declaration, this.isAssigned(declaration) ? unknown : holds);
    return this.ofVariable(declaration);
  }

  private firstValue(declaration: Variable): readonly Hold[] {
    const { initializer, parent } = declaration;
    const own = initializer ? this.holds(initializer) : [];
    if (ts.isParameter(declaration) && declaration.dotDotDotToken) throw new NoTree(declaration);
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
    if (ts.isCatchClause(parent)) throw new NoTree(declaration);
    if (!ts.isForOfStatement(loop)) return own;
    return isGenerator(this.typeOf(loop.expression))
      ? [whole(declaration, "unknown")]
      : this.items(loop.expression);
  }

  /** Also requires a tree of whatever JavaScript or the runtime gives for the parameter. */
  private isAlwaysNew(parameter: ts.ParameterDeclaration): boolean {
    const { names } = this;
    const fn = functionAround(parameter) as AnyFunction;
    const index = fn.parameters.indexOf(parameter);
    const answers = names.usesOfFunction(fn).map((use) => {
      const [call, user] = [callOf(use), userOf(use)];
      if (call) return this.argumentAt(call.arguments, index).length === 0;
      if (!ts.isCallExpression(user) || names.functionOf(user.expression)) return false;
      const callee = stripped(user.expression);
      if (names.runtimeCallee(user) === "eachOf" && index === 1) throw new NoTree(parameter);
      if (names.outsideName(callee) === "Array.from") this.items(user.arguments[0]);
      else if (isAccess(callee)) this.items(callee.expression);
      if (isAccess(callee) && memberName(callee)?.startsWith("reduce") && index === 0)
        throw new NoTree(parameter);
      return false;
    });
    return answers.length > 0 && !ts.isMethodDeclaration(fn) && answers.every(Boolean);
  }
}
