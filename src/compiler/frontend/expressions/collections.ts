/** Array literals, and argument lists that make a collection. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import { collection, elementType, op, unreachable } from "../terms/build.js";
import { coerce } from "../terms/coerce.js";
import { compileExpr, refuseText } from "./expressions.js";
import { refuse } from "../source/refusals.js";
import type { Scope } from "../scope/scope.js";
import { isText, isVoid, seqType, setType, showType } from "../types/basic.js";
import { join } from "../types/join.js";

export function refuseOrder(at: ts.Node | undefined, what: string, hint: string): never {
  return refuse(at, "set-order", `${what} depends on the order in which a set is visited`, hint);
}

/** An array or tuple as a sequence. */
export function asSequence(value: Expr, scope: Scope, at?: ts.Node): Expr {
  const { type } = value;
  if (type.kind === "seq") return value;
  if (isVoid(type)) return unreachable(seqType(type));
  if (type.kind === "tuple") return coerce(value, seqType(join(scope.types, type.items)));
  if (type.kind === "set" || type.kind === "map")
    refuseOrder(at, "this array", "Keep it a set, or use sorted() on a set of numbers.");
  if (isText(type) && at) refuseText(at);
  return refuse(at, "mixed-types", `${showType(type)} is not an array`, "Use an array here.");
}

/** The elements of a set, array or tuple as a set. */
export function asSet(value: Expr, scope: Scope, at?: ts.Node): Expr {
  if (value.type.kind === "set") return value;
  if (value.type.kind === "map")
    refuse(at, "unsupported", "a map is not a set", "Use its keys(), valueSet() or entries().");
  const sequence = asSequence(value, scope, at);
  const type = setType(elementType(sequence));
  return sequence.kind === "collection"
    ? collection(type, sequence.items)
    : op("elements", type, sequence);
}

/** The set or sequence of `nodes`, some of which may be spread. */
export function gather(kind: "set" | "seq", nodes: readonly ts.Expression[], scope: Scope): Expr {
  const parts = nodes.map((node) => {
    if (!ts.isSpreadElement(node)) return { spread: false, value: compileExpr(node, scope) };
    const convert = kind === "set" ? asSet : asSequence;
    return { spread: true, value: convert(compileExpr(node.expression, scope), scope, node) };
  });
  const of = join(
    scope.types,
    parts.map(({ spread, value }) => (spread ? elementType(value) : value.type)),
  );
  const type: Type = { kind, of };
  const runs: (Expr | Expr[])[] = [];
  for (const { spread, value } of parts) {
    const last = runs.at(-1);
    if (spread) runs.push(coerce(value, type));
    else if (Array.isArray(last)) last.push(coerce(value, of));
    else runs.push([coerce(value, of)]);
  }
  const whole = (run: Expr | Expr[]): Expr => (Array.isArray(run) ? collection(type, run) : run);
  return runs
    .slice(1)
    .reduce<Expr>(
      (sum, run) =>
        Array.isArray(run) && run.length === 1
          ? op(kind === "set" ? "insert" : "append", type, sum, run[0])
          : op(kind === "set" ? "union" : "concat", type, sum, whole(run)),
      whole(runs[0] ?? []),
    );
}

export function tupleOf(items: readonly Expr[]): Expr {
  return collection({ kind: "tuple", items: items.map((item) => item.type) }, items);
}

export function arrayLiteral(node: ts.ArrayLiteralExpression, scope: Scope): Expr {
  const { elements } = node;
  const hole = elements.find(ts.isOmittedExpression);
  if (hole) refuse(node, "undefined", "this array has a hole", "Put null or a value there.");
  const isTuple =
    elements.length >= 2 &&
    !elements.some(ts.isSpreadElement) &&
    scope.checker.isTupleType(scope.checker.getTypeAtLocation(node));
  if (isTuple) return tupleOf(elements.map((element) => compileExpr(element, scope)));
  return gather("seq", elements, scope);
}
