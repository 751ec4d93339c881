/** Compiles assignments, `++`, `delete` and mutating calls, each to an assignment of a variable. */
import { ts } from "ts-morph";
import { isAssignment, someNode, stripped } from "../../../support/typescript/nodes.js";
import {
  and,
  type Definition,
  fail,
  ifThen,
  int,
  isLiteral,
  lengthOf,
  literal,
  not,
  op,
  or,
} from "../../ir/build.js";
import { fillingAt, ownerOf } from "../source/mutations.js";
import type { Expr } from "../../ir/expr.js";
import { BOOL } from "../../ir/types.js";
import { itemAt, member } from "../expressions/access.js";
import { asInteger, compileExpr, refuseUnsupported } from "../expressions/expressions.js";
import { dictionaryKey } from "../expressions/object-keys.js";
import { arithmetic } from "../expressions/operators.js";
import {
  aliasOf,
  currentValue,
  entryStep,
  fieldStep,
  isMutableThrough,
  snapshot,
  within,
  writePath,
} from "../expressions/access-paths.js";
import { foreignIn, noteEscape } from "../expressions/escape-analysis.js";
import { truthOf } from "../expressions/truthiness.js";
import { inside, locationOf, type MutablePath } from "../scope/aliases.js";
import type { Scope } from "../scope/scope.js";
import { refuse } from "../source/refusals.js";
import { coerce, objectIn, present } from "../terms/coerce.js";
import {
  branch,
  checking,
  defining,
  type Flow,
  inSequence,
  NEXT,
  sequence,
} from "../terms/control-flow.js";
import { ownKeysOf } from "../terms/own-keys.js";
import { isMissing } from "../terms/optional-lookups.js";
import { undefinedValue } from "../terms/placeholders.js";
import { formOf, isText, mayBeUndefined, withoutNull } from "../types/basic.js";
import { checkedWrite, type LValue, lvalueOf, noteChange, store, writablePath } from "./lvalues.js";
import { operandsOf, withOperandsInOrder, withSideEffects } from "./hoisting.js";
import { withChecks } from "./side-effects.js";
import type { BodyContext } from "./statements.js";
import { uninherited } from "../expressions/built-keys.js";
import { memberValue } from "../source/syntax.js";
import { narrowedMember } from "../expressions/typeof.js";

const Kind = ts.SyntaxKind;

/**
 * Compiles the code after a side effect, given the effect's value, and an alias if that is an object
 * in a mutable variable. Null if the value is unused.
 */
export type Continuation = ((value: Expr, alias?: MutablePath) => Flow) | null;

/** The context of a mutation. `lets` collects the definitions that must precede it. */
export interface MutationContext {
  readonly body: BodyContext;
  readonly lets: Definition[];
  readonly rest: Continuation;
}

const COMPOUND: Partial<Record<ts.SyntaxKind, ts.SyntaxKind>> = {
  [Kind.PlusEqualsToken]: Kind.PlusToken,
  [Kind.MinusEqualsToken]: Kind.MinusToken,
  [Kind.AsteriskEqualsToken]: Kind.AsteriskToken,
  [Kind.PercentEqualsToken]: Kind.PercentToken,
  [Kind.AsteriskAsteriskEqualsToken]: Kind.AsteriskAsteriskToken,
  [Kind.SlashEqualsToken]: Kind.SlashToken,
  [Kind.AmpersandEqualsToken]: Kind.AmpersandToken,
  [Kind.BarEqualsToken]: Kind.BarToken,
  [Kind.CaretEqualsToken]: Kind.CaretToken,
  [Kind.LessThanLessThanEqualsToken]: Kind.LessThanLessThanToken,
  [Kind.GreaterThanGreaterThanEqualsToken]: Kind.GreaterThanGreaterThanToken,
  [Kind.GreaterThanGreaterThanGreaterThanEqualsToken]: Kind.GreaterThanGreaterThanGreaterThanToken,
};
const LOGICAL = [
  Kind.BarBarEqualsToken,
  Kind.AmpersandAmpersandEqualsToken,
  Kind.QuestionQuestionEqualsToken,
];

