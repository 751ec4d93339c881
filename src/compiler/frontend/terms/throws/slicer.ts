/**
 * Program slicing with respect to throws. Each partial operation has a precondition, and is reached
 * under a path condition. Given terms that are evaluated anyway, the slicer finds the operations of
 * another term whose failures they do not already cover. When unsure it keeps an operation, which
 * is sound and costs only time.
 */
import { getOrInsert } from "../../../../support/maps.js";
import { at, bind, bool, fail, ite, use, withLets } from "../../../ir/build.js";
import { afterChecks, isCheck } from "../../../ir/checks.js";
import type { Expr, ExprOf, Variable } from "../../../ir/expr.js";
import { shortCircuitOf } from "../../../ir/operations.js";
import type { FunctionDef } from "../../../ir/model.js";
import { BOOL } from "../../../ir/types.js";
import { children, mapChildren } from "../../../ir/walk.js";
import { simplified } from "../../../simplifier/peephole.js";
import { reads, rebound } from "../variables.js";
import { PathConditions } from "./path-conditions.js";
import { FALSE, type Formula, TRUE } from "./bdd.js";
import { mayThrow, requirementOf } from "./may-throw.js";

export type CallExpr = ExprOf<"call">;

export interface Callees {
  /** Null if the call is total. Calls that throw for the same arguments map to the same call. */
  throwsAs(call: CallExpr): CallExpr | null;
}

export interface SlicingContext extends Callees {
  /** Canonical free variables and callees, to compare terms from before and after renaming. */
  origin?(variable: Variable): Variable;
  calleeOf?(name: string): string;
  /** The definition to inline for a call, if any. */
  definition?(call: CallExpr): FunctionDef | undefined;
}

/** The terms that variables are bound to, and the depth of enclosing loops. */
class Environment {
  readonly terms = new Map<Expr, Expr>();

  constructor(
    readonly depth = 0,
    private readonly bound?: readonly [Variable, Expr, Environment],
  ) {}

  with(variable: Variable, term: Expr, depth = this.depth): Environment {
    return new Environment(depth, [variable, term, this]);
  }

  lookUp(variable: Variable): Expr | undefined {
    for (let { bound } = this as Environment; bound; { bound } = bound[2])
      if (bound[0] === variable) return bound[1];
    return undefined;
  }
}

interface Policy {
  /** Whether to keep an operation with precondition `need` and path condition `path`. */
  keeps(need: Formula, path: Formula): boolean;
  /** Whether a `let` is evaluated only if its variable is used. */
  readonly isLazy?: boolean;
}

/** True, unless one of the checks throws. */
export const trueAfter = (checks: readonly Expr[]): Expr => afterChecks(checks, bool(true));

const branching = (condition: Expr, then: Expr[], otherwise: Expr[]): Expr[] =>
  then.length + otherwise.length > 0 ? [ite(condition, trueAfter(then), trueAfter(otherwise))] : [];

/** For each precondition, the path condition under which an operation that needs it is reached. */
type Evaluated = Map<Formula, Formula>;

export class Slicer {
  private readonly logic = new PathConditions();
  private readonly top = new Environment();
  private readonly evaluated: Evaluated = new Map();
  /** The fold that each accumulator belongs to. */
  private readonly folds = new Map<Variable, Expr>();
  private given = TRUE;

  /** Each method may throw TooComplex. */
  constructor(private readonly context: SlicingContext) {}

  assume(condition: Expr): void {
    this.given = this.logic.and(this.given, this.formulaOf(condition, this.top));
  }

  /** Notes that `expr` is evaluated anyway. */
  note(expr: Expr): void {
    this.noteIn(this.evaluated, expr, false);
  }

  /** The checks that cover the throws of `expr` which the noted terms do not. */
  slice(expr: Expr): Expr[] {
    return this.walk(expr, this.top, this.given, { keeps: (need, path) => this.isNew(need, path) });
  }

