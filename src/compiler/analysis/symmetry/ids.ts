/**
 * A loop that uses its variable only to build one string, as in `job_${i}`, is a loop over those
 * strings. If its domain is a constant, so are they, and a permutation need only preserve them.
 */
import { bind, int, ite, op, use } from "../../ir/build.js";
import { same } from "../../ir/compare.js";
import type { Expr, ExprOf, Variable } from "../../ir/expr.js";
import type { StepsExpr } from "../../ir/steps.js";
import { INT, seqType, STRING } from "../../ir/types.js";
import { boundBy, freeVariables, mapChildren, mapSteps } from "../../ir/walk.js";

export type Loop = ExprOf<"bind" | "fold"> | Extract<StepsExpr, { kind: "each" }>;

/** The domain, as a list if the loop would see that two elements give one string. */
function keepingRepeats(loop: Loop): Expr {
  const { domain } = loop;
  const counts = loop.kind === "fold" || (loop.kind === "bind" && loop.binder === "sum");
  return counts && domain.type.kind === "set"
    ? op("sorted", seqType(domain.type.of), domain)
    : domain;
}

/** The size of a filter as a sum, which has no use for the elements themselves. */
export function countAsSum({ op: name, args: [items] }: ExprOf<"op">): ExprOf<"bind"> | null {
  const isCount = name === "size" || name === "length";
  if (!isCount || items.kind !== "bind" || items.binder !== "filter") return null;
  return { ...items, binder: "sum", body: ite(items.body, int(1), int(0)), type: INT };
}

export class IdLoops {
  private readonly origins = new WeakMap<Expr, Expr>();

  /** The model's own node, of which this one may be a rewritten copy. */
  originOf(expr: Expr): Expr {
    return this.origins.get(expr) ?? expr;
  }

  /** The loop over the strings that it builds; null if it has another use for its variable. */
  overIds<L extends Loop>(loop: L, isConstant: (variable: Variable) => boolean): L | null {
    const { variable, domain } = loop;
    const keepsElements = loop.kind === "bind" && ["filter", "toMap"].includes(loop.binder);
    if (keepsElements || ![...freeVariables(domain)].every(isConstant)) return null;
    const id: Variable = { ...variable, type: STRING };
    const isKnown = (one: Variable): boolean => one === variable || isConstant(one);
    const built: Expr[] = [];
    let hasOtherUse = false;
    const inExpr = (expr: Expr): Expr => {
      const free = freeVariables(expr);
      if (!free.has(variable)) return expr;
      if (expr.type.kind === "string" && [...free].every(isKnown)) {
        built.push(expr);
        return use(id);
      }
      hasOtherUse ||= expr.kind === "variable" || boundBy(expr).some(isKnown);
      const copy = mapChildren(expr, inExpr);
      this.origins.set(copy, this.originOf(expr));
      return copy;
    };
    const inSteps = (steps: StepsExpr): StepsExpr => {
      hasOtherUse ||= "variable" in steps && isKnown(steps.variable);
      return mapSteps(steps, inExpr, inSteps);
    };
    const body = loop.kind === "each" ? inSteps(loop.body) : inExpr(loop.body);
    const [first] = built;
    if (hasOtherUse || !first || !built.every((other) => same(first, other))) return null;
    if (first.kind === "variable") return null;
    return {
      ...loop,
      variable: id,
      domain: bind("map", variable, keepingRepeats(loop), first),
      body,
    };
  }
}
