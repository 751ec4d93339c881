/**
 * Peephole rewrites: constant folding, and reads of what was just written, such as a field of an
 * update. A rewrite may discard an operand that throws. The front end restores such an operand as a
 * check, and simplify.ts rewrites only what cannot throw.
 */
import { and, collection, ifThen, isLiteral, isOp, not, or } from "../ir/build.js";
import { same } from "../ir/compare.js";
import type { Expr, ExprOf } from "../ir/expr.js";
import { mapChildren } from "../ir/walk.js";
import { decimal, joinText } from "../ir/text.js";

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
    case "joinText":
      return joinText(first, second);
    case "decimal":
      return decimal(first);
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

/** Rewrites the root of `expr`, whose children are simplified already. */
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

/** Replaces the outermost nodes for which `replace` is not null, and simplifies their ancestors. */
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
