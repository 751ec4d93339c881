/**
 * Escape and freshness analysis of expressions, for the alias analysis: which locations a value may
 * keep reachable, and which of its parts may not be newly allocated. Both over-approximate.
 */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import {
  declarationOf,
  functionAt,
  isObjectType,
  isRuntimeCollection,
  unionMembers,
} from "../source/checker.js";
import { ownerOf } from "../source/mutations.js";
import type { Type } from "../../ir/types.js";
import { inside, type AbstractLocation, locationOf, type Selectors } from "../scope/aliases.js";
import type { Scope } from "../scope/scope.js";
import { isRuntimeFile } from "../source/program.js";
import {
  type FunctionNode,
  isFunctionNode,
  isTopLevel,
  isWithin,
  keyText,
  methodOf,
  resultsOf,
} from "../source/syntax.js";

/** Array methods that return a shallow copy: a new array that may hold existing objects. */
const COPYING = /^(slice|filter|concat|map|flat|flatMap|with|to(Sorted|Reversed|Spliced)|splice)$/;
const RETURNING_RECEIVER = ["sort", "reverse", "fill", "add", "set"];
const REMOVING = ["pop", "shift", "splice"];
const ALLOCATING = /^(Array|Array\.(from|of)|Object\.(keys|values|entries|fromEntries))$/;

const WHOLE: readonly Selectors[] = [[]];
const ELEMENTS: readonly Selectors[] = [[null]];
const under = (name: string | null, paths: readonly Selectors[]): Selectors[] =>
  paths.map((selectors) => [name, ...selectors]);

const isOurCollection = (node: ts.Node, scope: Scope): boolean =>
  unionMembers(scope.typeOf(node).getNonNullableType()).every(isRuntimeCollection);

/** The abstract location that `written` denotes within a mutable variable, if any. */
function locationAt(written: ts.Expression, scope: Scope): AbstractLocation | null {
  const node = stripped(written);
  const bound = scope.boundTo(node);
  if (bound?.kind === "path") return locationOf(bound);
  const isMany = ["values", "entries"].includes(methodOf(node));
  const owner = !isMany && ownerOf(node);
  const part = owner && locationAt(owner, scope);
  return part ? inside(part, ts.isPropertyAccessExpression(node) ? node.name.text : null) : null;
}

/** Whether a callback of this array method has the parameter that receives the array itself. */
function exposesReceiver(call: ts.CallExpression, scope: Scope): boolean {
  const before = methodOf(call).startsWith("reduce") ? 3 : 2;
  return call.arguments
    .flatMap((argument) => scope.typeOf(argument).getCallSignatures())
    .some(({ parameters }) => parameters.length > before);
}

function reachableLocations(node: ts.Node, scope: Scope, seen: Set<ts.Node>): AbstractLocation[] {
  const inner = (part: ts.Node): AbstractLocation[] => reachableLocations(part, scope, seen);
  const elementsOf = (whole: ts.Expression): AbstractLocation[] => {
    const part = locationAt(whole, scope);
    if (!part) return inner(whole);
    return isOurCollection(whole, scope) && !part.root.isDraft ? [] : [inside(part, null)];
  };
  if (ts.isTypeNode(node)) return [];
  if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) return elementsOf(node.expression);
  if (ts.isExpression(node) && !isFunctionNode(node)) {
    if (!isObjectType(scope.typeOf(node))) return [];
    const part = locationAt(node, scope);
    if (part) return [part];
  }
  const bound = scope.boundTo(node);
  const known = bound?.kind === "function" ? bound : null;
  const fn = known?.node ?? (ts.isIdentifier(node) && functionAt(scope.checker, node));
  if (fn && (isTopLevel(fn) || seen.has(fn))) return [];
  if (fn) return reachableLocations(fn, known?.scope ?? scope, seen.add(fn));
  if (ts.isCallExpression(node)) {
    const callee = functionAt(scope.checker, node.expression);
    const [owner, method] = [ownerOf(node.expression), methodOf(node)];
    const isOurs = callee && isRuntimeFile(callee.getSourceFile());
    // The runtime library returns frozen copies, which alias nothing.
    if (isOurs && !["getOr", "values", "prefixes"].includes(method)) return [];
    if (ALLOCATING.test(node.expression.getText())) return node.arguments.flatMap(elementsOf);
    if (owner && (!callee || isOurs)) {
      if (REMOVING.includes(method) && locationAt(owner, scope)) return [];
      return [
        ...(RETURNING_RECEIVER.includes(method) || exposesReceiver(node, scope)
          ? inner(owner)
          : elementsOf(owner)),
        ...node.arguments.flatMap(inner),
      ];
    }
  }
  const found: AbstractLocation[] = [];
  node.forEachChild((child) => void found.push(...inner(child)));
  return found;
}