  /**
   * As `slice`, but omits the operations that depend on a term which `varies`. Null unless
   * computing `results` performs each of those anyway.
   */
  invariantSlice(
    expr: Expr,
    varies: (term: Expr) => boolean,
    results: readonly Expr[],
  ): Expr[] | null {
    const needed: Evaluated = new Map();
    for (const result of results) this.noteIn(needed, result, true);
    const withFolds = (term: Expr): Expr[] => [
      term,
      ...[...reads(term)].flatMap((one) => this.folds.get(one) ?? []).flatMap(withFolds),
    ];
    let isComplete = true;
    const keeps = (need: Formula, path: Formula): boolean => {
      if (this.isCovered(this.evaluated, need, path)) return false;
      if (!this.logic.termsIn(need, path).flatMap(withFolds).some(varies))
        return this.isNew(need, path);
      isComplete &&= this.isCovered(needed, need, path);
      return false;
    };
    const checks = this.walk(expr, this.top, this.given, { keeps });
    return isComplete ? checks : null;
  }

  private noteIn(evaluated: Evaluated, expr: Expr, isLazy: boolean): void {
    const keeps = (need: Formula, path: Formula): boolean => {
      this.add(evaluated, need, path);
      return false;
    };
    this.walk(expr, this.top, TRUE, { keeps, isLazy });
  }

  private add(evaluated: Evaluated, need: Formula, path: Formula): void {
    evaluated.set(need, this.logic.or(evaluated.get(need) ?? FALSE, path));
  }

  private isCovered(evaluated: Evaluated, need: Formula, path: Formula): boolean {
    const { logic } = this;
    const excuses = [need, evaluated.get(need), evaluated.get(FALSE)];
    return logic.and(path, ...excuses.map((one) => logic.not(one ?? FALSE))) === FALSE;
  }

  private isNew(need: Formula, path: Formula): boolean {
    if (this.isCovered(this.evaluated, need, path)) return false;
    this.add(this.evaluated, need, path);
    return true;
  }

  private formulaOf(condition: Expr, env: Environment): Formula {
    return this.logic.formulaOf(this.term(condition, env));
  }

  /** `expr` without `let`s and casts. It has the same value wherever `expr` is defined. */
  private term(expr: Expr, env: Environment): Expr {
    const term = getOrInsert(env.terms, expr, () => this.newTerm(expr, env));
    // Numbering bottom-up keeps the recursion shallow on a long chain of definitions.
    this.logic.numbering.of(term);
    return term;
  }

  private newTerm(expr: Expr, env: Environment): Expr {
    const { context } = this;
    if (expr.kind === "variable")
      return env.lookUp(expr.variable) ?? use(context.origin?.(expr.variable) ?? expr.variable);
    if (expr.kind === "cast") return this.term(expr.value, env);
    if (expr.kind === "let") return this.term(expr.body, this.within(expr, env));
    const outside = (part: Expr): Expr => this.term(part, env);
    if (expr.kind === "bind" || expr.kind === "fold")
      return rebound(expr, outside, (body, renamed) => {
        const inner = renamed.reduce((outer, pair) => outer.with(...pair), env);
        return this.term(body, inner);
      });
    const inlined = expr.kind === "call" && this.inlined(expr, env);
    if (inlined) return this.term(inlined, env);
    const term = mapChildren(expr, outside);
    if (term.kind === "call")
      return { ...term, callee: context.calleeOf?.(term.callee) ?? term.callee };
    if (term.kind !== "if") return simplified(term);
    const { numbering } = this.logic;
    return numbering.of(term.then) === numbering.of(term.else) ? term.then : term;
  }

  private within({ variable, value }: ExprOf<"let">, env: Environment): Environment {
    return isCheck(variable) ? env : env.with(variable, this.term(value, env));
  }

  private inlined(call: CallExpr, env: Environment): Expr | undefined {
    if (!this.context.definition) return undefined;
    const args = call.args.map((arg) => this.term(arg, env));
    const definition = this.context.definition({ ...call, args });
    const lets = definition?.parameters.map((variable, i) => ({ variable, value: call.args[i] }));
    return definition && withLets(lets ?? [], definition.body);
  }

