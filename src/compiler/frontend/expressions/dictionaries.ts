/** Compiles an object literal with open-ended keys, as in `{ ...votes, [p]: true }`, to a map. */
import { ts } from "ts-morph";
import { collection, get, hasKey, ifThen, keysOf, op, over, share } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { INT, STRING } from "../../ir/types.js";
import type { Scope } from "../scope/scope.js";
import { constraintMembers, hasIndexSignature } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import { keyText, memberValue } from "../source/syntax.js";
import { keyLiteral, projections, unify } from "../terms/coerce.js";
import { formOf, isBottom, mapType, NEVER } from "../types/basic.js";
import { fitsKey } from "../types/subtyping.js";
import { compileExpr } from "./expressions.js";
import { withEntry } from "./object-keys.js";

/** Whether the contextual type is a dictionary. `satisfies` is ignored: it retypes nothing. */
function isWantedAsDictionary(node: ts.ObjectLiteralExpression, checker: ts.TypeChecker): boolean {
  const wanted = checker.getContextualType(node)?.getNonNullableType();
  return (
    !!wanted &&
    !wanted.isUnion() &&
    hasIndexSignature(checker, wanted) &&
    wanted.getProperties().length === 0 &&
    !ts.findAncestor(node, (up) => (ts.isStatement(up) ? "quit" : ts.isSatisfiesExpression(up)))
  );
}

export function isDictionaryLiteral(node: ts.ObjectLiteralExpression, { checker }: Scope): boolean {
  if (isWantedAsDictionary(node, checker)) return true;
  const { properties } = node;
  const spreads = properties.filter(ts.isSpreadAssignment);
  const spreadTypes = spreads.map(({ expression }) => checker.getTypeAtLocation(expression));
  if (spreadTypes.some((type) => hasIndexSignature(checker, type))) return true;
  return properties.some(({ name }) => {
    if (!name || !ts.isComputedPropertyName(name)) return false;
    const type = checker.getTypeAtLocation(name.expression);
    const choices = constraintMembers(checker, name.expression);
    if (choices.every((one) => one.isLiteral()))
      return choices.length > 1 && spreads.length === 0 && !type.isTypeParameter();
    // A key of a wide type, as from `Object.keys`, may still name a field of the spread record.
    if (spreads.length === 0 || type.flags & ts.TypeFlags.NumberLike) return true;
    const context = checker.getContextualType(node);
    return !!context && hasIndexSignature(checker, context);
  });
}

/** `{ ...front, ...back }`. */
function merged(front: Expr, back: Expr, scope: Scope): Expr {
  if (front.kind === "collection") return back;
  const [wideFront, wideBack] = unify(scope.types, [front, back]);
  return share(wideFront, "front", (a) =>
    share(wideBack, "back", (b) => ({
      ...over("toMap", "key", op("union", keysOf(a).type, keysOf(a), keysOf(b)), (key) =>
        ifThen(hasKey(b, key), get(b, key), get(a, key)),
      ),
      type: a.type,
    })),
  );
}

const named = (name: string): Expr => keyLiteral(name, fitsKey(name, INT) ? INT : STRING);

function withMember(dictionary: Expr, member: ts.ObjectLiteralElementLike, scope: Scope): Expr {
  if (ts.isSpreadAssignment(member)) {
    const more = compileExpr(member.expression, scope);
    const { type } = more;
    if (isBottom(type)) return more;
    if (formOf(type) === "dictionary") return merged(dictionary, more, scope);
    if (type.kind !== "record")
      refuse(member, "unsupported", "only a record can be spread here", "Test for null first.");
    return share(more, "record", (record) =>
      projections(record, type.fields).reduce(
        (sum, { name, value }) => withEntry(sum, named(name), value, scope),
        dictionary,
      ),
    );
  }
  refuseMethod(member);
  const name = keyText(member.name);
  const key =
    name === null
      ? compileExpr((member.name as ts.ComputedPropertyName).expression, scope)
      : named(name);
  const value = compileExpr(memberValue(member), scope);
  return isBottom(key.type) ? key : withEntry(dictionary, key, value, scope);
}

export function dictionaryLiteral(node: ts.ObjectLiteralExpression, scope: Scope): Expr {
  return node.properties.reduce(
    (sum: Expr, member) => (isBottom(sum.type) ? sum : withMember(sum, member, scope)),
    collection(mapType(NEVER, NEVER, "dictionary"), []),
  );
}

/** Refuses a method or an accessor in an object literal. */
export function refuseMethod(
  member: ts.ObjectLiteralElementLike,
): asserts member is ts.PropertyAssignment | ts.ShorthandPropertyAssignment {
  if (!ts.isPropertyAssignment(member) && !ts.isShorthandPropertyAssignment(member))
    refuse(
      member,
      "function-value",
      "a record cannot have a method",
      "Write a function that takes it.",
    );
}
