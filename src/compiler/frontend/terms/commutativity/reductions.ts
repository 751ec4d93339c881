/**
 * Reduction recognition: finds a value that each iteration updates with one commutative operator
 * (sum, maximum, union, and, or), and builds a closed form for its final value.
 */
import { partition } from "es-toolkit";
import {
  and,
  bind,
  bool,
  ifThen,
  int,
  isLiteral,
  isNull,
  isOp,
  not,
  op,
  or,
  share,
} from "../../../ir/build.js";
import { same } from "../../../ir/compare.js";
import type { Expr, ExprOf, Variable } from "../../../ir/expr.js";
import { BOOL, INT, setType } from "../../../ir/types.js";
import { imageOf } from "../comprehensions.js";
import { reads } from "../variables.js";
import { OrderMatters } from "./unfold.js";
import type { Dependences } from "./dependences.js";

export interface SetLoop {
  readonly element: Variable;
  /** A set. */
  readonly domain: Expr;
  readonly dependences: Dependences;
  /** Whether the iterations have an order, in which case an earlier one may guard a later one. */
  readonly isOrdered: boolean;
}

type Reduction =
  "add" | "sub" | "max" | "min" | "or" | "and" | "union" | "difference" | "set" | "fail";

/** In the iterations where `when` holds, `operand` is combined with the value so far. */
interface Contribution {
  readonly reduction: Reduction;
  readonly when: Expr;
  readonly operand: Expr;
  /** Whether the operand is a single element, as opposed to a set of them. */
  readonly isSingle?: boolean;
}

const REDUCTIONS: Partial<Record<string, readonly [Reduction, isSingle?: boolean]>> = {
  add: ["add"],
  sub: ["sub"],
  greatest: ["max", true],
  least: ["min", true],
  or: ["or"],
  and: ["and"],
  insert: ["union", true],
  union: ["union"],
  remove: ["difference", true],
  difference: ["difference"],
};
const ONE_SIDED = ["sub", "insert", "remove", "difference"];

export const anyIteration = ({ element, domain }: SetLoop, when: Expr): Expr =>
  isLiteral(when, true) ? not(op("isEmpty", BOOL, domain)) : bind("any", element, domain, when);

class Reductions {
  constructor(
    private readonly loop: SetLoop,
    private readonly old: Expr,
  ) {}

  contributions(next: Expr, when: Expr): Contribution[] {
    if (same(next, this.old)) return [];
    if (next.kind === "fail") return [{ reduction: "fail", when, operand: next }];
    if (next.kind === "if") return this.ofBranches(next, when);
    if (!this.loop.dependences.isLoopCarried(next))
      return [{ reduction: "set", when, operand: next }];
    if (next.kind !== "op") throw new OrderMatters();
    const [first] = next.args;
    if ((next.op === "max" || next.op === "min") && isOp(first, "insert"))
      return this.onTop(first.args[1], { reduction: next.op, when, operand: first.args[0] });
    const [reduction, isSingle] = REDUCTIONS[next.op] ?? [];
    const position = ONE_SIDED.includes(next.op)
      ? 0
      : next.args.findIndex((arg) => this.loop.dependences.isLoopCarried(arg));
    if (!reduction || (this.loop.isOrdered && (reduction === "or" || reduction === "and")))
      throw new OrderMatters();
    const others = next.args.toSpliced(position, 1);
    const operand =
      reduction === "or" ? or(...others) : reduction === "and" ? and(...others) : others[0];
    return this.onTop(next.args[position], { reduction, when, operand, isSingle });
  }

  private onTop(soFar: Expr, last: Contribution): Contribution[] {
    if (this.loop.dependences.isLoopCarried(last.operand)) throw new OrderMatters();
    return [...this.contributions(soFar, last.when), last];
  }

  private ofBranches(next: ExprOf<"if">, when: Expr): Contribution[] {
    const { condition, then, else: otherwise } = next;
    if (!this.loop.dependences.isLoopCarried(condition))
      return [
        ...this.contributions(then, and(when, condition)),
        ...this.contributions(otherwise, and(when, not(condition))),
      ];
    if (isOp(condition, "and") && !this.loop.dependences.isLoopCarried(condition.args[0])) {
      const [first, ...rest] = condition.args;
      const inner = ifThen(and(...rest), then, otherwise);
      return this.contributions(ifThen(first, inner, otherwise), when);
    }
    const straight = this.extremeIn(condition, then, otherwise);
    const reduction = straight ?? this.extremeIn(not(condition), otherwise, then);
    if (!reduction) throw new OrderMatters();
    const [value, soFar] = straight ? [then, otherwise] : [otherwise, then];
    const operand = isOp(value, "some") ? value.args[0] : value;
    return this.onTop(soFar, { reduction, when, operand, isSingle: true });
  }

