/** Recognises assignments and mutating calls by their syntax, and finds their targets. */
import { ts } from "ts-morph";
import { isAssignment, isIncrement, stripped } from "../../../support/typescript/nodes.js";
import { calleeOwner, isAccess, isBinary, memberValue, methodOf } from "./syntax.js";

export const MUTATORS = [
  "push",
  "pop",
  "shift",
  "unshift",
  "splice",
  "sort",
  "reverse",
  "fill",
  "copyWithin",
  "add",
  "set",
  "delete",
  "clear",
];

/** Methods that return a part of their receiver. */
const PART_METHODS = ["get", "at", "find", "findLast", "values", "entries"];

export interface Mutation {
  /** A variable that gets a new value, or an object that is changed `inPlace`. */
  readonly target: ts.Expression;
  readonly inPlace: boolean;
  /** Where a message should point. */
  readonly at: ts.Node;
}

/** Matches `(r[k] ??= [])` or `(r[k] ||= [])`, which as a receiver denotes `r[k]`. */
export function fillingAt(written: ts.Expression): ts.BinaryExpression | null {
  const node = stripped(written);
  return isBinary(node, "??=", "||=") ? node : null;
}

function assigned(pattern: ts.Node, at: ts.Node): Mutation[] {
  const node = stripped(pattern);
  const inner = (part: ts.Node): Mutation[] => assigned(part, at);
  if (ts.isIdentifier(node)) return [{ target: node, inPlace: false, at }];
  if (isAccess(node)) return [{ target: node.expression, inPlace: true, at }];
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(inner);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(inner);
  if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node))
    return inner(memberValue(node));
  if (ts.isBinaryExpression(node)) return inner(node.left);
  return ts.isSpreadElement(node) || ts.isSpreadAssignment(node) ? inner(node.expression) : [];
}

/** The targets of an assignment, `++`, `--`, `delete`, or a loop that declares no variable. */
export function assignmentsBy(node: ts.Node): Mutation[] {
  if (isAssignment(node)) return assigned(node.left, node);
  if (isIncrement(node)) return assigned(node.operand, node);
  if (ts.isDeleteExpression(node)) return assigned(node.expression, node);
  return ts.isForOfStatement(node) || ts.isForInStatement(node)
    ? assigned(node.initializer, node)
    : [];
}

/** `assignmentsBy`, plus the targets of `Object.assign` and mutating methods, matched by name. */
export function mutationsBy(node: ts.Node): Mutation[] {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression))
    return assignmentsBy(node);
  const { expression, name } = node.expression;
  if (ts.isIdentifier(expression) && expression.text === "Object" && name.text === "assign")
    return node.arguments.slice(0, 1).map((target) => ({ target, inPlace: true, at: node }));
  const target = fillingAt(expression)?.left ?? expression;
  // `Object.values(r).sort()` changes a new array, and not `r`.
  if (["values", "entries"].includes(methodOf(stripped(target)))) return [];
  return MUTATORS.includes(name.text) ? [{ target, inPlace: true, at: name }] : [];
}

/** The object that `written` is read from: `xs` in `xs[i]` and in `Object.values(xs)`. */
export function ownerOf(written: ts.Expression): ts.Expression | null {
  const node = stripped(written);
  if (isAccess(node)) return node.expression;
  if (!ts.isCallExpression(node) || !PART_METHODS.includes(methodOf(node))) return null;
  const expression = calleeOwner(node);
  return ts.isIdentifier(expression) && expression.text === "Object"
    ? (node.arguments[0] ?? null)
    : expression;
}

/** The variable that `node` is, or is a part of. */
export function rootOf(node: ts.Expression): ts.Identifier | null {
  const [inner, owner] = [stripped(node), ownerOf(node) ?? fillingAt(node)?.left];
  if (owner) return rootOf(owner);
  return ts.isIdentifier(inner) ? inner : null;
}
