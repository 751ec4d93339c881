/** Loops. Sets and sequences lie alike in the heap, so one loop serves both. */
import type { ExprOf, Variable } from "../../../ir/expr.js";
import type { Atom } from "../code.js";
import type { Context } from "../context.js";
import { test, value } from "./expr.js";
import { FALSE, TRUE } from "../layout.js";
import { countOf } from "./ops.js";

export function forEach(
  cx: Context,
  variable: Variable,
  domain: Atom,
  body: (element: Atom) => void,
): void {
  const { code } = cx;
  const [at, last] = [code.fresh(), code.fresh()];
  const start = `let ${at} = ${domain} + 1, ${last} = ${domain} + ${countOf(domain)}`;
  code.block(`for (${start}; ${at} <= ${last}; ${at}++)`, () => {
    const element = code.constant(`heap.words[${at}]`);
    cx.binding([[variable, element]], () => body(element));
  });
}

function quantifier(cx: Context, expr: ExprOf<"bind">, domain: Atom): Atom {
  const [usual, decided, negation] = expr.binder === "all" ? [TRUE, FALSE, "!"] : [FALSE, TRUE, ""];
  const result = cx.code.variable(String(usual));
  forEach(cx, expr.variable, domain, () =>
    cx.code.line(
      `if (${negation}(${test(cx, expr.body)})) { ${result} = ${decided};${cx.caution ? "" : " break;"} }`,
    ),
  );
  return result;
}

function sum(cx: Context, { variable, body }: ExprOf<"bind">, domain: Atom): Atom {
  const total = cx.code.variable(cx.constant(0));
  forEach(cx, variable, domain, () =>
    cx.code.line(`${total} = ${cx.operation("add", total, value(cx, body))};`),
  );
  return total;
}

/** The parts of the result gather on the heap's stack, above those of any enclosing loop. */
function gather(cx: Context, expr: ExprOf<"bind">, domain: Atom): Atom {
  const { code } = cx;
  const { binder, body } = expr;
  const base = code.constant("heap.top");
  if (binder === "toMap") code.line(`heap.push(${domain});`);
  forEach(cx, expr.variable, domain, (element) => {
    if (binder === "filter") code.line(`if (${test(cx, body)}) heap.push(${element});`);
    else code.line(`heap.${binder === "flatMap" ? "pushParts" : "push"}(${value(cx, body)});`);
  });
  if (binder === "toMap") return code.constant(`heap.map(${base})`);
  if (expr.type.kind !== "set") return code.constant(`heap.array(${base})`);
  if (binder !== "filter") return code.constant(`heap.unsortedSet(${base})`);
  return code.constant(`heap.subset(${base}, ${domain})`);
}

export function bindValue(cx: Context, expr: ExprOf<"bind">): Atom {
  const domain = value(cx, expr.domain);
  if (expr.binder === "all" || expr.binder === "any") return quantifier(cx, expr, domain);
  return expr.binder === "sum" ? sum(cx, expr, domain) : gather(cx, expr, domain);
}

export function foldValue(cx: Context, expr: ExprOf<"fold">): Atom {
  const domain = value(cx, expr.domain);
  const result = cx.code.variable(value(cx, expr.initial));
  cx.binding([[expr.accumulator, result]], () =>
    forEach(cx, expr.variable, domain, () => cx.code.line(`${result} = ${value(cx, expr.body)};`)),
  );
  return result;
}
