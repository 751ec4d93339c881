/** Compiles binders and folds to loops. Sets and sequences share a layout, and so a loop. */
import type { ExprOf, Variable } from "../../../ir/expr.js";
import type { FastContext } from "../context.js";
import { test, value } from "./expr.js";
import { FALSE, TRUE } from "../layout.js";
import { countOf, pushAll } from "../records.js";
import { addressOf, assign, differ, LEAVE_LOOP, load, not } from "../wasm/instructions.js";
import { numeral, type Operand, plus, repeatWhile, when } from "../wasm/instructions.js";

export function forEach(
  cx: FastContext,
  variable: Variable,
  domain: Operand,
  body: (element: Operand) => void,
): void {
  const { code } = cx;
  const at = code.local(addressOf(domain));
  const last = code.local(plus(at, addressOf(countOf(domain))));
  const pass = code.block(() => {
    code.line(assign(at, plus(at, Int32Array.BYTES_PER_ELEMENT)));
    const element = code.local(load(at));
    cx.binding([[variable, element]], () => body(element));
  });
  code.line(repeatWhile(differ(at, last), pass));
}

function quantifier(cx: FastContext, expr: ExprOf<"bind">, domain: Operand): Operand {
  const isAll = expr.binder === "all";
  const result = cx.code.local(numeral(isAll ? TRUE : FALSE));
  const decide = [assign(result, isAll ? FALSE : TRUE), cx.symmetry ? [] : LEAVE_LOOP];
  forEach(cx, expr.variable, domain, () => {
    const holds = test(cx, expr.body);
    cx.code.line(when(isAll ? not(holds) : holds, decide));
  });
  return result;
}

function sum(cx: FastContext, { variable, body }: ExprOf<"bind">, domain: Operand): Operand {
  const total = cx.code.local(cx.constant(0));
  forEach(cx, variable, domain, () =>
    cx.code.line(assign(total, cx.operation("add", total, value(cx, body)))),
  );
  return total;
}

/** Builds a collection. Its parts are pushed on the heap's stack, above any enclosing loop's. */
function gather(cx: FastContext, expr: ExprOf<"bind">, domain: Operand): Operand {
  const { code } = cx;
  const { binder, body } = expr;
  const base = pushAll(cx, binder === "toMap" ? [domain] : []);
  forEach(cx, expr.variable, domain, (element) => {
    if (binder === "filter") code.line(when(test(cx, body), code.command("push", element)));
    else code.line(code.command(binder === "flatMap" ? "pushAll" : "push", value(cx, body)));
  });
  if (binder === "toMap") return cx.operation("map", base);
  if (expr.type.kind !== "set") return cx.operation("array", base);
  if (binder !== "filter") return cx.operation("unsortedSet", base);
  return cx.operation("subset", base, domain);
}

export function bindValue(cx: FastContext, expr: ExprOf<"bind">): Operand {
  const domain = value(cx, expr.domain);
  if (expr.binder === "all" || expr.binder === "any") return quantifier(cx, expr, domain);
  return expr.binder === "sum" ? sum(cx, expr, domain) : gather(cx, expr, domain);
}

export function foldValue(cx: FastContext, expr: ExprOf<"fold">): Operand {
  const domain = value(cx, expr.domain);
  const result = cx.code.local(value(cx, expr.initial));
  cx.binding([[expr.accumulator, result]], () =>
    forEach(cx, expr.variable, domain, () => cx.code.line(assign(result, value(cx, expr.body)))),
  );
  return result;
}
