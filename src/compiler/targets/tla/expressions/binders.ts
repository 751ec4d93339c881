/** Quantifiers, comprehensions and folds, over sets and over sequences. */
import { at, integerOf, isOp, lengthOf, use, withLet } from "../../../ir/build.js";
import { isUseOf, same } from "../../../ir/compare.js";
import type { Expr, ExprOf, Variable } from "../../../ir/expr.js";
import { INT } from "../../../ir/types.js";
import { substitute } from "../../../ir/walk.js";
import type { TlaContext } from "../context.js";
import { isPath, printExpr } from "./expr.js";
import { keysBound } from "../known-keys.js";
import { bodyFirst } from "../locatable.js";
import { positions, shifted } from "./ops.js";
import { bound, functionOf, lambda, prefix, quantified } from "../syntax.js";
import { setFilter, setImage, type TlaTerm } from "../syntax.js";

type Bind = ExprOf<"bind">;

/**
 * Whether `expr` is `variable` under coercions that TLA+ does not see. `some` is excluded: TLC
 * cannot look for Null in a SUBSET until it has enumerated that.
 */
function isCoercedUseOf(variable: Variable, expr: Expr): boolean {
  if (expr.kind === "op" && (expr.op === "unwrap" || expr.op === "convert"))
    return isCoercedUseOf(variable, expr.args[0]);
  return isUseOf(variable, expr);
}

/** The condition c, if `body` is `c ? 1 : 0`. */
function countedCondition(body: Expr): Expr | null {
  const counts = body.kind === "if" && integerOf(body.then) === 1 && integerOf(body.else) === 0;
  return counts ? body.condition : null;
}

/** `\A p, q \in S` for quantifiers of one kind, nested directly, over the same set. */
function printQuantifier(first: Bind, domain: TlaTerm, context: TlaContext): TlaTerm {
  const names: string[] = [];
  let body: Expr = first;
  while (body.kind === "bind" && body.binder === first.binder && same(body.domain, first.domain)) {
    const [name, inner] = context.bind(body.variable);
    names.push(name);
    context = inner.knowing(keysBound(body.variable, body.domain));
    body = body.body;
    if (context.model.style === "unsimplified") break;
  }
  const quantifier = first.binder === "all" ? "\\A" : "\\E";
  return quantified(quantifier, bound(names.join(", "), domain), printExpr(body, context));
}

function overSet(expr: Bind, domain: TlaTerm, context: TlaContext): TlaTerm {
  const { model } = context;
  if (expr.binder === "all" || expr.binder === "any") return printQuantifier(expr, domain, context);
  if (expr.binder === "map" && isCoercedUseOf(expr.variable, expr.body)) return domain;
  const [name, inner] = context.bind(expr.variable);
  const bounds = bound(name, domain);
  const counted = expr.binder === "sum" ? countedCondition(expr.body) : null;
  const body = printExpr(
    counted ?? expr.body,
    inner.knowing(keysBound(expr.variable, expr.domain)),
  );
  const lazy = (whole: TlaTerm): TlaTerm =>
    bodyFirst(whole, bounds, { term: body, expr: expr.body }, model);
  switch (expr.binder) {
    case "filter":
      return lazy(setFilter(bounds, body));
    case "map":
      return setImage(body, bounds);
    case "flatMap":
      return prefix("UNION ", setImage(body, bounds));
    case "toMap":
      return lazy(functionOf(bounds, body));
    case "sum":
      return counted
        ? model.standard("FiniteSets", "Cardinality", lazy(setFilter(bounds, body)))
        : model.helper("Sum", domain, lambda([name], body));
  }
}

const lengthOfUpTo = (domain: Expr): Expr | null => (isOp(domain, "upTo") ? domain.args[0] : null);

/** Runs over the positions 1, 2, … of the domain, which TLC visits in that order. */
function byPosition(expr: Bind, context: TlaContext): TlaTerm {
  const { variable, domain } = expr;
  const count = lengthOfUpTo(domain);
  if (!count && !isPath(domain)) {
    const items: Variable = { name: "items", type: domain.type };
    return printExpr(withLet(items, domain, { ...expr, domain: use(items) }), context);
  }
  const position: Variable = { name: count ? variable.name : "i", type: INT };
  const index = shifted(use(position), -1);
  const element = count ? index : at(domain, index);
  const [name, inner] = context.bind(position, "j", "k");
  const bounds = bound(name, positions(count ?? lengthOf(domain), context));
  const body = printExpr(substitute(expr.body, variable, element), inner);
  if (expr.binder === "all" || expr.binder === "any")
    return quantified(expr.binder === "all" ? "\\A" : "\\E", bounds, body);
  const printed = { term: body, expr: expr.body };
  const images = bodyFirst(functionOf(bounds, body), bounds, printed, context.model);
  return expr.binder === "flatMap" ? context.model.helper("Flatten", images) : images;
}

export function printBinder(expr: Bind, context: TlaContext): TlaTerm {
  const { model } = context;
  const { binder, domain } = expr;
  if (domain.type.kind === "set") return overSet(expr, printExpr(domain, context), context);
  if (binder === "filter") {
    const [name, inner] = context.bind(expr.variable);
    const body = { term: printExpr(expr.body, inner), expr: expr.body };
    const items = printExpr(domain, context);
    const kept = model.standard("Sequences", "SelectSeq", items, lambda([name], body.term));
    return model.style === "locatable"
      ? bodyFirst(kept, bound(name, model.helper("Range", items)), body, model)
      : kept;
  }
  // The order matters only if the body can fail on some element.
  const isQuantifier = binder === "all" || binder === "any";
  if (isQuantifier && !lengthOfUpTo(domain) && model.evaluation.isTotal(expr.body))
    return overSet(expr, model.helper("Range", printExpr(domain, context)), context);
  return byPosition(expr, context);
}

export function printFold(expr: ExprOf<"fold">, context: TlaContext): TlaTerm {
  const [names, inner] = context.bindAll([expr.accumulator, expr.variable]);
  return context.model.helper(
    "Fold",
    printExpr(expr.domain, context),
    printExpr(expr.initial, context),
    lambda(names, printExpr(expr.body, inner)),
  );
}
