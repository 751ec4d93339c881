/** Lets code change the element that it has picked from a filtered or sorted copy of an array. */
import { ts } from "ts-morph";
import { someNode } from "../../../support/typescript/nodes.js";
import { at, type Definition, op } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL } from "../../ir/types.js";
import type { MutablePath } from "../scope/aliases.js";
import type { Scope } from "../scope/scope.js";
import { selectedFrom } from "../source/selections.js";
import type { VariableNode } from "../source/syntax.js";
import { coerce, objectIn } from "../terms/coerce.js";
import { firstIndex } from "../terms/first-index.js";
import { aliasOf, currentValue, indexStep, referenceTo, snapshot, within } from "./access-paths.js";

function arrayOf(name: VariableNode, scope: Scope, lets: Definition[]): MutablePath | null {
  const { mutations } = scope.compilation;
  const source = mutations.isMutated(name) && selectedFrom(name);
  const whole = ts.findAncestor(name, ts.isVariableDeclaration);
  if (!source || !whole || someNode(whole, (part) => mutations.isEffect(part))) return null;
  const path = referenceTo(source, "items", scope, lets);
  return path && objectIn(currentValue(path)).type.kind === "seq" ? path : null;
}

/** Whether `name` stands for an element of a mutable array, and is used to change it. */
export const isSelection = (name: VariableNode, scope: Scope): boolean =>
  arrayOf(name, scope, []) !== null;

/** `value` is what a name for which `isSelection` holds is given. It may be missing. */
export function aliasOfSelection(
  name: VariableNode,
  value: Expr,
  scope: Scope,
  lets: Definition[],
): MutablePath {
  const path = arrayOf(name, scope, lets) as MutablePath;
  const items = objectIn(currentValue(path));
  const picked = snapshot(value, name.name.getText(), lets);
  const index = firstIndex(items, (i) => op("eq", BOOL, coerce(at(items, i), picked.type), picked));
  return aliasOf(within(path, indexStep(snapshot(index, "i", lets))), scope, picked);
}