/** `change`, and then `rest` with `value` as it was before the change. */
function followed(change: Flow, value: Expr, rest: Continuation): Flow {
  if (!rest) return change;
  const lets: Definition[] = [];
  const kept = snapshot(value, "result", lets);
  return defining(lets, sequence(change, rest(kept)));
}

/**
 * The values after the spread in `r = { ...r, f: e }`, if nothing else refers to `r` or its parts.
 * The new record then takes those parts over, and shares them with no other.
 */
function overridesOf(
  { path, at }: LValue,
  source: ts.Expression,
  scope: Scope,
): ts.Expression[] | null {
  const node = stripped(source);
  if (!ts.isObjectLiteralExpression(node) || !isAssignment(at) || !path.root.isMutated) return null;
  const [first, ...rest] = node.properties;
  const { aliases, mutations } = scope.compilation;
  const isOwn =
    first &&
    ts.isSpreadAssignment(first) &&
    stripped(first.expression).getText() === stripped(at.left).getText() &&
    ![at.left, source].some((side) => someNode(side, (part) => mutations.isEffect(part))) &&
    aliases.isUnshared(locationOf(path));
  if (!isOwn) return null;
  return rest.flatMap((one) => {
    if (ts.isSpreadAssignment(one)) return [one.expression];
    return ts.isPropertyAssignment(one) || ts.isShorthandPropertyAssignment(one)
      ? [memberValue(one)]
      : [];
  });
}

function storing(
  lvalue: LValue,
  source: ts.Expression,
  body: BodyContext,
  rest: Continuation,
): Flow {
  const { scope } = body;
  const { path, at } = lvalue;
  return withSideEffects(source, body, () => {
    const value = compileExpr(source, scope);
    const overrides = overridesOf(lvalue, source, scope);
    if (!overrides) noteEscape(source, value.type, scope);
    const foreign = path.root.isMutated
      ? foreignIn(source, scope, path.root.isDraft, !!overrides)
      : [];
    const change = store(lvalue, value, scope, foreign);
    for (const part of overrides ?? []) noteEscape(part, value.type, scope);
    if (rest) scope.compilation.aliases.note("escaped", locationOf(path), at, value.type);
    return followed(change, value, rest);
  });
}

/** `xs.length = n`, which is partial unless it shortens the array. */
function truncation(
  node: ts.BinaryExpression,
  array: ts.Expression,
  scope: Scope,
  lets: Definition[],
): Flow {
  const path = writablePath(array, node, scope, lets);
  const items = objectIn(currentValue(path));
  const length = snapshot(asInteger(compileExpr(node.right, scope), node.right), "length", lets);
  noteChange(path, node, scope, { moves: true });
  const fits = and(op("ge", BOOL, length, int(0)), op("le", BOOL, length, lengthOf(items)));
  const shorter = op("take", items.type, items, length);
  const holes = fail("an array is given holes", items.type);
  return writePath(path, isLiteral(length, 0) ? shorter : ifThen(fits, shorter, holes), true);
}

/** `[a, b] = …`. */
function destructuringAssignment(node: ts.BinaryExpression, { body, lets }: MutationContext): Flow {
  const { scope } = body;
  const { elements } = stripped(node.left) as ts.ArrayLiteralExpression;
  const whole = compileExpr(node.right, scope);
  const items = whole.kind === "collection" ? whole.items : null;
  const named = items ? whole : snapshot(whole, "items", lets);
  const values = elements.map((_, i) =>
    snapshot(items?.[i] ?? itemAt(named, int(i), scope), "item", lets),
  );
  noteEscape(node.right, whole.type, scope);
  const changes = elements.map((target, i) => {
    if (ts.isOmittedExpression(target)) return NEXT;
    const own: Definition[] = [];
    return defining(own, store(lvalueOf(target, node, scope, own), values[i], scope, [[]]));
  });
  return inSequence(changes);
}

