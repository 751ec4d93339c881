/** Points-to analysis for the lint: the objects a node mutates, and the variables reaching them. */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { assignmentsBy, type Mutation, MUTATORS } from "../source/mutations.js";
import { callOf, functionAround, isAccess, memberName, resultsOf } from "../source/syntax.js";
import { selectedFrom } from "../source/selections.js";
import type { Names } from "./names.js";

const CHANGING_METHODS = [...MUTATORS, "next"];
const CHANGING_FUNCTIONS =
  /^(Object|Reflect)\.(assign|set|definePropert(y|ies)|deleteProperty|setPrototypeOf)$/;
/** Methods that return their receiver or a part of it. */
const PART_METHODS = ["get", "getOr", "at", "find", "findLast", "set", "add", "values"];

/** As `mutationsBy`, but resolves the callee and also covers functions outside the subset. */
export function resolvedMutationsBy(node: ts.Node, names: Names): Mutation[] {
  if (!ts.isCallExpression(node)) return assignmentsBy(node);
  const callee = stripped(node.expression);
  if (CHANGING_FUNCTIONS.test(names.outsideName(callee) ?? ""))
    return node.arguments.slice(0, 1).map((target) => ({ target, inPlace: true, at: node }));
  if (!isAccess(callee) || !CHANGING_METHODS.includes(memberName(callee) ?? "")) return [];
  // A field that holds one of the model's functions may have a mutator's name.
  return names.declarationOf(callee)
    ? []
    : [{ target: callee.expression, inPlace: true, at: node }];
}

/** The nodes from which a value flows directly into `node`. */
function sourcesOf(node: ts.Node, names: Names): (ts.Node | undefined)[] {
  if (isAccess(node)) {
    const owner = names.declarationOf(stripped(node.expression));
    return [owner && ts.isSourceFile(owner) ? names.declarationOf(node) : node.expression];
  }
  if (ts.isIdentifier(node)) return [names.declarationOf(node)];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
  if (ts.isBinaryExpression(node)) return [node.left, node.right];
  const array = (ts.isBindingElement(node) || ts.isVariableDeclaration(node)) && selectedFrom(node);
  if (array) return [array];
  if (ts.isBindingElement(node)) return node.dotDotDotToken ? [] : [node.parent.parent];
  if (ts.isVariableDeclaration(node)) {
    const loop = node.parent.parent;
    return [ts.isForOfStatement(loop) ? loop.expression : node.initializer];
  }
  if (ts.isCallExpression(node)) {
    const callee = stripped(node.expression);
    const fn = names.functionOf(callee);
    if (fn) return fn.asteriskToken ? [] : resultsOf(fn);
    return PART_METHODS.includes(memberName(callee) ?? "") ? [callee] : [];
  }
  return [];
}

/** The arguments for a parameter, or receivers for `this`, at the calls that `counts` accepts. */
function givenFor(node: ts.Node, names: Names, counts: (call: ts.Node) => boolean): ts.Node[] {
  const isThis = node.kind === ts.SyntaxKind.ThisKeyword;
  let fn = isThis || ts.isParameter(node) ? functionAround(node) : undefined;
  while (isThis && fn && ts.isArrowFunction(fn)) fn = functionAround(fn);
  if (!fn) return [];
  const index = fn.parameters.findIndex((parameter) => parameter === node);
  return names.usesOfFunction(fn).flatMap((use) => {
    const call = callOf(use);
    if (!counts(use)) return [];
    if (isThis) return isAccess(use) ? [use.expression] : [];
    return call?.arguments.slice(index, index + 1) ?? [];
  });
}

/**
 * The declarations and expressions that `value` may be a part of, nearest first. Parameters are
 * traced back only through the calls that `counts` accepts.
 */
export function originsOf(
  value: ts.Node,
  names: Names,
  counts: (call: ts.Node) => boolean,
): ts.Node[] {
  const found = new Set([stripped(value)]);
  for (const node of found)
    for (const source of [...sourcesOf(node, names), ...givenFor(node, names, counts)])
      if (source) found.add(stripped(source));
  return [...found];
}
