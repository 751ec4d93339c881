import type { ts as TypeScript } from "ts-morph";
import { someNode } from "../../../support/typescript/mutations.js";
import { type Operations, STRICT } from "./strict-operations.js";

type Node = TypeScript.Node;
type Generator = TypeScript.FunctionLikeDeclaration & { readonly body: TypeScript.Block };

/** Gives the generators of a file, by now JavaScript, their direct forms (see direct.ts). */
export function directForms(
  ts: typeof TypeScript,
): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const { factory, SyntaxKind } = ts;
  const call = (name: keyof Operations, ...args: TypeScript.Expression[]): TypeScript.Expression =>
    factory.createCallExpression(
      factory.createPropertyAccessExpression(factory.createIdentifier(STRICT), name),
      undefined,
      args,
    );

  const isGenerator = (node: Node): node is Generator =>
    ts.isFunctionLike(node) && "asteriskToken" in node && node.asteriskToken !== undefined;
  const isStep = (node: Node): node is Node & { expression: TypeScript.YieldExpression } =>
    ts.isExpressionStatement(node) && ts.isYieldExpression(node.expression);

  /** Whether the body could tell a call from a `yield`, or its copy from itself. */
  const couldTell = (node: Node): boolean =>
    ts.isTryStatement(node) ||
    node.kind === SyntaxKind.SuperKeyword ||
    isGenerator(node) ||
    (!isStep(node) && node.forEachChild(ts.isYieldExpression) === true);

  const hasDirectForm = (node: Node): node is Generator =>
    isGenerator(node) &&
    !node.modifiers?.some(({ kind }) => kind === SyntaxKind.AsyncKeyword) &&
    ![...node.parameters, node.body].some((part) => someNode(part, couldTell));

  function handedOver({ asteriskToken, expression }: TypeScript.YieldExpression): Node {
    const value = expression ?? factory.createVoidZero();
    if (!asteriskToken) return factory.createExpressionStatement(call("handOver", value));
    const each = factory.createIdentifier(`${STRICT}Step`);
    const declaration = factory.createVariableDeclaration(each);
    return factory.createForOfStatement(
      undefined,
      factory.createVariableDeclarationList([declaration], ts.NodeFlags.Const),
      value,
      factory.createExpressionStatement(call("handOver", each)),
    );
  }

  return (context) => {
    const withCalls = (node: Node): Node =>
      isStep(node)
        ? ts.setSourceMapRange(handedOver(node.expression), node)
        : ts.visitEachChild(node, withCalls, context);

    function directFormOf({ parameters, body }: Generator): TypeScript.Expression {
      const block = ts.visitEachChild(body, withCalls, context);
      const no = undefined;
      return factory.createFunctionExpression(no, no, no, no, parameters, no, block);
    }

    /** Of its methods, those that no later member can replace. */
    function withMethods(literal: TypeScript.ObjectLiteralExpression): TypeScript.Expression {
      const names = literal.properties.map(({ name }) =>
        name && ts.isIdentifier(name) ? name.text : null,
      );
      return literal.properties.reduce<TypeScript.Expression>((object, member, i) => {
        const name = names[i];
        return name && hasDirectForm(member) && names.slice(i + 1).every((n) => n && n !== name)
          ? call("pairedMethod", object, factory.createStringLiteral(name), directFormOf(member))
          : object;
      }, literal);
    }

    const visit = (node: Node): Node => {
      if (ts.isFunctionExpression(node) && !node.name && hasDirectForm(node))
        return call("paired", node, directFormOf(node));
      if (isGenerator(node)) return node;
      const visited = ts.visitEachChild(node, visit, context);
      return ts.isObjectLiteralExpression(visited) ? withMethods(visited) : visited;
    };

    return (file) => {
      // The last of a name is the one that counts, and before the file runs nothing has replaced it.
      const declared = new Map(
        file.statements.filter(ts.isFunctionDeclaration).map((one) => [one.name?.text, one]),
      );
      const pairings = [...declared].flatMap(([name, one]) =>
        name && hasDirectForm(one)
          ? factory.createExpressionStatement(
              call("paired", factory.createIdentifier(name), directFormOf(one)),
            )
          : [],
      );
      const { statements } = ts.visitEachChild(file, visit, context);
      // "use strict" counts only while nothing but strings stand before it.
      const start = statements.findIndex(
        (one) => !ts.isExpressionStatement(one) || !ts.isStringLiteral(one.expression),
      );
      return factory.updateSourceFile(file, statements.toSpliced(start, 0, ...pairings));
    };
  };
}
