/**
 * The condition under which code reaches none of some `throw` statements. Any other failure, such as
 * a missing key, is not caught: the condition fails there as the code does.
 */
import type { ts } from "ts-morph";
import { memoised } from "../../../../support/maps.js";
import { Conditions } from "../../../analysis/definedness.js";
import { bool, isTrue, ite, item, op, tupleOf, use, withLet } from "../../../ir/build.js";
import { withoutChecks } from "../../../ir/checks.js";
import type { Expr, ExprOf, Variable } from "../../../ir/expr.js";
import type { FunctionDef } from "../../../ir/model.js";
import { BOOL } from "../../../ir/types.js";
import { children } from "../../../ir/walk.js";
import { refuse } from "../../source/refusals.js";
import { mayThrow } from "./may-throw.js";
import { trueAfter } from "./slicer.js";

/** The table of definitions, as far as it is needed here. */
export interface Functions {
  readonly functions: ReadonlyMap<string, FunctionDef>;
  added(
    name: string,
    at: ts.Node,
    parameters: readonly Variable[],
    returns: typeof BOOL,
    body: () => Expr,
    key: string,
  ): (args: readonly Expr[]) => Expr;
}

const evaluated = (expr: Expr): Expr => trueAfter([expr].filter(mayThrow));

export class Catching extends Conditions {
  /** `messages` are those of the throws to catch. */
  constructor(
    private readonly messages: ReadonlySet<string>,
    private readonly table: Functions,
    private readonly at: ts.Node,
  ) {
    super();
  }

  override of(expr: Expr): Expr {
    if (!this.throwsIn(expr)) return evaluated(expr);
    // Not the literal, which a conjunction would fold to, losing the checks before it.
    if (expr.kind === "fail") return op("not", BOOL, bool(true));
    const mayStopEarly =
      expr.kind === "bind" &&
      (expr.binder === "any" || (expr.binder === "all" && !isAlwaysTrue(expr.body)));
    if (mayStopEarly && this.throwsIn(expr.body)) this.refuse("a search that may stop early");
    return super.of(expr);
  }

  protected override required(expr: Expr, precondition: Expr): Expr {
    return isTrue(precondition) ? precondition : evaluated(expr);
  }

  protected ofCallee(callee: string, args: readonly Expr[]): Expr {
    const definition = this.table.functions.get(callee);
    if (!definition || definition.recursive)
      return this.refuse("a recursion, a while loop or a generator");
    const { name, parameters, body } = definition;
    const key = JSON.stringify([callee, ...[...this.messages].sort()]);
    const condition = (): Expr => this.of(body);
    return this.table.added(`${name}Succeeds`, this.at, parameters, BOOL, condition, key)(args);
  }

  /** Folds a flag along with the accumulator, and evaluates no body that would throw. */
  protected override ofFold(fold: ExprOf<"fold">): Expr {
    const { accumulator, initial, body } = fold;
    const start = tupleOf([initial, bool(true)]);
    const soFar: Variable = { name: "soFar", type: start.type };
    const next = ite(
      this.of(body),
      tupleOf([body, bool(true)]),
      tupleOf([use(accumulator), bool(false)]),
    );
    const step = ite(
      item(use(soFar), 1),
      withLet(accumulator, item(use(soFar), 0), next),
      use(soFar),
    );
    return item({ ...fold, accumulator: soFar, type: start.type, initial: start, body: step }, 1);
  }

  private readonly throwsIn = memoised((expr: Expr): boolean => this.reaches(expr, new Set()));

  /** A callee with no definition, such as a generator, counts as one that throws. */
  private reaches(expr: Expr, seen: Set<string>): boolean {
    if (expr.kind === "fail") return this.messages.has(expr.message);
    if (children(expr).some((child) => this.reaches(child, seen))) return true;
    if (expr.kind !== "call" || seen.has(expr.callee)) return false;
    const body = this.table.functions.get(expr.callee)?.body;
    return !body || this.reaches(body, seen.add(expr.callee));
  }

  private refuse(place: string): never {
    return refuse(
      this.at,
      "unsupported",
      `a throw within ${place} cannot be caught`,
      "Test first for what would throw, or let the function return null in place of the throw.",
    );
  }
}

function isAlwaysTrue(expr: Expr): boolean {
  const value = withoutChecks(expr);
  if (value.kind === "let") return isAlwaysTrue(value.body);
  return value.kind === "if" ? [value.then, value.else].every(isAlwaysTrue) : isTrue(value);
}
