/**
 * Which parts of a project may change an object that some given constants hold. It follows such
 * objects through variables, calls and containers, with no regard to order and without types.
 */
import type { ts as TypeScript } from "ts-morph";
import { typeScript } from "../../../../support/typescript/load.js";
import type { ModuleParts, Part } from "./module-parts.js";
import {
  eachNode,
  isAssignment,
  someNode,
  stripped,
} from "../../../../support/typescript/nodes.js";
import { mutationsBy } from "./mutations.js";

type Node = TypeScript.Node;
type Expression = TypeScript.Expression;

export interface Project {
  readonly files: readonly string[];
  module(file: string): ModuleParts;
  /** The parts that declare a name at the top of a file, through imports. */
  resolved(file: string, name: string): [string, Part][];
}

/** How many new containers lie around a watched object: 0 for the object itself. */
type Depth = number;
const NONE: Depth = Infinity;

const inside = (depth: Depth): Depth => Math.max(depth - 1, 0);
const copied = (depth: Depth): Depth => Math.max(depth, 1);

const COPYING =
  /^(slice|filter|concat|flat|map|flatMap|with|to[A-Z]\w+|values|entries|from|Set|Map)$/;
const REFLECTIVE = /^(Reflect|Object)\.(set|setPrototypeOf|deleteProperty|definePropert(y|ies))$/;

class Flow {
  /** For a variable its value, and for a function its result. */
  private readonly depths = new Map<Node | Part, Depth>();
  private isSettled = false;
  private file = "";

  constructor(
    private readonly project: Project,
    watched: ReadonlySet<Part>,
  ) {
    for (const part of watched) if (mayBeObject(part)) this.depths.set(part, 0);
    while (!this.isSettled) {
      this.isSettled = true;
      for (this.file of project.files)
        for (const { node } of project.module(this.file).parts)
          if (node) eachNode(node, (one) => this.follow(one));
    }
  }

  changes(file: string, { node }: Part): boolean {
    const ts = typeScript();
    this.file = file;
    const targetsOf = (one: Node): readonly Expression[] =>
      ts.isCallExpression(one) && REFLECTIVE.test(one.expression.getText())
        ? one.arguments.slice(0, 1)
        : mutationsBy(one).flatMap(({ target, inPlace }) => (inPlace ? [target] : []));
    const reassigns = (one: Node): boolean =>
      mutationsBy(one).some(({ target, inPlace }) => !inPlace && this.isWatched(target));
    return (
      !!node &&
      someNode(node, (one) => reassigns(one) || targetsOf(one).some((x) => this.depthOf(x) === 0))
    );
  }

  private isWatched(name: Expression): boolean {
    return this.holders(name).some(
      (holder) => "stretch" in holder && this.depths.get(holder) === 0,
    );
  }

  private holders(name: Node): (Node | Part)[] {
    if (!typeScript().isIdentifier(name)) return [];
    const local = this.project.module(this.file).localOf(name);
    return local ? [local] : this.project.resolved(this.file, name.text).map(([, part]) => part);
  }

  private lower(holder: Node | Part, depth: Depth): void {
    if (depth >= (this.depths.get(holder) ?? NONE)) return;
    this.depths.set(holder, depth);
    this.isSettled = false;
  }

  private bind(name: TypeScript.BindingName, depth: Depth): void {
    const ts = typeScript();
    if (depth === NONE) return;
    if (!ts.isIdentifier(name))
      for (const one of name.elements)
        if (ts.isBindingElement(one)) this.bind(one.name, inside(depth));
    for (const holder of this.holders(name)) this.lower(holder, depth);
  }

  /** The project's functions that `written` is or names, each with its file. */
  private functionsAt(written: Expression): [string, TypeScript.SignatureDeclaration][] {
    const ts = typeScript();
    const node = stripped(written);
    if (ts.isFunctionLike(node)) return [[this.file, node]];
    const name = ts.isPropertyAccessExpression(node) ? node.expression : node;
    if (!ts.isIdentifier(name)) return [];
    const local = this.project.module(this.file).localOf(name);
    const homes: [string, Node][] = local
      ? [[this.file, local]]
      : this.project.resolved(this.file, name.text).map(([file, part]) => [file, part.statement]);
    const wanted = (ts.isPropertyAccessExpression(node) ? node.name : name).text;
    return homes.flatMap(([file, home]) => {
      const found: [string, TypeScript.SignatureDeclaration][] = [];
      eachNode(home, (one) => {
        const isNamed =
          ts.isFunctionLike(one) && ts.getNameOfDeclaration(one)?.getText() === wanted;
        if (isNamed) found.push([file, one]);
      });
      return found;
    });
  }

