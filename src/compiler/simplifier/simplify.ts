/**
 * The simplifier that runs before the IR is printed as TLA+ or Isabelle. It does contextual
 * simplification: a test is replaced by its value where the path condition decides it. It also
 * folds constants, and recovers the implications that TypeScript has to write as `!a || b`.
 *
 * Operands keep their order, and none that may throw is dropped or newly evaluated. So the result
 * has the same value, and throws in the same cases.
 */
import { mapModel } from "../analysis/map-model.js";
import {
  and,
  bool,
  implies,
  isLiteral,
  isOp,
  isTrue,
  ite,
  not,
  op,
  operandsOf,
  or,
  use,
} from "../ir/build.js";
import { same } from "../ir/compare.js";
import { type Expr, type ExprOf, OPPOSITES, type Variable } from "../ir/expr.js";
import type { ModelIR } from "../ir/model.js";
import { preconditionOf } from "../ir/operations.js";
import { NO_STEPS, type StepsExpr, yieldsNothing } from "../ir/steps.js";
import { BOOL } from "../ir/types.js";
import { boundBy, children, freeVariables, mapChildren, mapSteps } from "../ir/walk.js";
import { simplified } from "./peephole.js";

/** The path condition: tests that have been evaluated, and are true. */
type Path = readonly Expr[];

function assuming(path: Path, test: Expr): Path {
  if (isOp(test, "and")) return test.args.reduce(assuming, path);
  if (isOp(test, "not") && isOp(test.args[0], "or"))
    return test.args[0].args.map(not).reduce(assuming, path);
  return [...path, test];
}

/** Drops the tests that mention `variables`, for use where those are bound again. */
const without = (path: Path, variables: readonly Variable[]): Path =>
  path.filter((test) => !variables.some((variable) => freeVariables(test).has(variable)));

/** The path condition in the body of a loop or quantifier. */
function within(path: Path, variable: Variable, domain: Expr): Path {
  const isMember = domain.type.kind === "set" && !freeVariables(domain).has(variable);
  return [
    ...without(path, [variable]),
    ...(isMember ? [op("has", BOOL, domain, use(variable))] : []),
  ];
}

function decided(test: Expr, path: Path): Expr {
  if (path.some((known) => same(known, test))) return bool(true);
  const opposite = not(test);
  return path.some((known) => same(known, opposite)) ? bool(false) : test;
}

/** The negation of `test`, with the same source span. */
const denied = (test: Expr): Expr => ({ ...not(test), span: test.span });
const isNegative = (test: Expr): boolean => isOp(test, "not") || isOp(test, "ne");
const isOrder = (test: Expr): boolean =>
  test.kind === "op" && test.op !== "eq" && test.op in OPPOSITES;

/** How many leading disjuncts to treat as negated premises: negations, and adjacent orderings. */
function premiseCount(disjuncts: readonly Expr[]): number {
  const count = disjuncts.findIndex(
    (one, i) => i === disjuncts.length - 1 || !(isNegative(one) || isOrder(one)),
  );
  return disjuncts.slice(0, count).some(isNegative) ? count : 0;
}

/** Whether the node itself is partial. Any call counts as one that may throw or never return. */
function mayFail(node: Expr): boolean {
  if (node.kind === "op") return !isTrue(preconditionOf(node));
  if (node.kind === "field") return node.base.type.kind === "union";
  return node.kind === "call" || node.kind === "cast" || node.kind === "fail";
}

const totals = new WeakMap<Expr, boolean>();

/** Whether `expr` surely has a value. */
function isTotal(expr: Expr): boolean {
  const total = totals.get(expr) ?? (!mayFail(expr) && children(expr).every(isTotal));
  totals.set(expr, total);
  return total;
}

class Simplifier {
  /** `mayDrop` says whether an operand that the result does not need may go unevaluated. */
  constructor(private readonly mayDrop: (operand: Expr) => boolean) {}

  expr(expr: Expr, path: Path): Expr {
    const result = this.rewritten(expr, path);
    // The span is kept so that TLC's errors can be mapped to the source.
    return {
      ...(result.type.kind === "bool" ? decided(result, path) : result),
      span: result.span ?? expr.span,
    };
  }

  steps(steps: StepsExpr, path: Path): StepsExpr {
    if (steps.kind === "if") return this.branches(steps, path);
    if (steps.kind === "each") {
      const domain = this.expr(steps.domain, path);
      return {
        ...steps,
        domain,
        body: this.steps(steps.body, within(path, steps.variable, domain)),
      };
    }
    const inner = steps.kind === "let" ? without(path, [steps.variable]) : path;
    return mapSteps(
      steps,
      (expr) => this.expr(expr, path),
      (child) => this.steps(child, inner),
    );
  }

