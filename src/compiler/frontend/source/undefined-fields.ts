/** Finds fields that may be set to undefined: the IR cannot tell `{ x: undefined }` from `{}`. */
import { once } from "es-toolkit";
import { ts } from "ts-morph";
import { someMember } from "./checker.js";
import type { LenientReads } from "./lenient-reads.js";
import { stripped } from "../../../support/typescript/nodes.js";
import { mutationsBy } from "./mutations.js";
import { descendants, keyText, memberValue } from "./syntax.js";

const { Undefined, Void, Any, Unknown, Instantiable } = ts.TypeFlags;
const MAY_BE_UNDEFINED = Undefined | Void | Any | Unknown | Instantiable;

/** Returns a lookup from a field's name to a node that may set it to undefined. */
export function undefinedFields(
  checker: ts.TypeChecker,
  lenientReads: LenientReads,
  statements: readonly ts.Node[],
): (name: string) => ts.Node | undefined {
  function isDoubtful(written: ts.Expression): boolean {
    const node = stripped(written);
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].some(isDoubtful);
    if (ts.isBinaryExpression(node) && isDoubtful(node.right)) return true;
    const mayBeMissing = lenientReads.isLenient(node) || lenientReads.holderUse(node) !== null;
    if (mayBeMissing && !ts.isNonNullExpression(written)) return true;
    return someMember(checker.getTypeAtLocation(written), MAY_BE_UNDEFINED);
  }

  /** The names that `node` may set to undefined; null stands for a computed one. */
  function namesAt(node: ts.Node): (string | null)[] {
    if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node))
      return isDoubtful(memberValue(node)) ? [keyText(node.name)] : [];
    if (!ts.isBinaryExpression(node)) return [];
    const changesRecord = mutationsBy(node).some(
      ({ target, inPlace }) =>
        inPlace && !checker.isArrayLikeType(checker.getTypeAtLocation(target)),
    );
    const left = stripped(node.left);
    const isPattern = ts.isArrayLiteralExpression(left) || ts.isObjectLiteralExpression(left);
    if (!changesRecord || !(isPattern || isDoubtful(node.right))) return [];
    return [ts.isPropertyAccessExpression(left) ? left.name.text : null];
  }

  const sites = once(
    () =>
      new Map(descendants(statements).flatMap((node) => namesAt(node).map((name) => [name, node]))),
  );
  return (name) => sites().get(name) ?? sites().get(null);
}
