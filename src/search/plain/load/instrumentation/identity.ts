/** The rewrites that stop a run where interning or a wrong type could change its meaning. */
import type { ts as TypeScript } from "ts-morph";
import { placeKey } from "../../../../support/typescript/nodes.js";
import type { Findings } from "../type-analysis/check-sites.js";
import { listingAt } from "./key-order.js";
import { type Operations, STRICT } from "../runtime-checks/hooks.js";

type Node = TypeScript.Node;
type Expression = TypeScript.Expression;

/** Makes a call of one of the operations. An error in it is reported at `place`. */
export type Strict = (name: keyof Operations, place: Node, ...args: Expression[]) => Expression;

/** `node` is `original` with its parts rewritten. */
type Rewrite = (node: Node, original: Node) => Node;

const BY_IDENTITY = ["includes", "indexOf", "lastIndexOf", "is"];

/** See identity.ts. */
export function checkedIdentity(ts: typeof TypeScript, strict: Strict): Rewrite {
  const { factory, SyntaxKind } = ts;
  const mayBeObject = (node: Node): boolean =>
    !ts.isLiteralExpression(node) &&
    !ts.isTypeOfExpression(node) &&
    !ts.isPrefixUnaryExpression(node) &&
    !/^(null|undefined|true|false)$|\.(length|size)$/.test(node.getText());

  function methodAt(node: Node): string | undefined {
    const key =
      ts.isElementAccessExpression(node) &&
      ts.isStringLiteralLike(node.argumentExpression) &&
      node.argumentExpression;
    const name = ts.isPropertyAccessExpression(node) ? node.name : key;
    return BY_IDENTITY.find((one) => name && one === name.text);
  }

  function comparison(
    node: TypeScript.BinaryExpression,
    original: TypeScript.BinaryExpression,
  ): Node {
    const sign = original.operatorToken.getText();
    if (!/^[!=]==?$/.test(sign) || !mayBeObject(original.left) || !mayBeObject(original.right))
      return node;
    const test = strict(sign.length === 3 ? "same" : "loosely", original, node.left, node.right);
    return sign[0] === "!" ? factory.createLogicalNot(test) : test;
  }

  function search(node: TypeScript.CallExpression, original: TypeScript.CallExpression): Node {
    const method = methodAt(original.expression);
    const [first, ...rest] = node.arguments;
    if (!method || !first) return node;
    const { expression: owner } = node.expression as TypeScript.AccessExpression;
    if (!ts.isOptionalChain(original) && owner.kind !== SyntaxKind.SuperKeyword)
      return strict(
        "searched",
        original,
        owner,
        factory.createStringLiteral(method),
        first,
        ...rest,
      );
    if (ts.isSpreadElement(first)) return node;
    const given = [strict("primitive", original, first), ...rest];
    return factory.updateCallExpression(node, node.expression, undefined, given);
  }

  return (node, original) => {
    if (ts.isBinaryExpression(node) && ts.isBinaryExpression(original))
      return comparison(node, original);
    if (ts.isCallExpression(node) && ts.isCallExpression(original)) return search(node, original);
    if (ts.isCaseClause(node) && mayBeObject((original as typeof node).expression))
      return factory.updateCaseClause(
        node,
        strict("primitive", original, node.expression),
        node.statements,
      );
    const { parent } = original;
    const isPassed = ts.isCallExpression(parent)
      ? parent.expression !== original
      : ts.isPropertyAccessExpression(parent) || ts.isVariableDeclaration(parent);
    return isPassed && methodAt(original) && !ts.isOptionalChain(original)
      ? strict("comparing", original, node as Expression)
      : node;
  };
}

/** See fields.ts. It takes only reads, and no target or callee. */
export function checkedFields(
  ts: typeof TypeScript,
  strict: Strict,
  { fields }: Findings,
): Rewrite {
  const { factory } = ts;
  return (node, original) => {
    const wanted = fields[placeKey(original)];
    if (!wanted) return node;
    const place = factory.createStringLiteral(placeKey(original));
    if (ts.isBindingElement(node)) {
      if (node.initializer && !wanted.anywhere) return node;
      const key = (node.propertyName ?? node.name) as TypeScript.Identifier;
      const stop = strict("noField", original, factory.createStringLiteral(key.text));
      return factory.updateBindingElement(node, undefined, node.propertyName, node.name, stop);
    }
    const read = node as TypeScript.AccessExpression;
    const { expression: base } = read;
    const isMidChain = ts.isOptionalChain(original) && !read.questionDotToken;
    if (isMidChain || base.kind === ts.SyntaxKind.SuperKeyword) return node;
    if (ts.isPropertyAccessExpression(read)) {
      const owner = strict(
        "having",
        original,
        base,
        factory.createStringLiteral(read.name.text),
        place,
      );
      return factory.updatePropertyAccessExpression(read, owner, read.name);
    }
    const key = read.argumentExpression;
    // Such a key can be evaluated twice.
    if (ts.isIdentifier(key) || ts.isLiteralExpression(key))
      return factory.updateElementAccessExpression(
        read,
        strict("having", original, base, key, place),
        key,
      );
    return ts.isOptionalChain(original) ? node : strict("field", original, base, key, place);
  };
}

/** See key-order.ts. */
export function notedListings(ts: typeof TypeScript, strict: Strict): Rewrite {
  return (node, original) => {
    const listing = listingAt(original);
    if (!listing) return node;
    const isDeep = listing === "deep" ? ts.factory.createTrue() : ts.factory.createFalse();
    return strict("listed", original, node as Expression, isDeep);
  };
}

/** JavaScript would not have thrown a stop, so no `catch` or `finally` of the model runs for one. */
export function uncaughtStops(ts: typeof TypeScript, strict: Strict): Rewrite {
  const { factory } = ts;
  const stop = (): TypeScript.Identifier => factory.createIdentifier(`${STRICT}Stop`);
  const error = (): TypeScript.Identifier => factory.createIdentifier(`${STRICT}Error`);

  return (node, original) => {
    if (!ts.isTryStatement(node)) return node;
    const noting = (block: TypeScript.Block): TypeScript.Block => {
      const rethrow = factory.createThrowStatement(factory.createAssignment(stop(), error()));
      const handler = factory.createCatchClause(error(), factory.createBlock([rethrow]));
      return factory.createBlock([factory.createTryStatement(block, handler, undefined)]);
    };
    const guarded = (block: TypeScript.Block): TypeScript.Block =>
      factory.createBlock([
        factory.createExpressionStatement(strict("rethrowStop", original, stop())),
        block,
      ]);
    const { tryBlock, catchClause, finallyBlock } = node;
    const handler =
      catchClause &&
      factory.updateCatchClause(
        catchClause,
        catchClause.variableDeclaration,
        noting(guarded(catchClause.block)),
      );
    const variable = factory.createVariableDeclarationList(
      [factory.createVariableDeclaration(stop())],
      ts.NodeFlags.Let,
    );
    return factory.createBlock([
      factory.createVariableStatement(undefined, variable),
      factory.updateTryStatement(
        node,
        noting(tryBlock),
        handler,
        finallyBlock && guarded(finallyBlock),
      ),
    ]);
  };
}