/** `??=`, `||=` and `&&=`. */
function logicalAssignment(lvalue: LValue, node: ts.BinaryExpression, body: BodyContext): Flow {
  const [left, { kind }] = [stripped(node.left), node.operatorToken];
  const old = compileExpr(left, body.scope);
  const { aliases, mutations } = body.scope.compilation;
  const isFlag = old.type.kind === "bool" && kind !== Kind.QuestionQuestionEqualsToken;
  if (isFlag && !someNode(node.right, (part) => mutations.isEffect(part))) {
    const given = coerce(compileExpr(node.right, body.scope), BOOL);
    const value = (kind === Kind.BarBarEqualsToken ? or : and)(old, given);
    return store(lvalue, value, body.scope);
  }
  const isDue =
    kind === Kind.QuestionQuestionEqualsToken
      ? isMissing(old)
      : kind === Kind.BarBarEqualsToken
        ? not(truthOf(old, left))
        : truthOf(old, left);
  const change = aliases.inBlock(() => storing(lvalue, node.right, body, null));
  return branch(isDue, change, NEXT);
}

/** `r[k] ??= e` or `r[k] ||= e`, and then `rest` with what `r[k]` holds. */
function filled(
  lvalue: LValue,
  node: ts.BinaryExpression,
  body: BodyContext,
  rest: NonNullable<Continuation>,
): Flow {
  const { path } = lvalue;
  const change = logicalAssignment(lvalue, node, body);
  const lets: Definition[] = [];
  const value = snapshot(currentValue(path), "result", lets);
  const isAlias = path.root.isMutated && isMutableThrough(value.type, path);
  const after = rest(value, isAlias ? aliasOf(path, body.scope, value) : undefined);
  return sequence(change, defining(lets, after));
}

export function assignment(node: ts.BinaryExpression, context: MutationContext): Flow {
  const { body, lets, rest } = context;
  const { scope } = body;
  const { right, operatorToken } = node;
  const [left, { kind }] = [stripped(node.left), operatorToken];
  const isLength =
    ts.isPropertyAccessExpression(left) &&
    left.name.text === "length" &&
    scope.checker.isArrayLikeType(scope.typeOf(left.expression));
  if (kind === Kind.EqualsToken && !rest && isLength)
    return truncation(node, left.expression, scope, lets);
  if (kind === Kind.EqualsToken && !rest && ts.isArrayLiteralExpression(left))
    return destructuringAssignment(node, context);
  const lvalue = lvalueOf(left, node, scope, lets);
  if (kind === Kind.EqualsToken) return storing(lvalue, right, body, rest);
  if (LOGICAL.includes(kind) && !rest) return logicalAssignment(lvalue, node, body);
  if (rest && fillingAt(node)) return filled(lvalue, node, body, rest);
  const sign = COMPOUND[kind];
  if (!sign) refuseUnsupported(operatorToken, `the operator ${operatorToken.getText()} here`);
  const current = currentValue(lvalue.path);
  // `+=` with a string on its right writes a missing value as "null" or "undefined".
  const appends = scope.checker.isTypeAssignableTo(
    scope.typeOf(right),
    scope.checker.getStringType(),
  );
  const old = snapshot(
    appends && isText(withoutNull(current.type))
      ? current
      : narrowedMember(present(current), left, scope),
    "old",
    lets,
  );
  return withSideEffects(right, body, () => {
    const value = uninherited(
      arithmetic(sign, old, compileExpr(right, scope), node) as Expr,
      scope,
    );
    return followed(store(lvalue, value, scope), value, rest);
  });
}

export function increment(
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  { body: { scope }, lets, rest }: MutationContext,
): Flow {
  const lvalue = lvalueOf(node.operand, node, scope, lets);
  const old = narrowedMember(present(currentValue(lvalue.path)), node.operand, scope);
  const sign = node.operator === Kind.PlusPlusToken ? Kind.PlusToken : Kind.MinusToken;
  const value = arithmetic(sign, old, int(1), node) as Expr;
  const result = ts.isPrefixUnaryExpression(node) ? value : old;
  return followed(store(lvalue, value, scope), result, rest);
}