  private give(callee: Expression, depthAt: (position: number) => Depth): void {
    const { file } = this;
    const depths = (fn: TypeScript.SignatureDeclaration): Depth[] =>
      fn.parameters.map((_, i) => depthAt(i));
    const calls = this.functionsAt(callee).map(([home, fn]) => ({ home, fn, given: depths(fn) }));
    for (const { home, fn, given } of calls) {
      this.file = home;
      fn.parameters.forEach(({ name }, i) => this.bind(name, given[i]));
    }
    this.file = file;
  }

  private follow(node: Node): void {
    const ts = typeScript();
    if (ts.isVariableDeclaration(node) && node.initializer)
      this.bind(node.name, this.depthOf(node.initializer));
    else if (isAssignment(node) && ts.isIdentifier(node.left))
      this.bind(node.left, this.depthOf(node.right));
    else if (ts.isForOfStatement(node) && ts.isVariableDeclarationList(node.initializer))
      this.bind(node.initializer.declarations[0].name, inside(this.depthOf(node.expression)));
    else if (ts.isReturnStatement(node) && node.expression)
      this.lower(ts.findAncestor(node, ts.isFunctionLike) ?? node, this.depthOf(node.expression));
    else if (ts.isArrowFunction(node) && !ts.isBlock(node.body))
      this.lower(node, this.depthOf(node.body));
    else if (ts.isCallExpression(node)) this.followCall(node);
  }

  private followCall({ expression, arguments: given }: TypeScript.CallExpression): void {
    const depths = given.map((one) => this.depthOf(one));
    const isOwn = this.functionsAt(expression).length > 0;
    if (Math.min(...depths) < NONE) this.give(expression, (i) => depths[i] ?? NONE);
    const owners = typeScript().isPropertyAccessExpression(expression)
      ? [expression.expression]
      : [];
    const source = Math.min(...owners.map((one) => this.depthOf(one)), ...(isOwn ? depths : []));
    if (source < NONE) for (const callback of given) this.give(callback, () => inside(source));
  }

  private depthOf(written: Node): Depth {
    const ts = typeScript();
    const node = stripped(written as Expression);
    const least = (parts: readonly Node[]): Depth =>
      parts.reduce((depth: Depth, part) => Math.min(depth, this.depthOf(part)), NONE);
    if (ts.isIdentifier(node))
      return Math.min(...this.holders(node).map((holder) => this.depths.get(holder) ?? NONE));
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
      return inside(this.depthOf(node.expression));
    if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node))
      return inside(this.depthOf(node.expression));
    if (ts.isArrayLiteralExpression(node)) return least(node.elements) + 1;
    if (ts.isObjectLiteralExpression(node)) return least(node.properties) + 1;
    if (ts.isPropertyAssignment(node)) return this.depthOf(node.initializer);
    if (ts.isShorthandPropertyAssignment(node)) return this.depthOf(node.name);
    if (ts.isConditionalExpression(node)) return least([node.whenTrue, node.whenFalse]);
    if (ts.isBinaryExpression(node))
      return /^(\?\?|\|\||&&)=?$|^[=,]$/.test(node.operatorToken.getText())
        ? least([node.left, node.right])
        : NONE;
    if (!ts.isCallExpression(node) && !ts.isNewExpression(node)) return NONE;
    const { expression } = node;
    const own = this.functionsAt(expression);
    if (own.length > 0) return Math.min(...own.map(([, fn]) => this.depths.get(fn) ?? NONE));
    const isMethod = ts.isPropertyAccessExpression(expression);
    const receiver = isMethod ? this.depthOf(expression.expression) : NONE;
    if (!COPYING.test(isMethod ? expression.name.text : expression.getText()))
      return inside(receiver);
    return copied(Math.min(receiver, least(node.arguments ?? [])));
  }
}

/** A variable that can be assigned counts too. */
function mayBeObject({ statement }: Part): boolean {
  const ts = typeScript();
  if (!ts.isVariableStatement(statement)) return false;
  const { declarations, flags } = statement.declarationList;
  const isPlain = (value: Expression): boolean =>
    ts.isLiteralExpression(value) || ts.isFunctionLike(value);
  return (
    !(flags & ts.NodeFlags.Const) ||
    declarations.some(({ initializer }) => initializer && !isPlain(stripped(initializer)))
  );
}

/** Tells whether running a part may change what one of the `watched` parts declares. */
export function changersOf(
  project: Project,
  watched: ReadonlySet<Part>,
): (file: string, part: Part) => boolean {
  let flow: Flow | undefined;
  const changes = (file: string, part: Part, seen: Set<Part>): boolean =>
    seen.size < seen.add(part).size &&
    ((flow ??= new Flow(project, watched)).changes(file, part) ||
      project
        .module(file)
        .usesIn(part)
        .flatMap(({ text }) => project.resolved(file, text))
        .some(([home, other]) => !other.runs && changes(home, other, seen)));
  return (file, part) => changes(file, part, new Set());
}