  private branches(steps: StepsExpr & { kind: "if" }, path: Path): StepsExpr {
    const condition = this.expr(steps.condition, path);
    if (condition.kind === "literal")
      return this.steps(condition.value ? steps.then : steps.else, path);
    const then = this.steps(steps.then, assuming(path, condition));
    const otherwise = this.steps(steps.else, assuming(path, not(condition)));
    return yieldsNothing(then) && !yieldsNothing(otherwise)
      ? { ...steps, condition: denied(condition), then: otherwise, else: NO_STEPS }
      : { ...steps, condition, then, else: otherwise };
  }

  private rewritten(expr: Expr, path: Path): Expr {
    if (expr.kind === "if") return this.conditional(expr, path);
    if (expr.kind === "bind") return this.binder(expr, path);
    if (isOp(expr, "not")) return not(this.expr(expr.args[0], path));
    if (isOp(expr, "and")) return this.junction("and", operandsOf("and", expr), path);
    if (isOp(expr, "or")) return this.disjunction(operandsOf("or", expr), path);
    const last = children(expr).length - 1;
    const inner = "body" in expr ? without(path, boundBy(expr)) : path;
    let place = 0;
    const node = mapChildren(expr, (child) => this.expr(child, place++ === last ? inner : path));
    if (node.kind !== "let") return isTotal(node) ? simplified(node) : node;
    return this.mayDrop(node.value) && !freeVariables(node.body).has(node.variable)
      ? node.body
      : node;
  }

  private junction(name: "and" | "or", operands: readonly Expr[], path: Path): Expr {
    const kept: Expr[] = [];
    for (const operand of operands) {
      const result = this.expr(operand, path);
      kept.push(result);
      if (isLiteral(result, name === "or")) {
        if (kept.every(this.mayDrop)) return result;
        break;
      }
      path = assuming(path, name === "and" ? result : not(result));
    }
    return (name === "and" ? and : or)(...kept);
  }

  private disjunction(disjuncts: readonly Expr[], path: Path): Expr {
    const count = premiseCount(disjuncts);
    if (count === 0) return this.junction("or", disjuncts, path);
    const premise = this.junction("and", disjuncts.slice(0, count).map(denied), path);
    if (isLiteral(premise, false)) return bool(true);
    return this.implication(
      premise,
      this.junction("or", disjuncts.slice(count), assuming(path, premise)),
    );
  }

  /** Both operands are simplified already. */
  private implication(premise: Expr, conclusion: Expr): Expr {
    if (isTrue(premise) || (isTrue(conclusion) && this.mayDrop(premise))) return conclusion;
    if (isLiteral(conclusion, false)) return not(premise);
    return conclusion.kind === "if" && conclusion.isImplication
      ? implies(and(premise, conclusion.condition), conclusion.then)
      : implies(premise, conclusion);
  }

  private conditional(expr: ExprOf<"if">, path: Path): Expr {
    const condition = this.expr(expr.condition, path);
    if (condition.kind === "literal")
      return this.expr(condition.value ? expr.then : expr.else, path);
    const then = this.expr(expr.then, assuming(path, condition));
    const otherwise = this.expr(expr.else, assuming(path, not(condition)));
    if (isTrue(otherwise)) return this.implication(condition, then);
    if (isTrue(then)) return this.implication(denied(condition), otherwise);
    if (isLiteral(otherwise, false)) return and(condition, then);
    return isLiteral(then, false)
      ? and(denied(condition), otherwise)
      : ite(condition, then, otherwise);
  }

  private binder(expr: ExprOf<"bind">, path: Path): Expr {
    const { binder, variable } = expr;
    const domain = this.expr(expr.domain, path);
    const body = this.expr(expr.body, within(path, variable, domain));
    const isConstant = (binder === "all" || binder === "any") && isLiteral(body, binder === "all");
    return isConstant && this.mayDrop(domain) ? body : { ...expr, domain, body };
  }
}

const CODE = new Simplifier(isTotal);
const LOGIC = new Simplifier(() => true);

export const simplifyExpr = (expr: Expr): Expr => CODE.expr(expr, []);
export const simplifySteps = (steps: StepsExpr): StepsExpr => CODE.steps(steps, []);

/**
 * For a formula that is only reasoned about, in a logic where a partial operation has some unknown
 * value. The result is equivalent whatever that value is, but may evaluate less.
 */
export const simplifyFormula = (formula: Expr): Expr => LOGIC.expr(formula, []);

/** Recursive functions stay as they are: Isabelle reads from their `if`s which calls are made. */
export function simplifyModel(ir: ModelIR): ModelIR {
  const model = mapModel(ir, simplifyExpr, simplifySteps);
  return {
    ...model,
    functions: ir.functions.map((one, i) => (one.recursive ? one : model.functions[i])),
  };
}
