/**
 * Reduction recognition: finds a value that each iteration updates with one commutative operator
 * (sum, maximum, union, and, or), and writes its final value.
 */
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
      return this.contributions(
        ifThen(first, ifThen(and(...rest), then, otherwise), otherwise),
        when,
      );
    }
    const extreme =
      this.extreme(condition, then, otherwise) ?? this.extreme(not(condition), otherwise, then);
    if (!extreme) throw new OrderMatters();
    return this.onTop(extreme.soFar, {
      reduction: extreme.reduction,
      when,
      operand: extreme.operand,
      isSingle: true,
    });
  }

  /** `if (x > best) best = x`, also after `best === null ||`. */
  private extreme(
    condition: Expr,
    value: Expr,
    soFar: Expr,
  ): { reduction: Reduction; operand: Expr; soFar: Expr } | null {
    if (soFar.type.kind === "option") {
      const isFirstOrBetter =
        isOp(condition, "or") &&
        condition.args.length === 2 &&
        same(condition.args[0], isNull(soFar));
      if (!isFirstOrBetter || !isOp(value, "some")) return null;
      const found = this.extreme(condition.args[1], value.args[0], op("unwrap", INT, soFar));
      return found && { ...found, soFar };
    }
    if (condition.kind !== "op" || !["lt", "le", "gt", "ge"].includes(condition.op)) return null;
    const [less, more] = condition.op[0] === "l" ? condition.args : condition.args.toReversed();
    if (this.loop.dependences.isLoopCarried(value)) return null;
    if (same(less, soFar) && same(more, value)) return { reduction: "max", operand: value, soFar };
    return same(more, soFar) && same(less, value)
      ? { reduction: "min", operand: value, soFar }
      : null;
  }

  /** All operands of the contribution, as one set. */
  private gathered({ when, operand, isSingle }: Contribution): Expr {
    const { element, domain } = this.loop;
    const selected = isLiteral(when, true) ? domain : bind("filter", element, domain, when);
    if (!isSingle) return bind("flatMap", element, selected, operand);
    return imageOf(element, selected, operand);
  }

  private extremeOf(reduction: "max" | "min", soFar: Expr, candidates: Expr): Expr {
    const best = (set: Expr, other: Expr): Expr =>
      op(reduction, INT, op("insert", setType(INT), set, other));
    if (soFar.type.kind !== "option") return best(candidates, soFar);
    return share(candidates, "candidates", (set) =>
      ifThen(
        op("isEmpty", BOOL, set),
        soFar,
        op("some", soFar.type, best(set, op("orElse", INT, soFar, op(reduction, INT, set)))),
      ),
    );
  }

  applied(soFar: Expr, one: Contribution): Expr {
    const { reduction, when, operand } = one;
    const { element, domain } = this.loop;
    switch (reduction) {
      case "add":
      case "sub":
        return op(
          reduction,
          INT,
          soFar,
          bind("sum", element, domain, ifThen(when, operand, int(0))),
        );
      case "max":
      case "min":
        return this.extremeOf(reduction, soFar, this.gathered(one));
      case "or":
        return or(soFar, anyIteration(this.loop, and(when, operand)));
      case "and":
        return and(soFar, bind("all", element, domain, or(not(when), operand)));
      case "union":
      case "difference":
        return op(reduction, soFar.type, soFar, this.gathered(one));
      default:
        return ifThen(anyIteration(this.loop, when), operand, soFar);
    }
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
  const reductions = new Reductions(loop, old);
  const all = reductions.contributions(next, bool(true)).map(normalised);
  const proper = all.filter(({ reduction }) => reduction !== "fail");
  const kinds = new Set(proper.map(({ reduction }) => (reduction === "sub" ? "add" : reduction)));
  const isOneValue = proper.every(
    ({ reduction, operand }) =>
      reduction !== "set" ||
      (same(operand, proper[0].operand) && !reads(operand).has(loop.element)),
  );
  if (kinds.size > 1 || !isOneValue) throw new OrderMatters();
  return [...proper, ...all.filter(({ reduction }) => reduction === "fail")].reduce(
    (soFar, one) => reductions.applied(soFar, one),
    old,
  );
}
