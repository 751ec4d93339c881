/** A value to which each pass adds in a way that commutes: a sum, a maximum, a union, a flag. */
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
import type { Expr, ExprOf, Variable } from "../../../ir/expr.js";
import { BOOL, INT, setType } from "../../../ir/types.js";
import { isUseOf, same } from "../simplify.js";
import { reads } from "../variables.js";
import { OrderMatters } from "./unfold.js";
import type { Writes } from "./dependences.js";

export interface Loop {
  readonly element: Variable;
  /** A set. */
  readonly domain: Expr;
  readonly writes: Writes;
  /** Whether the passes have an order, by which an earlier one may guard a later one. */
  readonly isOrdered: boolean;
}

type Way = "add" | "sub" | "max" | "min" | "or" | "and" | "union" | "difference" | "set" | "fail";

/** In the passes where `when` holds, `operand` is combined with the value so far. */
interface Contribution {
  readonly way: Way;
  readonly when: Expr;
  readonly operand: Expr;
  /** Whether the operand is one element, where the way takes a set. */
  readonly isSingle?: boolean;
}

const WAYS: Partial<Record<string, readonly [Way, isSingle?: boolean]>> = {
  ...{
    add: ["add"],
    sub: ["sub"],
    greatest: ["max", true],
    least: ["min", true],
    or: ["or"],
    and: ["and"],
  },
  ...{
    insert: ["union", true],
    union: ["union"],
    remove: ["difference", true],
    difference: ["difference"],
  },
};
const ONE_SIDED = ["sub", "insert", "remove", "difference"];

export const anyPass = ({ element, domain }: Loop, when: Expr): Expr =>
  isLiteral(when, true) ? not(op("isEmpty", BOOL, domain)) : bind("any", element, domain, when);

class Accumulation {
  constructor(
    private readonly loop: Loop,
    private readonly old: Expr,
  ) {}

  contributions(next: Expr, when: Expr): Contribution[] {
    if (same(next, this.old)) return [];
    if (next.kind === "fail") return [{ way: "fail", when, operand: next }];
    if (next.kind === "if") return this.ofBranches(next, when);
    if (!this.loop.writes.affects(next)) return [{ way: "set", when, operand: next }];
    if (next.kind !== "op") throw new OrderMatters();
    const [first] = next.args;
    if ((next.op === "max" || next.op === "min") && isOp(first, "insert"))
      return this.onTop(first.args[1], { way: next.op, when, operand: first.args[0] });
    const [way, isSingle] = WAYS[next.op] ?? [];
    const place = ONE_SIDED.includes(next.op)
      ? 0
      : next.args.findIndex((arg) => this.loop.writes.affects(arg));
    if (!way || (this.loop.isOrdered && (way === "or" || way === "and"))) throw new OrderMatters();
    const others = next.args.toSpliced(place, 1);
    const operand = way === "or" ? or(...others) : way === "and" ? and(...others) : others[0];
    return this.onTop(next.args[place], { way, when, operand, isSingle });
  }

  private onTop(soFar: Expr, last: Contribution): Contribution[] {
    if (this.loop.writes.affects(last.operand)) throw new OrderMatters();
    return [...this.contributions(soFar, last.when), last];
  }

  private ofBranches(next: ExprOf<"if">, when: Expr): Contribution[] {
    const { condition, then, else: otherwise } = next;
    if (!this.loop.writes.affects(condition))
      return [
        ...this.contributions(then, and(when, condition)),
        ...this.contributions(otherwise, and(when, not(condition))),
      ];
    if (isOp(condition, "and") && !this.loop.writes.affects(condition.args[0])) {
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
      way: extreme.way,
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
  ): { way: Way; operand: Expr; soFar: Expr } | null {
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
    if (this.loop.writes.affects(value)) return null;
    if (same(less, soFar) && same(more, value)) return { way: "max", operand: value, soFar };
    return same(more, soFar) && same(less, value) ? { way: "min", operand: value, soFar } : null;
  }

  /** All operands of the contribution, as one set. */
  private gathered({ when, operand, isSingle }: Contribution): Expr {
    const { element, domain } = this.loop;
    const passes = isLiteral(when, true) ? domain : bind("filter", element, domain, when);
    if (!isSingle) return bind("flatMap", element, passes, operand);
    return isUseOf(element, operand) ? passes : bind("map", element, passes, operand);
  }

  private extremeOf(way: "max" | "min", soFar: Expr, candidates: Expr): Expr {
    const best = (set: Expr, other: Expr): Expr =>
      op(way, INT, op("insert", setType(INT), set, other));
    if (soFar.type.kind !== "option") return best(candidates, soFar);
    return share(candidates, "candidates", (set) =>
      ifThen(
        op("isEmpty", BOOL, set),
        soFar,
        op("some", soFar.type, best(set, op("orElse", INT, soFar, op(way, INT, set)))),
      ),
    );
  }

  applied(soFar: Expr, one: Contribution): Expr {
    const { way, when, operand } = one;
    const { element, domain } = this.loop;
    switch (way) {
      case "add":
      case "sub":
        return op(way, INT, soFar, bind("sum", element, domain, ifThen(when, operand, int(0))));
      case "max":
      case "min":
        return this.extremeOf(way, soFar, this.gathered(one));
      case "or":
        return or(soFar, anyPass(this.loop, and(when, operand)));
      case "and":
        return and(soFar, bind("all", element, domain, or(not(when), operand)));
      case "union":
      case "difference":
        return op(way, soFar.type, soFar, this.gathered(one));
      default:
        return ifThen(anyPass(this.loop, when), operand, soFar);
    }
  }
}

/** Setting a flag is the same as `||=` or `&&=`. */
function normalised(one: Contribution): Contribution {
  if (one.way !== "set" || one.operand.kind !== "literal" || one.operand.type.kind !== "bool")
    return one;
  return { ...one, way: one.operand.value ? "or" : "and" };
}

/** The value after all passes, given the value `next` after one that starts from `old`. */
export function accumulated(loop: Loop, old: Expr, next: Expr): Expr {
  const accumulation = new Accumulation(loop, old);
  const all = accumulation.contributions(next, bool(true)).map(normalised);
  const proper = all.filter(({ way }) => way !== "fail");
  const kinds = new Set(proper.map(({ way }) => (way === "sub" ? "add" : way)));
  const isOneValue = proper.every(
    ({ way, operand }) =>
      way !== "set" || (same(operand, proper[0].operand) && !reads(operand).has(loop.element)),
  );
  if (kinds.size > 1 || !isOneValue) throw new OrderMatters();
  return [...proper, ...all.filter(({ way }) => way === "fail")].reduce(
    (soFar, one) => accumulation.applied(soFar, one),
    old,
  );
}
