/**
 * A flow-insensitive, context-insensitive escape analysis. It follows a value that the model shares
 * with other code through each use that is known only to read it. Any other use is an escape.
 */
import { getOrInsert } from "../../../../support/maps.js";
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isAssignment, someNode, stripped } from "../../../../support/typescript/nodes.js";
import { isConst, isTarget } from "../syntax.js";
import { isCollection, isFlat, isImmutable } from "./immutability.js";
import { functionIn, isBuiltIn, type References, type Use } from "./references.js";

type Node = TypeScript.Node;
type Expression = TypeScript.Expression;
type Call = TypeScript.CallExpression | TypeScript.NewExpression;

/** The shared object that a value is, or is a part of. */
export interface Shared {
  readonly name: string;
  /** Absent for a built-in object, such as `Math`. */
  readonly declaration?: Node;
}

export interface Escape {
  readonly at: Node;
  readonly shared: Shared;
}

/** The non-mutating methods of arrays, sets and maps: those that give a copy, and the others. */
const COPYING_METHODS =
  /^(concat|entries|filter|flat|flatMap|keys|map|slice|to[A-Z]\w+|values|with)$/;
const READING_METHODS =
  /^(at|every|find\w*|forEach|get|has|includes|indexOf|join|lastIndexOf|reduce\w*|some)$/;
/** The functions that do not mutate their arguments: those that give a copy, and the others. */
const COPYING_FUNCTIONS = /^(Object\.(keys|values|entries|fromEntries)|Array\.from|Set|Map)$/;
const READING_FUNCTIONS =
  /^(Object\.(freeze|hasOwn|is\w*)|Array\.isArray|JSON\.stringify|Math\.\w+|String|Number|Boolean)$/;
/** The result of these functions shares no object with their arguments. */
const DETACHING_FUNCTIONS = /^(console\.\w+|structuredClone)$/;

/** Whether the code around `node` only tests it, compares it, prints it or drops it. */
function isConsumed(node: Node): boolean {
  const { parent } = node;
  if (ts.isBinaryExpression(parent))
    return !/^(&&|\|\||\?\?|,)$/.test(parent.operatorToken.getText()) && !isAssignment(parent);
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  if (ts.isElementAccessExpression(parent)) return parent.argumentExpression === node;
  if (ts.isConditionalExpression(parent)) return parent.condition === node;
  return [
    ts.isExpressionStatement,
    ts.isIfStatement,
    ts.isWhileStatement,
    ts.isDoStatement,
    ts.isForStatement,
    ts.isForInStatement,
    ts.isSwitchStatement,
    ts.isCaseClause,
    ts.isPrefixUnaryExpression,
    ts.isTypeOfExpression,
    ts.isVoidExpression,
  ].some((test: (node: Node) => boolean) => test(parent));
}

/** `this` or `arguments`, through which the analysis does not follow a value. */
function isThisOrArguments(node: Node): boolean {
  return (
    node.kind === ts.SyntaxKind.ThisKeyword ||
    (ts.isIdentifier(node) && /^(this|arguments)$/.test(node.text))
  );
}

export class EscapeAnalysis {
  readonly found: Escape[] = [];
  /** The constants through which a function is called, such as an object with a method. */
  readonly called = new Map<Node, Shared>();
  private readonly uses = new Map<Node | undefined, Use[]>();
  private readonly aliases = new Set<Node>();
  private readonly returning = new Set<Node>();

  /** `seesGlobal` tells whether the model can notice a change to that global variable. */
  constructor(
    private readonly references: References,
    uses: readonly Use[],
    private readonly seesGlobal: (name: string) => boolean,
  ) {
    for (const use of uses) getOrInsert(this.uses, use.declaration, () => []).push(use);
  }

  escape(at: Node, shared: Shared): void {
    this.found.push({ at, shared });
  }