/** The locations of the objects that the value of `node` may be or contain. */
export const locationsHeldBy = (node: ts.Node, scope: Scope): AbstractLocation[] =>
  reachableLocations(node, scope, new Set());

/** Records that the value of `node` outlives its statement, in a value of type `holder`. */
export function noteEscape(node: ts.Expression, holder: Type | undefined, scope: Scope): void {
  const { aliases, mutations } = scope.compilation;
  if (!mutations.hasMutation) return;
  for (const part of reachableLocations(node, scope, new Set()))
    aliases.note("escaped", part, node, holder);
}

/** Whether `node` is a result of `update`, which holds no draft, so that a draft copies it on write. */
function isUpdated(node: ts.Expression, scope: Scope): boolean {
  const declaration = ts.isIdentifier(node) && declarationOf(scope.checker, node);
  if (declaration && ts.isVariableDeclaration(declaration) && declaration.initializer)
    return (
      !scope.compilation.mutations.isMutable(declaration) &&
      ts.isIdentifier(declaration.name) &&
      ts.isCallExpression(stripped(declaration.initializer)) &&
      isUpdated(stripped(declaration.initializer), scope)
    );
  const callee = ts.isCallExpression(node) && functionAt(scope.checker, node.expression);
  return !!callee && isRuntimeFile(callee.getSourceFile()) && callee.name?.getText() === "update";
}

class Freshness {
  private readonly open = new Set<FunctionNode>();

  /** `forDraft`: the value goes into a draft, where a SetOf is copied on write and so is fresh. */
  constructor(
    private readonly scope: Scope,
    private readonly forDraft: boolean,
  ) {}

  foreignIn(written: ts.Expression): readonly Selectors[] {
    const { scope } = this;
    const node = stripped(written);
    if (!isObjectType(scope.typeOf(node))) return [];
    if (this.forDraft && isUpdated(node, scope)) return [];
    if (isOurCollection(node, scope))
      return this.forDraft && reachableLocations(node, scope, new Set()).length === 0 ? [] : WHOLE;
    if (ts.isConditionalExpression(node))
      return [node.whenTrue, node.whenFalse].flatMap((side) => this.foreignIn(side));
    if (ts.isArrayLiteralExpression(node))
      return node.elements.flatMap((one) =>
        ts.isSpreadElement(one) ? ELEMENTS : under(null, this.foreignIn(one)),
      );
    if (ts.isObjectLiteralExpression(node)) return this.inRecord(node.properties);
    if (ts.isNewExpression(node))
      return node.arguments?.length && node.expression.getText() === "Map"
        ? this.inEntries(node.arguments[0])
        : [];
    return ts.isCallExpression(node) ? this.inResult(node) : WHOLE;
  }

  inRecord(properties: readonly ts.ObjectLiteralElementLike[]): Selectors[] {
    const paths = new Map<string | null, readonly Selectors[]>();
    const add = (name: string | null, more: readonly Selectors[]): unknown =>
      paths.set(name, name === null ? [...(paths.get(null) ?? []), ...more] : more);
    for (const member of properties)
      if (ts.isSpreadAssignment(member)) {
        const type = this.scope.typeOf(member.expression);
        const names = type.isUnion() ? [] : type.getProperties().map(({ name }) => name);
        for (const name of names.length > 0 ? names : [null]) add(name, WHOLE);
      } else
        add(
          keyText(member.name),
          ts.isPropertyAssignment(member) ? this.foreignIn(member.initializer) : WHOLE,
        );
    return [...paths].flatMap(([name, own]) => under(name, own));
  }

  /** For a map that is made of `pairs`. Only the value of a pair can be an object. */
  private inEntries(pairs: ts.Expression): readonly Selectors[] {
    if (!this.scope.checker.isArrayLikeType(this.scope.typeOf(pairs))) return ELEMENTS;
    return under(
      null,
      this.foreignIn(pairs).map((selectors) => selectors.slice(2)),
    );
  }