  /** Recognises a running extreme: `if (x > best) best = x`, also after `best === null ||`. */
  private extremeIn(condition: Expr, value: Expr, soFar: Expr): "max" | "min" | null {
    if (soFar.type.kind === "option") {
      const isFirstOrBetter =
        isOp(condition, "or") &&
        condition.args.length === 2 &&
        same(condition.args[0], isNull(soFar));
      if (!isFirstOrBetter || !isOp(value, "some")) return null;
      return this.extremeIn(condition.args[1], value.args[0], op("unwrap", INT, soFar));
    }
    if (condition.kind !== "op" || !["lt", "le", "gt", "ge"].includes(condition.op)) return null;
    const [less, more] = condition.op[0] === "l" ? condition.args : condition.args.toReversed();
    if (this.loop.dependences.isLoopCarried(value)) return null;
    if (same(less, soFar) && same(more, value)) return "max";
    return same(more, soFar) && same(less, value) ? "min" : null;
  }
}

/** All operands of the contribution, as one set. */
function gathered({ element, domain }: SetLoop, { when, operand, isSingle }: Contribution): Expr {
  const selected = isLiteral(when, true) ? domain : bind("filter", element, domain, when);
  return isSingle
    ? imageOf(element, selected, operand)
    : bind("flatMap", element, selected, operand);
}

function extremeOf(reduction: "max" | "min", soFar: Expr, candidates: Expr): Expr {
  const best = (set: Expr, other: Expr): Expr =>
    op(reduction, other.type, op("insert", setType(other.type), set, other));
  if (soFar.type.kind !== "option") return best(candidates, soFar);
  const type = soFar.type.of;
  return share(candidates, "candidates", (set) => {
    const found = best(set, op("orElse", type, soFar, op(reduction, type, set)));
    return ifThen(op("isEmpty", BOOL, set), soFar, op("some", soFar.type, found));
  });
}

/** `soFar`, combined with what all iterations contribute. */
function applied(loop: SetLoop, soFar: Expr, one: Contribution): Expr {
  const { reduction, when, operand } = one;
  const { element, domain } = loop;
  switch (reduction) {
    case "add":
    case "sub":
      return op(
        reduction,
        soFar.type,
        soFar,
        bind("sum", element, domain, ifThen(when, operand, int(0))),
      );
    case "max":
    case "min":
      return extremeOf(reduction, soFar, gathered(loop, one));
    case "or":
      return or(soFar, anyIteration(loop, and(when, operand)));
    case "and":
      return and(soFar, bind("all", element, domain, or(not(when), operand)));
    case "union":
    case "difference":
      return op(reduction, soFar.type, soFar, gathered(loop, one));
    case "set":
    case "fail":
      return ifThen(anyIteration(loop, when), operand, soFar);
  }
}

/** Setting a flag is the same as `||=` or `&&=`. */
function normalised(one: Contribution): Contribution {
  if (one.reduction !== "set" || one.operand.kind !== "literal" || one.operand.type.kind !== "bool")
    return one;
  return { ...one, reduction: one.operand.value ? "or" : "and" };
}

/** The value after the loop, given the value `next` after one iteration that starts from `old`. */
export function asReduction(loop: SetLoop, old: Expr, next: Expr): Expr {
  const all = new Reductions(loop, old).contributions(next, bool(true)).map(normalised);
  const [failures, proper] = partition(all, ({ reduction }) => reduction === "fail");
  const kinds = new Set(proper.map(({ reduction }) => (reduction === "sub" ? "add" : reduction)));
  const isOneValue = proper.every(
    ({ reduction, operand }) =>
      reduction !== "set" ||
      (same(operand, proper[0].operand) && !reads(operand).has(loop.element)),
  );
  if (kinds.size > 1 || !isOneValue) throw new OrderMatters();
  return [...proper, ...failures].reduce((soFar, one) => applied(loop, soFar, one), old);
}
