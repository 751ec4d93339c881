/** Finds fields that may be set to undefined: the IR cannot tell `{ x: undefined }` from `{}`. */
import { ts } from "ts-morph";
import { someMember } from "./checker.js";
import type { LenientReads } from "./lenient-reads.js";
import { eachNode, stripped } from "../../../support/typescript/nodes.js";
import { mutationsBy } from "./mutations.js";
import { keyText } from "./syntax.js";

const { Undefined, Void, Any, Unknown, Instantiable } = ts.TypeFlags;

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
    return (
      (mayBeMissing && !ts.isNonNullExpression(written)) ||
      someMember(
        checker.getTypeAtLocation(written),
        Undefined | Void | Any | Unknown | Instantiable,
      )
    );
  }

  /** The names that `node` may set to undefined; null stands for a computed one. */
  function namesAt(node: ts.Node): (string | null)[] {
    if (ts.isPropertyAssignment(node))
      return isDoubtful(node.initializer) ? [keyText(node.name)] : [];
    if (ts.isShorthandPropertyAssignment(node))
      return isDoubtful(node.name) ? [node.name.text] : [];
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

  let sites: Map<string | null, ts.Node> | undefined;
  return (name) => {
    if (!sites) {
      const found = (sites = new Map<string | null, ts.Node>());
      for (const statement of statements)
        eachNode(statement, (node) => namesAt(node).forEach((one) => found.set(one, node)));
    }
    return sites.get(name) ?? sites.get(null);
  };
}
