import type { ts as TypeScript } from "ts-morph";
import { someNode } from "../../../support/typescript/nodes.js";
import { type Hooks, HOOKS } from "./runtime-checks/hooks.js";
import { hookCall } from "./instrumentation/builders.js";

type Node = TypeScript.Node;
type Generator = TypeScript.FunctionLikeDeclaration & { readonly body: TypeScript.Block };

/** Gives the generators of a file, by now JavaScript, their direct forms (see direct.ts). */
export function directForms(
  ts: typeof TypeScript,
): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const { factory, SyntaxKind } = ts;
  const call = (name: keyof Hooks, ...args: TypeScript.Expression[]): TypeScript.Expression =>
    hookCall(name, undefined, ...args);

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
    !(ts.isFunctionExpression(node) && node.name) &&
    !node.modifiers?.some(({ kind }) => kind === SyntaxKind.AsyncKeyword) &&
    ![...node.parameters, node.body].some((part) => someNode(part, couldTell));

  function handedOver({ asteriskToken, expression }: TypeScript.YieldExpression): Node {
    const value = expression ?? factory.createVoidZero();
    if (!asteriskToken) return factory.createExpressionStatement(call("handOver", value));
    const each = factory.createIdentifier(`${HOOKS}Step`);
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

    /** Of its members, those that no later one can replace. */
    function withMembers(literal: TypeScript.ObjectLiteralExpression): TypeScript.Expression {
      const names = literal.properties.map(({ name }) =>
        name && ts.isIdentifier(name) && name.text !== "__proto__" ? name.text : null,
      );
      const forms = literal.properties.flatMap((member, i) => {
        const name = names[i];
        const value = ts.isPropertyAssignment(member) ? member.initializer : member;
        return name && hasDirectForm(value) && names.slice(i + 1).every((n) => n && n !== name)
          ? factory.createPropertyAssignment(name, directFormOf(value))
          : [];
      });
      if (forms.length === 0) return literal;
      return call("pairedMembers", literal, factory.createObjectLiteralExpression(forms));
    }

    const pairing = (name?: TypeScript.Identifier, value?: Node): TypeScript.Statement[] =>
      name && value && hasDirectForm(value)
        ? [factory.createExpressionStatement(call("paired", name, directFormOf(value)))]
        : [];

    function pairingsAfter(node: Node): TypeScript.Statement[] {
      if (!ts.isVariableStatement(node) || !(node.declarationList.flags & ts.NodeFlags.Const))
        return [];
      // The name as it was written would be read from the exports, which do not have it yet.
      return node.declarationList.declarations.flatMap(({ name, initializer }) =>
        ts.isIdentifier(name) ? pairing(factory.createIdentifier(name.text), initializer) : [],
      );
    }

    /** Anywhere else a function may get a name, which it would lose if it were wrapped. */
    const passesOn = (node: Node): boolean =>
      ts.isCallExpression(node) || ts.isReturnStatement(node) || ts.isArrowFunction(node);

    function visit(node: Node, parent: Node): Node | Node[] {
      if (isGenerator(node))
        return ts.isFunctionExpression(node) && passesOn(parent) && hasDirectForm(node)
          ? call("paired", node, directFormOf(node))
          : node;
      const visited = ts.visitEachChild(node, (child) => visit(child, node), context);
      if (ts.isObjectLiteralExpression(visited)) return withMembers(visited);
      const pairings = pairingsAfter(visited);
      return pairings.length > 0 ? [visited, ...pairings] : visited;
    }

    return (file) => {
      // The last of a name is the one that counts, and before the file runs nothing has replaced it.
      const declared = new Map(
        file.statements.filter(ts.isFunctionDeclaration).map((one) => [one.name?.text, one]),
      );
      const pairings = [...declared.values()].flatMap((one) => pairing(one.name, one));
      const { statements } = visit(file, file) as TypeScript.SourceFile;
      // "use strict" counts only while nothing but strings stand before it.
      const start = statements.findIndex(
        (one) => !ts.isExpressionStatement(one) || !ts.isStringLiteral(one.expression),
      );
      return factory.updateSourceFile(file, statements.toSpliced(start, 0, ...pairings));
    };
  };
}
