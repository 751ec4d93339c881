import type { ts as TypeScript } from "ts-morph";
import { isAssignment, isIncrement } from "../../../../support/typescript/nodes.js";
import { STRICT } from "../runtime-checks/hooks.js";
import { operationCall } from "./partial-operations.js";
import { isTarget } from "../syntax.js";

type Node = TypeScript.Node;
type Statement = TypeScript.Statement;

/** These are done with their callback when they return. */
const ITERATING =
  /^(forEach|map|flatMap|filter|some|every|count|sum|reduce|find(Last)?(Index)?|toMap|mapValues|sort|toSorted)$/;

/** The names that the closures within a function or a file use. */
interface Captured {
  /** Other than to log them, or in a statement that only assigns them. */
  readonly read: Set<string>;
  readonly assigned: Set<string>;
}

function capturedIn(ts: typeof TypeScript, scope: Node): Captured {
  const captured: Captured = { read: new Set(), assigned: new Set() };
  const memberCalled = (node: Node): TypeScript.PropertyAccessExpression | null =>
    ts.isCallExpression(node) && ts.isPropertyAccessExpression(node.expression)
      ? node.expression
      : null;

  function visit(node: Node, isInClosure: boolean, isLogged: boolean): void {
    const { parent } = node;
    if (isInClosure) {
      if (ts.isIdentifier(node) && isTarget(node)) captured.assigned.add(node.text);
      const isOnlyAssigned =
        (isIncrement(parent) || (isAssignment(parent) && parent.left === node)) &&
        ts.isExpressionStatement(parent.parent);
      if (ts.isIdentifier(node) && !isLogged && !isOnlyAssigned) captured.read.add(node.text);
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

/** Has a file, by now JavaScript, note each variable that a closure captures while it loads (see lasting.ts). */
export function keptVariables(
  ts: typeof TypeScript,
): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const { factory, SyntaxKind } = ts;
  const no = undefined;

  function keeping(
    values: [string, TypeScript.Expression][],
    isAssigned: boolean,
  ): TypeScript.Expression {
    const record = factory.createObjectLiteralExpression(
      values.map(([name, value]) =>
        factory.createPropertyAssignment(factory.createStringLiteral(name), value),
      ),
    );
    const read = factory.createArrowFunction(no, no, [], no, no, record);
    const flag = isAssigned ? factory.createTrue() : factory.createFalse();
    return factory.createLogicalAnd(
      operationCall(ts, "isLoading", []),
      operationCall(ts, "keep", [read, flag]),
    );
  }

  const namesIn = ({ name }: TypeScript.NamedDeclaration): string[] => {
    if (!name || ts.isIdentifier(name)) return name ? [name.text] : [];
    return (name as TypeScript.BindingPattern).elements.flatMap((one) =>
      ts.isBindingElement(one) ? namesIn(one) : [],
    );
  };

  function notes(
    declared: readonly TypeScript.NamedDeclaration[],
    { read, assigned }: Captured,
    canAssign = true,
  ): Statement[] {
    const names = declared.flatMap(namesIn).filter((name) => read.has(name));
    if (names.length === 0) return [];
    const values = names.map((name): [string, TypeScript.Expression] => [
      name,
      factory.createIdentifier(name),
    ]);
    const isAssigned = canAssign && names.some((name) => assigned.has(name));
    return [factory.createExpressionStatement(keeping(values, isAssigned))];
  }

  const notesOf = (list: TypeScript.VariableDeclarationList, captured: Captured): Statement[] =>
    notes(list.declarations, captured, !(list.flags & ts.NodeFlags.Const));

  function startingWith(first: readonly Statement[], body: Node): TypeScript.Block {
    if (ts.isBlock(body)) return factory.updateBlock(body, [...first, ...body.statements]);
    const rest = ts.isExpression(body) ? factory.createReturnStatement(body) : (body as Statement);
    return ts.setTextRange(factory.createBlock([...first, rest]), body);
  }

  /** `Object.freeze` does not reach private fields, so a last field notes them. */
  function notesOfPrivate(members: readonly TypeScript.ClassElement[]): TypeScript.ClassElement[] {
    return [ts.ModifierFlags.None, ts.ModifierFlags.Static].flatMap((flag) => {
      const values = members
        .filter(ts.isPropertyDeclaration)
        .filter(
          ({ modifiers }) =>
            !!modifiers?.some(({ kind }) => kind === SyntaxKind.StaticKeyword) === !!flag,
        )
        .flatMap(({ name }): [string, TypeScript.Expression][] =>
          ts.isPrivateIdentifier(name)
            ? [
                [
                  name.text,
                  factory.createPropertyAccessExpression(
                    factory.createThis(),
                    factory.createPrivateIdentifier(name.text),
                  ),
                ],
              ]
            : [],
        );
      if (values.length === 0) return [];
      const name = factory.createPrivateIdentifier(`#${STRICT}${flag}`);
      const modifiers = factory.createModifiersFromModifierFlags(flag);
      return factory.createPropertyDeclaration(modifiers, name, no, no, keeping(values, true));
    });
  }

  return (context) => {
    function visit(node: Node, parent: Node, outer: Captured): Node | Node[] {
      // A generator's variables last no longer than a step.
      if ("asteriskToken" in node && node.asteriskToken && ts.isFunctionLike(node)) return node;
      const written = ts.isFunctionLike(node) ? ts.getParseTreeNode(node) : undefined;
      const captured = written ? capturedIn(ts, written) : outer;
      const { parameters, initializer, body, statement } = node as Node &
        Partial<TypeScript.FunctionDeclaration & TypeScript.ForOfStatement>;
      const isLoop = statement && initializer && ts.isVariableDeclarationList(initializer);
      const first = isLoop ? notesOf(initializer, captured) : notes(parameters ?? [], captured);
      const last = ts.isClassLike(node) ? node.members.at(-1) : undefined;
      const visited = ts.visitEachChild(
        node,
        (child) => {
          const result = visit(child, node, captured);
          if (child === last)
            return [
              result,
              notesOfPrivate((node as TypeScript.ClassLikeDeclaration).members),
            ].flat();
          const isBody = child === (body ?? statement) && first.length > 0;
          return isBody ? startingWith(first, result as Node) : result;
        },
        context,
      );
      if (ts.isVariableStatement(node) && "statements" in parent)
        return [visited, ...notesOf(node.declarationList, captured)];
      const isNamed =
        ts.isClassDeclaration(node) || (ts.isFunctionDeclaration(node) && ts.isSourceFile(parent));
      return isNamed ? [visited, ...notes([node], outer, false)] : visited;
    }

    return (file) => {
      const captured = capturedIn(ts, ts.getOriginalNode(file));
      return ts.visitEachChild(file, (child) => visit(child, file, captured), context);
    };
  };
}
