/**
 * Verifies type guards. TypeScript trusts a declared `x is T`, and so does the translation, so the
 * guard's body is evaluated abstractly for each case of `x`.
 */
import { ts } from "ts-morph";
import { isOp } from "../../ir/build.js";
import { isUseOf } from "../../ir/compare.js";
import type { Expr } from "../../ir/expr.js";
import type { Type, Variant } from "../../ir/types.js";
import { typeNameAt, unionMembers } from "../source/checker.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "./scope.js";
import { type FunctionNode, methodOf } from "../source/syntax.js";
import { REFUSED, withoutNull } from "../types/basic.js";
import { isUntagged, typeNameIn } from "../../ir/untagged.js";

/** An abstract value: a tag, an enum member, a boolean, or null. Every other value is `true`. */
type Case = string | boolean | null;

function casesOf(type: Type): Case[] {
  if (type.kind === "option") return [null, ...casesOf(type.of)];
  if (type.kind === "union") return type.variants.map((variant) => variant.tag);
  return type.kind === "enum" ? [...type.members] : [true];
}

/** Three-valued evaluation of `test` given that `subject` is `value`. Undefined means unknown. */
function decide(test: Expr, subject: Expr, value: Case): boolean | undefined {
  const isSubject = (expr: Expr): boolean =>
    expr.kind === "op" && ["unwrap", "some", "convert", "tagOf"].includes(expr.op)
      ? isSubject(expr.args[0])
      : subject.kind === "variable" && isUseOf(subject.variable, expr);
  const literalIn = (expr: Expr): unknown =>
    isOp(expr, "some") ? literalIn(expr.args[0]) : expr.kind === "literal" && expr.value;
  const recur = (part: Expr): boolean | undefined => decide(part, subject, value);
  if (test.kind === "literal") return test.value === true;
  if (test.kind === "let") return recur(test.body);
  if (test.kind === "variable") return value === false && isSubject(test) ? false : undefined;
  if (test.kind === "isVariant") return isSubject(test.base) ? test.tag === value : undefined;
  if (test.kind !== "op") return undefined;
  const [first, second] = test.args;
  if (test.op === "isNull") return isSubject(first) ? value === null : undefined;
  if (test.op === "eq" || test.op === "ne") {
    const text = isSubject(first) ? literalIn(second) : isSubject(second) && literalIn(first);
    if (typeof text !== "string" || value === true) return undefined;
    return (text === value) === (test.op === "eq");
  }
  if (test.op !== "not" && test.op !== "and" && test.op !== "or") return undefined;
  const parts = test.args.map(recur);
  if (test.op === "not") return parts[0] === undefined ? undefined : !parts[0];
  const decisive = test.op === "or";
  return parts.includes(decisive) ? decisive : parts.includes(undefined) ? undefined : !decisive;
}

/** The cases of `subject` that the TypeScript type `claim` admits. */
function claimedCases(claim: ts.Type, subject: Type, scope: Scope): Case[] {
  return unionMembers(claim).flatMap((part): Case[] => {
    if (part.flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) return [null];
    if (isUntagged(subject)) {
      const isOwn = (one: Variant): boolean =>
        one.fields.length > 0 || !part.isStringLiteral() || one.tag === part.value;
      const name = typeNameAt(part);
      return subject.variants
        .filter((one) => !name || (typeNameIn(one) === name && isOwn(one)))
        .map((one) => one.tag);
    }
    const tag = subject.kind === "union" && part.getProperty(subject.discriminant);
    const text = tag ? scope.checker.getTypeOfSymbol(tag) : part;
    return unionMembers(text).flatMap((one) =>
      one.isStringLiteral() ? [one.value] : casesOf(subject),
    );
  });
}

export function checkGuard(node: FunctionNode, body: Expr, scope: Scope): void {
  const claim = node.type;
  if (!claim || !ts.isTypePredicateNode(claim)) return;
  const name = claim.parameterName.getText();
  const parameter = node.parameters.find((candidate) => candidate.name.getText() === name);
  const bound = parameter && scope.lookup(parameter);
  if (bound?.kind !== "value" || bound.value.type === REFUSED) return;
  const subject = bound.value;
  const type = withoutNull(subject.type);
  const { checker } = scope;
  const given = scope.typeOf(parameter as ts.Node);
  const possible = given.isTypeParameter()
    ? casesOf(subject.type)
    : claimedCases(given, type, scope);
  const written = claim.type && checker.getTypeFromTypeNode(claim.type);
  const claimed = written && claimedCases(written, type, scope);
  // An assertion, and the callback of `filter` or `find`, narrow only on `true`.
  const trustsOnlyTrue =
    !!claim.assertsModifier || ["filter", "find", "findLast"].includes(methodOf(node.parent));
  const holds = claimed
    ? casesOf(subject.type)
        .filter((value) => possible.includes(value))
        .every((value) => {
          const result = decide(body, subject, value);
          return claimed.includes(value) ? result === true || trustsOnlyTrue : result === false;
        })
    : decide(body, subject, false) === false;
  // A guard may select cases, but may claim nothing new about their fields or elements.
  const picksOnly = unionMembers(checker.getNonNullableType(given)).every(
    (member) =>
      !written ||
      checker.isTypeAssignableTo(member, written) ||
      !claimedCases(member, type, scope).some((value) => claimed?.includes(value)),
  );
  if (!holds || !picksOnly)
    refuse(
      claim,
      "unchecked",
      `the function's body does not show the claim ${claim.getText()}`,
      "Test only the tag or null here, or remove the annotation and let TypeScript infer it.",
    );
}
