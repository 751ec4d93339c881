/** What an expression assigns or changes in place, as far as its syntax shows. */
import type { ts as TypeScript } from "ts-morph";
import { typeScript } from "../../../../support/typescript/load.js";
import { isAssignment, isIncrement, stripped } from "../../../../support/typescript/nodes.js";

type Node = TypeScript.Node;
type Expression = TypeScript.Expression;

export const ARRAY_MUTATORS = [
  "push",
  "pop",
  "shift",
  "unshift",
  "splice",
  "sort",
  "reverse",
  "fill",
  "copyWithin",
];
export const MUTATORS = [...ARRAY_MUTATORS, "add", "set", "delete", "clear"];

/** These give a part of their owner. */
const PART_METHODS = ["get", "at", "find", "findLast", "values", "entries"];

export interface Mutation {
  /** A variable that gets a new value, or an object that is changed `inPlace`. */
  readonly target: Expression;
  readonly inPlace: boolean;
  /** Where a message should point. */
  readonly at: Node;
}

/** `(r[k] ??= [])`, which then stands for `r[k]`. */
export function fillingAt(written: Expression): TypeScript.BinaryExpression | null {
  const ts = typeScript();
  const node = stripped(written);
  const fills =
    isAssignment(node) &&
    [ts.SyntaxKind.QuestionQuestionEqualsToken, ts.SyntaxKind.BarBarEqualsToken].includes(
      node.operatorToken.kind,
    );
  return fills ? (node as TypeScript.BinaryExpression) : null;
}

function assigned(written: Expression, at: Node): Mutation[] {
  const ts = typeScript();
  const node = stripped(written);
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((one) => assigned(one, at));
  if (ts.isObjectLiteralExpression(node))
    return node.properties.flatMap((one) => {
      if (ts.isShorthandPropertyAssignment(one)) return assigned(one.name, at);
      return ts.isPropertyAssignment(one) ? assigned(one.initializer, at) : [];
    });
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return [{ target: node.expression, inPlace: true, at }];
  return ts.isSpreadElement(node)
    ? assigned(node.expression, at)
    : [{ target: node, inPlace: false, at }];
}

export function mutationsBy(node: Node): Mutation[] {
  const ts = typeScript();
  if (isAssignment(node)) return assigned(node.left, node);
  if (isIncrement(node)) return assigned(node.operand, node);
  if (ts.isDeleteExpression(node)) return assigned(node.expression, node);
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return [];
  const { expression, name } = node.expression;
  if (ts.isIdentifier(expression) && expression.text === "Object" && name.text === "assign")
    return node.arguments.slice(0, 1).map((target) => ({ target, inPlace: true, at: node }));
  const target = fillingAt(expression)?.left ?? expression;
  return MUTATORS.includes(name.text) ? [{ target, inPlace: true, at: name }] : [];
}

/** What `node` is a part of, one step back: `xs` in `xs[i]` and in `Object.values(xs)`. */
export function ownerOf(written: Expression): Expression | null {
  const ts = typeScript();
  const node = stripped(written);
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node))
    return node.expression;
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return null;
  const { expression, name } = node.expression;
  if (!PART_METHODS.includes(name.text)) return null;
  return ts.isIdentifier(expression) && expression.text === "Object"
    ? (node.arguments[0] ?? null)
    : expression;
}

/** The variable that `node` is, or is a part of. */
export function rootOf(node: Expression): TypeScript.Identifier | null {
  const [inner, owner] = [stripped(node), ownerOf(node)];
  if (owner) return rootOf(owner);
  return typeScript().isIdentifier(inner) ? inner : null;
}
