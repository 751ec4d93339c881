/**
 * Rewrites a type-erased file to register each variable that a closure captures at load time.
 * runtime-checks/deep-freeze.ts freezes their values, and watches those that are assigned.
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import { isAssignment, isIncrement } from "../../../../support/typescript/nodes.js";
import { HOOKS } from "../runtime-checks/hooks.js";
import { boundNames, hasModifier, isTarget } from "../syntax.js";
import { hookCall } from "./builders.js";

type Node = TypeScript.Node;
type Statement = TypeScript.Statement;

/** These methods do not store their callback, so it does not outlive the call. */
const ITERATING =
  /^(forEach|map|flatMap|filter|some|every|count|sum|reduce|find(Last)?(Index)?|toMap|mapValues|sort|toSorted)$/;

/** The names that the closures within a function or a file use. */
interface Captured {
  /** The names read, other than by `console` calls or in a statement that only assigns them. */
  readonly read: Set<string>;
  readonly assigned: Set<string>;
}

function capturedIn(scope: Node): Captured {
  const captured: Captured = { read: new Set(), assigned: new Set() };
  const memberCalled = (node: Node): TypeScript.PropertyAccessExpression | null =>
    ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)
      ? node.expression
      : null;

  function visit(node: Node, isInClosure: boolean, isLogged: boolean): void {
    const { parent } = node;
    if (isInClosure && ts.isIdentifier(node)) {
      if (isTarget(node)) captured.assigned.add(node.text);
      const isOnlyAssigned =
        (isIncrement(parent) || (isAssignment(parent) && parent.left === node)) &&
        ts.isExpressionStatement(parent.parent);
      if (!isLogged && !isOnlyAssigned) captured.read.add(node.text);
    }
    const isClosure =
      ts.isClassLike(node) ||
      (ts.isFunctionLike(node) && !ITERATING.test(memberCalled(parent)?.name.text ?? ""));
    const isLog = memberCalled(node)?.expression.getText() === "console";
    node.forEachChild((child) => visit(child, isInClosure || isClosure, isLogged || isLog));
  }

  scope.forEachChild((child) => visit(child, false, false));
  return captured;
}

/** `isLoading() && capture(() => ({ a, "#b": this.#b }), isAssigned)` */
function registration(names: readonly string[], isAssigned: boolean): TypeScript.Expression {
  const { factory } = ts;
  const no = undefined;
  const valueOf = (name: string): TypeScript.Expression =>
    name.startsWith("#")
      ? factory.createPropertyAccessExpression(
          factory.createThis(),
          factory.createPrivateIdentifier(name),
        )
      : factory.createIdentifier(name);
  const fields = names.map((name) =>
    factory.createPropertyAssignment(factory.createStringLiteral(name), valueOf(name)),
  );
  const record = factory.createObjectLiteralExpression(fields);
  const read = factory.createArrowFunction(no, no, [], no, no, record);
  const capture = hookCall("capture", no, read, isAssigned);
  return factory.createLogicalAnd(hookCall("isLoading", no), capture);
}

/** Registers those of the `declared` variables that a closure reads. */
function register(
  declared: readonly { readonly name?: TypeScript.BindingName }[],
  { read, assigned }: Captured,
  canAssign = true,
): Statement[] {
  const names = declared
    .flatMap(({ name }) => (name ? boundNames(name) : []))
    .map(({ text }) => text)
    .filter((name) => read.has(name));
  if (names.length === 0) return [];
  const isAssigned = canAssign && names.some((name) => assigned.has(name));
  return [ts.factory.createExpressionStatement(registration(names, isAssigned))];
}

const registerList = (list: TypeScript.VariableDeclarationList, captured: Captured): Statement[] =>
  register(list.declarations, captured, !(list.flags & ts.NodeFlags.Const));

/** `Object.freeze` skips private fields, so an added last field's initializer registers them. */
function registerPrivate({ members }: TypeScript.ClassLikeDeclaration): TypeScript.ClassElement[] {
  return [ts.ModifierFlags.None, ts.ModifierFlags.Static].flatMap((flag) => {
    const names = members
      .filter(ts.isPropertyDeclaration)
      .filter((member) => hasModifier(member, ts.SyntaxKind.StaticKeyword) === !!flag)
      .flatMap(({ name }) => (ts.isPrivateIdentifier(name) ? [name.text] : []));
    if (names.length === 0) return [];
    const name = ts.factory.createPrivateIdentifier(`#${HOOKS}${flag}`);
    const modifiers = ts.factory.createModifiersFromModifierFlags(flag);
    const value = registration(names, true);
    return ts.factory.createPropertyDeclaration(modifiers, name, undefined, undefined, value);
  });
}

function prepend(first: readonly Statement[], body: Node): TypeScript.Block {
  if (ts.isBlock(body)) return ts.factory.updateBlock(body, [...first, ...body.statements]);
  const rest = ts.isExpression(body) ? ts.factory.createReturnStatement(body) : (body as Statement);
  return ts.setTextRange(ts.factory.createBlock([...first, rest]), body);
}

export const registerCaptured: TypeScript.TransformerFactory<TypeScript.SourceFile> = (context) => {
  function visit(node: Node, parent: Node, outer: Captured): Node | Node[] {
    // A generator's variables last no longer than a step.
    if ("asteriskToken" in node && node.asteriskToken && ts.isFunctionLike(node)) return node;
    const written = ts.isFunctionLike(node) ? ts.getParseTreeNode(node) : undefined;
    const captured = written ? capturedIn(written) : outer;
    const { parameters, initializer, body, statement } = node as Node &
      Partial<TypeScript.FunctionDeclaration & TypeScript.ForOfStatement>;
    const isLoop = statement && initializer && ts.isVariableDeclarationList(initializer);
    const first = isLoop
      ? registerList(initializer, captured)
      : register(parameters ?? [], captured);
    const visitChild = (child: Node): Node | Node[] => {
      const result = visit(child, node, captured);
      if (ts.isClassLike(node) && child === node.members.at(-1))
        return [result, registerPrivate(node)].flat();
      const isBody = child === (body ?? statement) && first.length > 0;
      return isBody ? prepend(first, result as Node) : result;
    };
    const visited = ts.visitEachChild(node, visitChild, context);
    if (ts.isVariableStatement(node) && "statements" in parent)
      return [visited, ...registerList(node.declarationList, captured)];
    const isNamed =
      ts.isClassDeclaration(node) || (ts.isFunctionDeclaration(node) && ts.isSourceFile(parent));
    return isNamed ? [visited, ...register([node], outer, false)] : visited;
  }

  return (file) => {
    const captured = capturedIn(ts.getOriginalNode(file));
    return ts.visitEachChild(file, (child) => visit(child, file, captured), context);
  };
};
