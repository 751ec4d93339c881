/** Rewrites what assignments leave behind, such as a field of an update, into what one would write. */
import { and, collection, ifThen, isLiteral, isOp, not, or, use } from "../../ir/build.js";
import type { Expr, ExprOf, Variable } from "../../ir/expr.js";
import { sameType } from "../../ir/types.js";
import { children, mapChildren } from "../../ir/walk.js";
import { isCheck } from "../../ir/checks.js";

/** What a node says beside its children and the variables that it binds. */
export function labelOf(expr: Expr): unknown {
  switch (expr.kind) {
    case "literal":
      return expr.value;
    case "parameter":
    case "field":
      return expr.name;
    case "call":
      return expr.callee;
    case "op":
      return expr.op;
    case "record":
    case "update":
      return JSON.stringify(expr.fields.map(({ name }) => name));
    case "variant":
    case "isVariant":
      return expr.tag;
    case "item":
      return expr.index;
    case "bind":
      return expr.binder;
    case "cast":
      return JSON.stringify(expr.allowed);
    default:
      return null;
  }
}

const boundBy = (expr: Expr): Variable[] =>
  expr.kind === "fold" ? [expr.variable, expr.accumulator] : "body" in expr ? [expr.variable] : [];

/** Whether the two are written alike, but for the names of what they bind. */
export function same(
  a: Expr,
  b: Expr,
  pairs: readonly (readonly [Variable, Variable])[] = [],
): boolean {
  if (a === b && pairs.length === 0) return true;
  if (a.kind === "variable" && b.kind === "variable") {
    const pair = pairs.findLast(([left, right]) => left === a.variable || right === b.variable);
    return pair ? pair[0] === a.variable && pair[1] === b.variable : a.variable === b.variable;
  }
  if (a.kind !== b.kind || labelOf(a) !== labelOf(b) || !sameType(a.type, b.type)) return false;
  const [left, right] = [children(a), children(b)];
  const inner = [...pairs, ...boundBy(a).map((variable, i) => [variable, boundBy(b)[i]] as const)];
  return (
    left.length === right.length &&
    left.every((part, i) => same(part, right[i], i === left.length - 1 ? inner : pairs))
  );
}

const sizes = new WeakMap<Expr, number>();

/** A check does not count, as it must not decide how the rest is written. */
export function sizeOf(expr: Expr): number {
  if (expr.kind === "let" && isCheck(expr.variable)) return sizeOf(expr.body);
  const size = sizes.get(expr) ?? children(expr).reduce((sum, child) => sum + sizeOf(child), 1);
  sizes.set(expr, size);
  return size;
}

function simplifiedUpdate(expr: ExprOf<"update">): Expr {
  const { base } = expr;
  const overlaid = (under: ExprOf<"update">["fields"]): ExprOf<"update">["fields"] =>
    under.map((old) => expr.fields.find(({ name }) => name === old.name) ?? old);
  if (base.kind === "record") return { ...base, fields: overlaid(base.fields) };
  if (base.kind === "update") {
    const added = expr.fields.filter(({ name }) => !base.fields.some((old) => old.name === name));
    return simplifiedUpdate({
      ...expr,
      base: base.base,
      fields: [...overlaid(base.fields), ...added],
    });
  }
  const fields = expr.fields.filter(
    ({ name, value }) => value.kind !== "field" || value.name !== name || !same(value.base, base),
  );
  return fields.length > 0 ? { ...expr, fields } : base;
}

const isEmptyList = (expr: Expr): boolean => expr.kind === "collection" && expr.items.length === 0;

function simplifiedOp(expr: ExprOf<"op">): Expr {
  const [first, second, third] = expr.args;
  const writes = expr.op === "at" || expr.op === "replace" ? "replace" : "put";
  const inner = isOp(first, writes) && second && same(first.args[1], second) ? first.args : null;
  switch (expr.op) {
    case "at":
    case "get":
      return inner ? inner[2] : expr;
    case "replace":
    case "put":
      return inner ? { ...expr, args: [inner[0], second, third] } : expr;
    case "length":
      return isOp(first, "replace") ? simplifiedOp({ ...expr, args: [first.args[0]] }) : expr;
    case "unwrap":
      return isOp(first, "some") ? first.args[0] : expr;
    case "add":
      return isLiteral(first, 0) ? second : expr;
    case "union":
    case "concat":
      return isEmptyList(first) ? second : expr;
    case "append":
    case "insert":
      return first.kind === "collection" ? collection(expr.type, [...first.items, second]) : expr;
    case "not":
      return not(first);
    case "and":
      return and(...expr.args);
    case "or":
      return or(...expr.args);
    default:
      return expr;
  }
}

/** One step at the top of `expr`, whose children are simplified already. */
export function simplified(expr: Expr): Expr {
  switch (expr.kind) {
    case "field": {
      const { base } = expr;
      if (base.kind !== "update" && base.kind !== "record") return expr;
      const given = base.fields.find(({ name }) => name === expr.name)?.value;
      return given ?? simplified({ ...expr, base: (base as ExprOf<"update">).base });
    }
    case "item":
      return expr.base.kind === "collection" ? expr.base.items[expr.index] : expr;
    case "update":
      return simplifiedUpdate(expr);
    case "op":
      return simplifiedOp(expr);
    case "if":
      return same(expr.then, expr.else) ? expr.then : ifThen(expr.condition, expr.then, expr.else);
    default:
      return expr;
  }
}

/** `expr` with what `replace` gives for its outermost nodes. Only their ancestors are simplified. */
export function rewritten(
  expr: Expr,
  replace: (node: Expr) => Expr | null,
  simplify: (node: Expr) => Expr = simplified,
): Expr {
  const given = replace(expr);
  if (given) return given;
  let isChanged = false;
  const result = mapChildren(expr, (child) => {
    const next = rewritten(child, replace, simplify);
    isChanged ||= next !== child;
    return next;
  });
  return isChanged ? { span: expr.span, ...simplify(result) } : expr;
}

export const isUseOf = (variable: Variable, expr: Expr): boolean =>
  expr.kind === "variable" && expr.variable === variable;

/** A copy that binds new variables, so that it can stand beside the original. */
export function copied(expr: Expr, renamed: ReadonlyMap<Variable, Variable> = new Map()): Expr {
  if (expr.kind === "variable")
    return { ...expr, ...use(renamed.get(expr.variable) ?? expr.variable) };
  if (!("body" in expr)) return mapChildren(expr, (child) => copied(child, renamed));
  const [variable, accumulator] = boundBy(expr).map((bound) => ({ ...bound }));
  const inner = new Map(renamed).set(expr.variable, variable);
  if (expr.kind === "fold") inner.set(expr.accumulator, accumulator);
  const last = children(expr).length - 1;
  let place = 0;
  const result = mapChildren(expr, (child) => copied(child, place++ === last ? inner : renamed));
  return { ...result, variable, ...(accumulator && { accumulator }) } as Expr;
}