  /** `node` may evaluate to the shared object, to a part of it, or to something that holds one. */
  follow(node: Expression, shared: Shared): void {
    const { parent } = node;
    if (isConsumed(node)) return;
    if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent))
      return this.member(parent, shared);
    if (ts.isCallExpression(parent) || ts.isNewExpression(parent))
      return parent.expression === node
        ? this.invoked(parent, shared)
        : this.passed(parent, node, shared);
    if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent) || ts.isForOfStatement(parent))
      return this.unpacked(node, parent, shared);
    if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent))
      return this.bind(parent, shared, node);
    if (ts.isExportAssignment(parent)) return this.alias(parent, shared);
    if (ts.isHeritageClause(parent)) return this.extended(parent, shared);
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent) || ts.isYieldExpression(parent))
      return this.returned(ts.findAncestor(parent, ts.isFunctionLike) ?? parent, shared);
    const isField = ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent);
    if ((isField || ts.isArrayLiteralExpression(parent)) && this.isBuiltInFunction(node, shared))
      return;
    if (isField) return this.held(parent.parent, shared);
    const passesOn =
      stripped(parent as Expression) !== parent ||
      ts.isExpressionWithTypeArguments(parent) ||
      ts.isArrayLiteralExpression(parent) ||
      ts.isConditionalExpression(parent) ||
      (ts.isBinaryExpression(parent) && !isAssignment(parent));
    if (passesOn) return this.follow(parent as Expression, shared);
    if (!this.isBuiltInFunction(node, shared)) this.escape(node, shared);
  }

  /** As `follow`, unless the type of `node` is immutable. */
  followPart(node: Expression, shared: Shared): void {
    if (!isImmutable(this.typeOf(node))) this.follow(node, shared);
  }

  private typeOf(node: Node): TypeScript.Type {
    return this.references.checker.getTypeAtLocation(node);
  }

  private isFlat(node: Node): boolean {
    return isFlat(this.typeOf(node), this.references.checker);
  }

  /** Whether `node` is a built-in function used as a value, as in `{ type: String }`. */
  private isBuiltInFunction(node: Node, { declaration }: Shared): boolean {
    const type = this.typeOf(node);
    return (
      !declaration && type.getCallSignatures().length + type.getConstructSignatures().length > 0
    );
  }

  /** A subclass aliases its base's static members. Only class declarations are followed. */
  private extended(clause: TypeScript.HeritageClause, shared: Shared): void {
    if (!shared.declaration) return;
    if ([shared.declaration, clause.parent].every(ts.isClassDeclaration))
      this.alias(clause.parent, shared);
    else this.escape(clause, shared);
  }

  private held(record: Expression, shared: Shared): void {
    if (someNode(record, isThisOrArguments)) this.escape(record, shared);
    else this.follow(record, shared);
  }

  private alias(declaration: Node, shared: Shared): void {
    if (this.aliases.size === this.aliases.add(declaration).size) return;
    for (const { node } of this.uses.get(declaration) ?? [])
      if (!isTarget(node)) this.follow(node, shared);
  }

  /** Without `whole`, the variable gets a part of the shared object. */
  private bind(
    declaration:
      TypeScript.VariableDeclaration | TypeScript.ParameterDeclaration | TypeScript.BindingElement,
    shared: Shared,
    whole?: Expression,
  ): void {
    const { name } = declaration;
    if (ts.isParameterPropertyDeclaration(declaration, declaration.parent))
      return this.escape(declaration, shared);
    if (ts.isIdentifier(name))
      return whole || !isImmutable(this.typeOf(name)) ? this.alias(declaration, shared) : undefined;
    if (ts.isArrayBindingPattern(name) && !this.canIterate(whole ?? name))
      return this.escape(name, shared);
    for (const element of name.elements)
      if (ts.isBindingElement(element) && !(element.dotDotDotToken && this.isFlat(element.name)))
        this.bind(element, shared);
  }

  /** Whether iterating over `node` mutates nothing: it is a collection, or a fresh iterator. */
  private canIterate(node: Node): boolean {
    const method =
      ts.isCallExpression(node) &&
      ts.isPropertyAccessExpression(node.expression) &&
      node.expression;
    return (
      isCollection(this.typeOf(node), this.references.checker) ||
      (method
        ? COPYING_METHODS.test(method.name.text)
        : ts.isCallExpression(node) && !!this.references.functionAt(node.expression)?.asteriskToken)
    );
  }

  private unpacked(
    node: Expression,
    user: TypeScript.SpreadElement | TypeScript.SpreadAssignment | TypeScript.ForOfStatement,
    shared: Shared,
  ): void {
    if (!ts.isSpreadAssignment(user) && !this.canIterate(node)) return this.escape(node, shared);
    if (this.isFlat(node)) return;
    if (ts.isSpreadAssignment(user)) return this.held(user.parent, shared);
    if (ts.isSpreadElement(user)) return this.followPart(user, shared);
    if (!ts.isVariableDeclarationList(user.initializer)) return this.escape(node, shared);
    this.bind(user.initializer.declarations[0], shared);
  }

  private member(access: TypeScript.AccessExpression, shared: Shared): void {
    const name = ts.isPropertyAccessExpression(access) ? access.name.text : null;
    const isVariable = /^global(This)?$/.test(shared.name) && !shared.declaration;
    if (isVariable && name && !this.seesGlobal(name)) return;
    if (isTarget(access)) return this.escape(access, shared);
    if (name === "prototype") return this.follow(access, shared);
    if (name === "name" && !shared.declaration) return;
    this.followPart(access, isVariable && name ? { name } : shared);
  }

  /** Follows a call whose callee is shared, or is a member of a shared object. */
  private invoked(call: Call, shared: Shared): void {
    const callee = stripped(call.expression);
    const target = this.references.declarationOf(callee);
    // `passed` analyses the arguments of these calls.
    if (!shared.declaration || (target === shared.declaration && functionIn(target))) return;
    if (ts.isNewExpression(call) && target && ts.isClassDeclaration(target)) return;
    const kind = this.kindOf(call);
    if (kind && ts.isPropertyAccessExpression(callee)) {
      this.callBack(call, shared);
      return this.isFlat(callee.expression) ? undefined : this.result(call, kind, shared);
    }
    const isWrittenOut =
      target &&
      (target === shared.declaration ||
        functionIn(target) ||
        (ts.isObjectLiteralExpression(target.parent) && !isBuiltIn(target)));
    if (!isWrittenOut || !this.startsAt(callee, shared.declaration))
      return this.escape(callee, shared);
    this.called.set(shared.declaration, shared);
    this.followPart(call, shared);
  }

  private startsAt(path: Expression, constant: Node): boolean {
    const named = this.references.declarationOf(path);
    if (named === constant) return isConst(named);
    return ts.isPropertyAccessExpression(path) && this.startsAt(path.expression, constant);
  }

  /** How the result of a non-mutating built-in relates to its inputs; null for any other callee. */
  private kindOf({ expression }: Call): "detached" | "copy" | "part" | null {
    const callee = stripped(expression);
    const owner = ts.isPropertyAccessExpression(callee) ? callee.expression : null;
    const home = this.references.declarationOf(owner ?? callee);
    if (home?.getSourceFile().isDeclarationFile) {
      const text = callee.getText();
      if (DETACHING_FUNCTIONS.test(text)) return "detached";
      if (COPYING_FUNCTIONS.test(text)) return "copy";
      if (READING_FUNCTIONS.test(text)) return "part";
    }
    const target = this.references.declarationOf(callee);
    if (!target || !isBuiltIn(target)) return null;
    if (!target.getSourceFile().isDeclarationFile) return "part";
    if (!owner || !isCollection(this.typeOf(owner), this.references.checker)) return null;
    const { text } = (callee as TypeScript.PropertyAccessExpression).name;
    return COPYING_METHODS.test(text) ? "copy" : READING_METHODS.test(text) ? "part" : null;
  }

  private result(call: Call, kind: "detached" | "copy" | "part", shared: Shared): void {
    if (kind === "part" || (kind === "copy" && !this.isFlat(call))) this.followPart(call, shared);
  }

  /** Each callback passed to `call` may receive the shared object, or a part of it. */
  private callBack(call: Call, shared: Shared): void {
    for (const given of call.arguments ?? []) {
      const type = this.typeOf(given);
      const isFunction = type.getCallSignatures().length > 0 || type.flags & ts.TypeFlags.Any;
      const fn = this.references.functionAt(given);
      if (fn) this.enter(fn, fn.parameters, shared);
      else if (isFunction && !/^(String|Number|Boolean|console\.\w+)$/.test(given.getText()))
        this.escape(given, shared);
    }
  }

  private enter(
    fn: TypeScript.FunctionLikeDeclaration,
    parameters: readonly TypeScript.ParameterDeclaration[],
    shared: Shared,
  ): void {
    if (!ts.isArrowFunction(fn) && someNode(fn, isThisOrArguments)) return this.escape(fn, shared);
    for (const parameter of parameters) this.bind(parameter, shared);
  }

  private passed(call: Call, node: Expression, shared: Shared): void {
    const given: readonly Expression[] = call.arguments ?? [];
    const index = given.indexOf(node);
    const fn = this.references.functionAt(call.expression);
    if (fn) {
      const mayGet = (parameter: TypeScript.ParameterDeclaration, i: number): boolean =>
        i === index || !!parameter.dotDotDotToken || given.some(ts.isSpreadElement);
      return this.enter(fn, fn.parameters.filter(mayGet), shared);
    }
    const text = call.expression.getText();
    if (this.isBuiltInFunction(node, shared) && !/^(Object|Reflect)\./.test(text)) return;
    if (text === "Object.assign" && index > 0 && this.isFlat(node)) return;
    const kind = this.kindOf(call);
    const mayIterate =
      /^(Set|Map|Array\.from|Object\.fromEntries|\w+From)$/.test(text) && index === 0;
    if (!kind || (mayIterate && !this.canIterate(node))) return this.escape(node, shared);
    if (kind !== "detached") this.callBack(call, shared);
    this.result(call, kind, shared);
  }

  private returned(fn: Node, shared: Shared): void {
    if (this.returning.size === this.returning.add(fn).size) return;
    const named = ts.isFunctionDeclaration(fn)
      ? fn
      : ts.findAncestor(fn.parent, (up) => stripped(up as Expression) === up);
    const isNamed =
      named && (named === fn || ts.isExportAssignment(named) || ts.isVariableDeclaration(named));
    const hasOwnName = ts.isFunctionExpression(fn) && this.uses.has(fn);
    if (hasOwnName) return this.escape(fn, shared);
    const places = isNamed ? (this.uses.get(named) ?? []).map(({ node }) => node) : [fn];
    for (const place of places) {
      const call = place.parent;
      if (!ts.isCallExpression(call)) this.escape(place, shared);
      else if (call.expression === place) this.followPart(call, shared);
      else if (this.kindOf(call)) this.passed(call, place as Expression, shared);
      else this.escape(place, shared);
    }
  }
}
