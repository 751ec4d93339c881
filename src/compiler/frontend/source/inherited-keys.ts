/** Refuses lookups of keys such as "constructor", which objects inherit and IR records lack. */
import { ts } from "ts-morph";
import { constraintMembers, unionMembers } from "./checker.js";
import type { ModelProgram } from "./program.js";
import type { Refusals } from "./refusals.js";
import { descendants, isBinary } from "./syntax.js";

const isCalled = (node: ts.Node): boolean =>
  ts.isCallExpression(node.parent) && node.parent.expression === node;

/** The object and the key of a lookup, if `node` is one. */
function lookupAt(node: ts.Node): [owner: ts.Node, key: ts.Node] | null {
  if (ts.isElementAccessExpression(node)) return [node.expression, node.argumentExpression];
  if (isBinary(node, "in")) return [node.right, node.left];
  if (ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken)
    return [node.parent, node.propertyName ?? node.name];
  // A key of that name would hide the method `hasOwnProperty`.
  return ts.isPropertyAccessExpression(node) &&
    (!isCalled(node) || node.name.text === "hasOwnProperty")
    ? [node.expression, node.name]
    : null;
}

/** The first of `names` that a lookup at `node` could find in the prototype. */
function inheritedAt(
  node: ts.Node,
  names: ReadonlySet<string>,
  checker: ts.TypeChecker,
): string | undefined {
  function namesAt(key: ts.Node): string[] {
    const isName =
      ts.isIdentifier(key) &&
      !ts.isElementAccessExpression(key.parent) &&
      !ts.isBinaryExpression(key.parent);
    if (isName) return names.has(key.text) ? [key.text] : [];
    const written = ts.isComputedPropertyName(key) ? key.expression : key;
    return constraintMembers(checker, written).flatMap((one) => {
      if (one.isStringLiteral()) return names.has(one.value) ? [one.value] : [];
      return one.flags & ts.TypeFlags.NumberLike ? [] : [...names];
    });
  }

  const lacks = (owner: ts.Node, name: string): boolean => {
    const isIt = (field: ts.Symbol): boolean =>
      field.name === name && !(field.flags & ts.SymbolFlags.Optional);
    const type = checker.getTypeAtLocation(owner).getNonNullableType();
    return unionMembers(type).some((one) => !one.getProperties().some(isIt));
  };

  const lookup = lookupAt(node);
  return lookup ? namesAt(lookup[1]).find((one) => lacks(lookup[0], one)) : undefined;
}

/** Whether a lookup could find an inherited key that the model builds as it runs. */
export function looksUpStrings({ checker, statements }: ModelProgram): boolean {
  const names = new Set(Object.getOwnPropertyNames(Object.prototype));
  return descendants(statements).some((node) => inheritedAt(node, names, checker));
}

/** Deals with the keys in the source. For those that a model builds, see expressions/built-keys.ts. */
export function checkInheritedKeys(
  { checker, statements }: ModelProgram,
  refusals: Refusals,
): void {
  const spelt = new Set<string>();
  const nodes = descendants(statements);
  for (const node of nodes) {
    const isKey = ts.isStringLiteralLike(node) || (ts.isIdentifier(node) && !isCalled(node.parent));
    if (isKey && node.text in Object.prototype) spelt.add(node.text);
  }
  if (spelt.size === 0) return;

  for (const node of nodes) {
    const name = inheritedAt(node, spelt, checker);
    if (name)
      refusals.add(
        node,
        "unsupported",
        `this key may be "${name}", which every record inherits in JavaScript`,
        "Use a MapOf, or another text.",
      );
  }
}