  /** The parts of `expr` that must be evaluated, given the path condition `path`. */
  private walk(expr: Expr, env: Environment, path: Formula, policy: Policy): Expr[] {
    if (path === FALSE || !mayThrow(expr)) return [];
    const { logic } = this;
    const eager = (part: Expr): Expr[] => this.walk(part, env, path, policy);
    const branches = (condition: Expr, then: Expr | null, otherwise: Expr | null): Expr[] => {
      const holds = this.formulaOf(condition, env);
      const given = (side: Expr | null, test: Formula): Expr[] =>
        side ? this.walk(side, env, logic.and(path, test), policy) : [];
      return branching(condition, given(then, holds), given(otherwise, logic.not(holds)));
    };
    if (expr.kind === "if")
      return [...eager(expr.condition), ...branches(expr.condition, expr.then, expr.else)];
    if (expr.kind === "let") {
      const isUsed = (inner: Expr): boolean => reads(inner).has(expr.variable);
      const own = policy.isLazy && !isUsed(expr.body) ? [] : eager(expr.value);
      const rest = this.walk(expr.body, this.within(expr, env), path, policy);
      return rest.some(isUsed) ? [withLets([expr], trueAfter(rest))] : [...own, ...rest];
    }
    if (expr.kind === "bind" || expr.kind === "fold") return this.walkLoop(expr, env, path, policy);
    const inlined = expr.kind === "call" && this.inlined(expr, env);
    if (inlined) return eager(inlined);
    if (expr.kind === "op") {
      const lazy = shortCircuitOf(expr);
      if (lazy) {
        const { first, test, when, rest } = lazy;
        return [...eager(first), ...branches(test, when ? rest : null, when ? null : rest)];
      }
      const [first, second, ...more] = expr.args;
      // Check a read instead: it throws for the same indices, and builds no array.
      if (expr.op === "replace") return [at(first, second), ...more].flatMap(eager);
    }
    const parts = children(expr).flatMap(eager);
    const need = this.needOf(expr, env);
    if (need === TRUE || !policy.keeps(need, path)) return parts;
    return [expr.kind === "fail" ? { ...fail(expr.message, BOOL), span: expr.span } : expr];
  }

  /** The precondition of `expr` itself, given that its children are defined. */
  private needOf(expr: Expr, env: Environment): Formula {
    const { logic } = this;
    const passes = (test: Expr): Formula => logic.fact(`passes ${logic.numbering.of(test)}`, test);
    switch (expr.kind) {
      case "fail":
        return FALSE;
      case "op":
        return this.formulaOf(requirementOf(expr), env);
      case "cast":
        return passes({ ...expr, value: this.term(expr.value, env) });
      case "call": {
        const call = this.context.throwsAs(this.term(expr, env) as CallExpr);
        return call ? passes(call) : TRUE;
      }
      default:
        return TRUE;
    }
  }

  /**
   * A Skolem constant stands for the element, and loops at the same depth share it: a loop that
   * throws for some element is covered by another that throws for that element.
   */
  private walkLoop(
    loop: ExprOf<"bind" | "fold">,
    env: Environment,
    path: Formula,
    policy: Policy,
  ): Expr[] {
    const { logic } = this;
    const { numbering } = logic;
    const { variable, domain, body } = loop;
    const own = children(loop)
      .slice(0, -1)
      .flatMap((part) => this.walk(part, env, path, policy));
    if (!mayThrow(body)) return own;
    const { depth } = env;
    const elements = this.term(domain, env);
    const element = use(numbering.label({ ...variable }, `element ${depth}`));
    let inner = env.with(variable, element, depth + 1);
    let reached = logic.and(path, logic.has(elements, element));
    let isWhole = loop.kind === "fold";
    if (loop.kind === "fold") {
      const whole = this.term(loop, env);
      const label = `before element ${depth} of ${numbering.of(whole)}`;
      const accumulator = numbering.label({ ...loop.accumulator }, label);
      this.folds.set(accumulator, whole);
      inner = inner.with(loop.accumulator, use(accumulator));
    } else if (loop.binder === "any" || loop.binder === "all") {
      const holds = this.formulaOf(body, inner);
      const stops = loop.binder === "any" ? holds : logic.not(holds);
      const key = `no ${stops} before element ${depth} of ${numbering.of(elements)}`;
      isWhole = stops !== FALSE;
      if (isWhole) reached = logic.and(reached, logic.fact(key, this.term(loop, env)));
    }
    const checks = this.walk(body, inner, reached, policy);
    if (checks.length === 0) return own;
    return isWhole ? [loop] : [bind("all", variable, domain, trueAfter(checks))];
  }
}
