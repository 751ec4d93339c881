/** JavaScript's truthiness: a value as a condition, and `&&` and `||` on non-booleans. */
import type { ts } from "ts-morph";
import {
  and,
  bool,
  ifThen,
  int,
  isLiteral,
  isNull,
  literal,
  not,
  op,
  share,
} from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL } from "../../ir/types.js";
import type { Scope } from "../scope/scope.js";
import { ALWAYS_TRUE } from "../source/mistakes.js";
import { refuse } from "../source/refusals.js";
import { present, unifyMixed } from "../terms/coerce.js";
import { nonEmptyTestOf } from "../terms/comprehensions.js";
import { presenceOf } from "../terms/optional-lookups.js";
import { isBottom, isText, NEVER, NUMERAL } from "../types/basic.js";
import { conditional } from "./expressions.js";
import { isUntagged } from "../../ir/untagged.js";
import { byMember } from "./typeof.js";

/** The truthiness of a value that is neither null nor undefined. */
function truthOfPresent(value: Expr): Expr {
  const { type } = value;
  if (type.kind === "bool" || isBottom(type)) return value;
  if (isUntagged(type))
    return byMember(value, (member) =>
      member.kind === "literal" ? bool(member.value !== "") : truthOfPresent(member),
    );
  if (type.kind === "int" && type !== NUMERAL)
    return nonEmptyTestOf(value) ?? op("ne", BOOL, value, int(0));
  const mayBeEmpty = isText(type) && (type.kind !== "enum" || type.members.includes(""));
  return mayBeEmpty ? op("ne", BOOL, value, literal("", type)) : bool(true);
}

export function truthOf(value: Expr, at: ts.Node): Expr {
  const { type } = value;
  if (["set", "seq", "map"].includes(type.kind)) refuse(at, ...ALWAYS_TRUE);
  if (type.kind !== "option") return truthOfPresent(value);
  if (type.of === NEVER || isLiteral(value, null)) return bool(false);
  const presence = presenceOf(value);
  if (presence) return and(presence.isThere, truthOfPresent(presence.value));
  return share(value, "found", (found) =>
    and(not(isNull(found)), truthOfPresent(op("unwrap", type.of, found))),
  );
}

/** `left || right`. */
export function orValue(left: Expr, right: Expr, at: ts.Node, scope: Scope): Expr {
  return share(left, "first", (first) => {
    const [then, otherwise] = unifyMixed(scope.types, [present(first), right]);
    return ifThen(truthOf(first, at), then, otherwise);
  });
}

/** `left && right`. */
export function andValue(left: Expr, right: Expr, at: ts.Node, scope: Scope): Expr {
  return share(left, "first", (first) => {
    const { type } = first;
    const isOnlyMissing =
      type.kind === "option" && isLiteral(truthOfPresent(op("unwrap", type.of, first)), true);
    const falsy = isOnlyMissing ? literal(null, { ...type, of: NEVER }) : first;
    const test = truthOf(first, at);
    if (isLiteral(test, true)) return right;
    return conditional(test, right, falsy, scope);
  });
}