  private inResult(call: ts.CallExpression): readonly Selectors[] {
    const { checker, compilation } = this.scope;
    const text = call.expression.getText();
    const [method, owner] = [methodOf(call), ownerOf(call.expression)];
    const callee = functionAt(checker, call.expression);
    if (text === "structuredClone" && !callee?.body)
      return this.inClone(checker.getTypeAtLocation(call));
    if (text === "Object.fromEntries" && !callee?.body) return this.inEntries(call.arguments[0]);
    if (callee && method === "values" && isRuntimeFile(callee.getSourceFile())) return ELEMENTS;
    if (callee)
      return compilation.mutations.isEffect(call) || isRuntimeFile(callee.getSourceFile())
        ? WHOLE
        : this.inResults(callee);
    const loop = compilation.mutations.effectfulLoopAt(call);
    if (loop) return ["find", "reduce"].includes(loop.method) ? WHOLE : ELEMENTS;
    const callback = call.arguments[text === "Array.from" ? 1 : 0];
    const maker =
      (text === "Array.from" || method === "map") && callback && functionAt(checker, callback);
    if (maker) return under(null, this.inResults(maker));
    if (owner && RETURNING_RECEIVER.includes(method))
      return [...this.foreignIn(owner), ...ELEMENTS];
    return ALLOCATING.test(text) || COPYING.test(method) ? ELEMENTS : WHOLE;
  }

  /** A clone is fresh throughout, except for the runtime's collections in it. */
  private inClone(type: ts.Type, depth = 0): Selectors[] {
    const { checker } = this.scope;
    return unionMembers(type)
      .filter(isObjectType)
      .flatMap((one): Selectors[] => {
        if (depth > 5 || one.isClass() || /^(Set|Map|Bag)Of$/.test(one.getSymbol()?.name ?? ""))
          return [[]];
        const isNative = /^(Readonly)?(Set|Map)$/.test(one.getSymbol()?.name ?? "");
        const element =
          (isNative ? checker.getTypeArguments(one as ts.TypeReference).at(-1) : undefined) ??
          one.getNumberIndexType() ??
          one.getStringIndexType();
        if (element) return under(null, this.inClone(element, depth + 1));
        return one
          .getProperties()
          .flatMap((field) =>
            under(field.name, this.inClone(checker.getTypeOfSymbol(field), depth + 1)),
          );
      });
  }

  private inResults(fn: FunctionNode): readonly Selectors[] {
    if (!fn.body || fn.asteriskToken || this.open.has(fn)) return WHOLE;
    this.open.add(fn);
    const paths = resultsOf(fn).flatMap((result) =>
      this.isMadeIn(fn, result) ? ELEMENTS : this.foreignIn(result),
    );
    this.open.delete(fn);
    return paths;
  }

  /** Whether `result` names a local of `fn` that holds a fresh object and is never reassigned. */
  private isMadeIn(fn: FunctionNode, result: ts.Expression): boolean {
    const { checker, compilation } = this.scope;
    const declaration = ts.isIdentifier(result) && declarationOf(checker, result);
    if (!declaration || !ts.isVariableDeclaration(declaration) || !isWithin(declaration, fn))
      return false;
    const { initializer } = declaration;
    return (
      !!initializer &&
      !compilation.mutations.isReassigned(declaration) &&
      this.foreignIn(initializer).every((selectors) => selectors.length > 0)
    );
  }
}

/**
 * The positions in the value of `node` that may hold an object that is not fresh. `ownsSpread`:
 * `node` is a record whose first member is a spread, and the parts from that count as fresh.
 */
export function foreignIn(
  node: ts.Expression,
  scope: Scope,
  forDraft = false,
  ownsSpread = false,
): readonly Selectors[] {
  const [freshness, inner] = [new Freshness(scope, forDraft), stripped(node)];
  return ownsSpread && ts.isObjectLiteralExpression(inner)
    ? freshness.inRecord(inner.properties.slice(1))
    : freshness.foreignIn(node);
}

export const isFresh = (node: ts.Expression, scope: Scope): boolean =>
  foreignIn(node, scope).every((selectors) => selectors.length > 0);