export function deletion(node: ts.DeleteExpression, scope: Scope, lets: Definition[]): Flow {
  const lvalue = lvalueOf(node.expression, node, scope, lets);
  const { path, owner } = lvalue;
  const [whole, old] = [owner && objectIn(currentValue(owner)), currentValue(path)];
  if (whole && mayBeUndefined(old.type) && whole.type.kind !== "seq")
    return store(lvalue, undefinedValue(), scope);
  if (!owner || !whole || formOf(whole.type) !== "dictionary" || old.kind !== "op")
    refuse(
      node,
      "undefined",
      "delete leaves a hole here",
      "Use it on an optional field or on a Record, and splice on an array.",
    );
  noteChange(owner, node, scope, { moves: true });
  return writePath(owner, op("delete", whole.type, whole, old.args[1]), true);
}

/** `Object.assign(target, { … })`. */
export function objectAssign(call: ts.CallExpression, scope: Scope, lets: Definition[]): Flow {
  const [target, source] = call.arguments;
  if (call.arguments.length !== 2)
    refuseUnsupported(call, "Object.assign of several sources", "Call it once for each source.");
  const owner = writablePath(target, call, scope, lets);
  const given = compileExpr(source, scope);
  const keys = ownKeysOf(given);
  if (
    given.type.kind !== "record" ||
    (!keys && given.type.fields.some(({ type }) => mayBeUndefined(type)))
  )
    refuse(
      source,
      "unsupported",
      "the fields that this assigns are not a fixed list",
      "Give Object.assign an object literal.",
    );
  noteEscape(source, given.type, scope);
  const record = snapshot(given, "changes", lets);
  const whole = objectIn(currentValue(owner));
  const changes = (keys ?? given.type.fields.map(({ name }) => name)).map((name) => {
    const step =
      formOf(whole.type) === "dictionary"
        ? entryStep(dictionaryKey(whole, literal(name, { kind: "string" })))
        : fieldStep(name, target, scope);
    const foreign = foreignIn(source, scope, owner.root.isDraft)
      .filter(([first]) => first === undefined || first === null || first === name)
      .map((selectors) => selectors.slice(1));
    const lvalue = { path: within(owner, step), owner, at: call };
    return store(lvalue, member(record, name, source, scope), scope, foreign);
  });
  return inSequence(changes);
}

/** `push`, `add` and the like. */
export function mutatorCall(call: ts.CallExpression, { body, lets, rest }: MutationContext): Flow {
  const { scope } = body;
  const { aliases, translators } = scope.compilation;
  const { name } = call.expression as ts.PropertyAccessExpression;
  const target = ownerOf(call.expression) as ts.Expression;
  const filling = fillingAt(target);
  const lvalue = filling && lvalueOf(filling.left, filling, scope, lets);
  const fill = lvalue ? logicalAssignment(lvalue, filling, body) : NEXT;
  const path = aliasOf(lvalue?.path ?? writablePath(target, name, scope, lets), scope);
  const change = (): Flow => {
    const owner = objectIn(currentValue(path));
    const done = translators.mutatorEffect(call, name.text, owner, scope);
    const location = locationOf(path);
    for (const argument of call.arguments) noteEscape(argument, undefined, scope);
    noteChange(path, name, scope, done);
    const foreign = call.arguments.flatMap((argument) =>
      ts.isSpreadElement(argument) || name.text === "fill"
        ? [[]]
        : ts.isFunctionLike(argument)
          ? []
          : foreignIn(argument, scope, path.root.isDraft),
    );
    for (const selectors of foreign)
      aliases.note("foreign", inside(location, null, ...selectors), name);
    const flow = checkedWrite(path, done.next, true, name);
    return checking([owner], rest ? followed(flow, done.result(), rest) : flow);
  };
  const args = operandsOf(call, scope).slice(1);
  const [first] = call.arguments;
  const checked = (): Flow => (first ? withChecks(first, body, change) : change());
  return sequence(fill, withOperandsInOrder(args, body, checked));
}
