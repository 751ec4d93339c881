/**
 * Program slicing for throws. Each partial operation needs a condition, and is reached under another.
 * Given what some terms evaluate anyway, this finds what else must be evaluated so that they throw
 * wherever a further term does. In doubt it keeps an operation, which costs only time.
 */
import { at, bind, bool, fail, isNull, op, use, withLets } from "../../../ir/build.js";
import { afterChecks, isCheck } from "../../../ir/checks.js";
import type { Expr, ExprOf, Variable } from "../../../ir/expr.js";
import type { FunctionDef } from "../../../ir/model.js";
import { BOOL } from "../../../ir/types.js";
import { children, mapChildren } from "../../../ir/walk.js";
import { simplified } from "../simplify.js";
import { reads } from "../variables.js";
import { Conditions } from "./path-conditions.js";
import { ALWAYS, type Formula, NEVER } from "./bdd.js";
import { mayThrow, requirementOf } from "./may-throw.js";

export type Call = ExprOf<"call">;

export interface Callees {
  /** Null if the call surely ends with a value. Calls that throw alike give the same. */
  throwsAs(call: Call): Call | null;
}

export interface Reading extends Callees {
  /** For terms that name things in two ways: the one name of a free variable, and of a callee. */
  origin?(variable: Variable): Variable;
  calleeOf?(name: string): string;
  /** The definition that is read in the place of a call. */
  definition?(call: Call): FunctionDef | undefined;
}

/** What the variables stand for at a place, and how many loops are around it. */
class Frame {
  readonly terms = new Map<Expr, Expr>();

  constructor(
    readonly depth = 0,
    private readonly bound?: readonly [Variable, Expr, Frame],
  ) {}

  with(variable: Variable, term: Expr, depth = this.depth): Frame {
    return new Frame(depth, [variable, term, this]);
  }

  lookUp(variable: Variable): Expr | undefined {
    for (let { bound } = this as Frame; bound; { bound } = bound[2])
      if (bound[0] === variable) return bound[1];
    return undefined;
  }
}

interface Pass {
  /** Whether to keep an operation that is reached where `path` holds, and throws unless `need` does. */
  keeps(need: Formula, path: Formula): boolean;
  /** Whether a `let` is evaluated only if its variable is used. */
  readonly isLazy?: boolean;
}

/** True, unless one of the checks throws. */
export const passing = (checks: readonly Expr[]): Expr => afterChecks(checks, bool(true));

const branching = (condition: Expr, then: Expr[], otherwise: Expr[]): Expr[] =>
  then.length + otherwise.length > 0
    ? [{ kind: "if", condition, then: passing(then), else: passing(otherwise), type: BOOL }]
    : [];

/** For each condition that some operation needs, where one is reached. */
type Evaluated = Map<Formula, Formula>;

export class Slicer {
  private readonly logic = new Conditions();
  private readonly top = new Frame();
  private readonly evaluated: Evaluated = new Map();
  /** The fold that each accumulator belongs to. */
  private readonly folds = new Map<Variable, Expr>();
  private given = ALWAYS;

  /** Each method may throw TooComplex. */
  constructor(private readonly reading: Reading) {}

  assume(condition: Expr): void {
    this.given = this.logic.and(this.given, this.holds(condition, this.top));
  }

  /** Notes that `expr` is evaluated anyway. */
  note(expr: Expr): void {
    this.noteIn(this.evaluated, expr, false);
  }

  /** The checks that throw wherever `expr` does, as far as what is noted does not. */
  slice(expr: Expr): Expr[] {
    return this.walk(expr, this.top, this.given, {
      keeps: (need, path) => this.isNew(need, path),
    });
  }

  /**
   * As `slice`, but without the operations that depend on a term which `varies`. Null unless the
   * values of `results` need each of those.
   */
  steadySlice(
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
    const keeps = (need: Formula, path: Formula): boolean => (
      this.add(evaluated, need, path),
      false
    );
    this.walk(expr, this.top, ALWAYS, { keeps, isLazy });
  }

  private add(evaluated: Evaluated, need: Formula, path: Formula): void {
    evaluated.set(need, this.logic.or(evaluated.get(need) ?? NEVER, path));
  }

  private isCovered(evaluated: Evaluated, need: Formula, path: Formula): boolean {
    const { logic } = this;
    const excuses = [need, evaluated.get(need), evaluated.get(NEVER)];
    return logic.and(path, ...excuses.map((one) => logic.not(one ?? NEVER))) === NEVER;
  }

  private isNew(need: Formula, path: Formula): boolean {
    if (this.isCovered(this.evaluated, need, path)) return false;
    this.add(this.evaluated, need, path);
    return true;
  }

  private holds(condition: Expr, frame: Frame): Formula {
    return this.logic.holds(this.term(condition, frame));
  }

  /** The value of `expr` wherever it has one, written without `let`s and casts. */
  private term(expr: Expr, frame: Frame): Expr {
    const term = frame.terms.get(expr) ?? this.newTerm(expr, frame);
    frame.terms.set(expr, term);
    // Numbered on the way up, a long chain of definitions takes no deep recursion.
    this.logic.numbering.of(term);
    return term;
  }

  private newTerm(expr: Expr, frame: Frame): Expr {
    const { reading } = this;
    if (expr.kind === "variable")
      return frame.lookUp(expr.variable) ?? use(reading.origin?.(expr.variable) ?? expr.variable);
    if (expr.kind === "cast") return this.term(expr.value, frame);
    if (expr.kind === "let") return this.term(expr.body, this.within(expr, frame));
    if (expr.kind === "bind" || expr.kind === "fold") {
      const variable = { ...expr.variable };
      const domain = this.term(expr.domain, frame);
      const inner = frame.with(expr.variable, use(variable));
      if (expr.kind === "bind")
        return { ...expr, variable, domain, body: this.term(expr.body, inner) };
      const accumulator = { ...expr.accumulator };
      const body = this.term(expr.body, inner.with(expr.accumulator, use(accumulator)));
      const initial = this.term(expr.initial, frame);
      return { ...expr, variable, accumulator, domain, initial, body };
    }
    const inlined = expr.kind === "call" && this.inlined(expr, frame);
    if (inlined) return this.term(inlined, frame);
    const term = mapChildren(expr, (child) => this.term(child, frame));
    if (term.kind === "call")
      return { ...term, callee: reading.calleeOf?.(term.callee) ?? term.callee };
    if (term.kind !== "if") return simplified(term);
    const { numbering } = this.logic;
    return numbering.of(term.then) === numbering.of(term.else) ? term.then : term;
  }

  private within({ variable, value }: ExprOf<"let">, frame: Frame): Frame {
    return isCheck(variable) ? frame : frame.with(variable, this.term(value, frame));
  }

  private inlined(call: Call, frame: Frame): Expr | undefined {
    const definition = this.reading.definition?.({
      ...call,
      args: call.args.map((arg) => this.term(arg, frame)),
    });
    const lets = definition?.parameters.map((variable, i) => ({ variable, value: call.args[i] }));
    return definition && withLets(lets ?? [], definition.body);
  }

  /** What must be evaluated of `expr`, which is reached where `path` holds. */
  private walk(expr: Expr, frame: Frame, path: Formula, pass: Pass): Expr[] {
    if (path === NEVER || !mayThrow(expr)) return [];
    const { logic } = this;
    const eager = (part: Expr): Expr[] => this.walk(part, frame, path, pass);
    const branches = (condition: Expr, then: Expr | null, otherwise: Expr | null): Expr[] => {
      const holds = this.holds(condition, frame);
      const given = (side: Expr | null, test: Formula): Expr[] =>
        side ? this.walk(side, frame, logic.and(path, test), pass) : [];
      return branching(condition, given(then, holds), given(otherwise, logic.not(holds)));
    };
    if (expr.kind === "if")
      return [...eager(expr.condition), ...branches(expr.condition, expr.then, expr.else)];
    if (expr.kind === "let") {
      const isUsed = (inner: Expr): boolean => reads(inner).has(expr.variable);
      const own = pass.isLazy && !isUsed(expr.body) ? [] : eager(expr.value);
      const rest = this.walk(expr.body, this.within(expr, frame), path, pass);
      return rest.some(isUsed) ? [withLets([expr], passing(rest))] : [...own, ...rest];
    }
    if (expr.kind === "bind" || expr.kind === "fold") return this.walkLoop(expr, frame, path, pass);
    const inlined = expr.kind === "call" && this.inlined(expr, frame);
    if (inlined) return eager(inlined);
    if (expr.kind === "op") {
      const [first, second, ...more] = expr.args;
      const later = more.length > 0 ? op(expr.op, expr.type, second, ...more) : second;
      if (expr.op === "and") return [...eager(first), ...branches(first, later, null)];
      if (expr.op === "or") return [...eager(first), ...branches(first, null, later)];
      if (expr.op === "orElse") return [...eager(first), ...branches(isNull(first), second, null)];
      // A look-up throws in the same places, and builds no array.
      if (expr.op === "replace") return [at(first, second), ...more].flatMap(eager);
    }
    const parts = children(expr).flatMap(eager);
    const need = this.needOf(expr, frame);
    if (need === ALWAYS || !pass.keeps(need, path)) return parts;
    return [expr.kind === "fail" ? { ...fail(expr.message, BOOL), span: expr.span } : expr];
  }

  /** Where `expr` has a value, if its children have. */
  private needOf(expr: Expr, frame: Frame): Formula {
    const { logic } = this;
    const passes = (test: Expr): Formula => logic.fact(`passes ${logic.numbering.of(test)}`, test);
    switch (expr.kind) {
      case "fail":
        return NEVER;
      case "op":
        return this.holds(requirementOf(expr), frame);
      case "cast":
        return passes({ ...expr, value: this.term(expr.value, frame) });
      case "call": {
        const call = this.reading.throwsAs(this.term(expr, frame) as Call);
        return call ? passes(call) : ALWAYS;
      }
      default:
        return ALWAYS;
    }
  }

  /**
   * One unknown element stands for all. Loops at one depth share it: if one throws for some element,
   * it is enough that another does for the same.
   */
  private walkLoop(loop: ExprOf<"bind" | "fold">, frame: Frame, path: Formula, pass: Pass): Expr[] {
    const { logic } = this;
    const { numbering } = logic;
    const { variable, domain, body } = loop;
    const own = children(loop)
      .slice(0, -1)
      .flatMap((part) => this.walk(part, frame, path, pass));
    if (!mayThrow(body)) return own;
    const { depth } = frame;
    const elements = this.term(domain, frame);
    const element = use(numbering.label({ ...variable }, `element ${depth}`));
    let inner = frame.with(variable, element, depth + 1);
    let reached = logic.and(path, logic.has(elements, element));
    let isWhole = loop.kind === "fold";
    if (loop.kind === "fold") {
      const whole = this.term(loop, frame);
      const label = `before element ${depth} of ${numbering.of(whole)}`;
      const accumulator = numbering.label({ ...loop.accumulator }, label);
      this.folds.set(accumulator, whole);
      inner = inner.with(loop.accumulator, use(accumulator));
    } else if (loop.binder === "any" || loop.binder === "all") {
      const holds = this.holds(body, inner);
      const stops = loop.binder === "any" ? holds : logic.not(holds);
      const key = `no ${stops} before element ${depth} of ${numbering.of(elements)}`;
      isWhole = stops !== NEVER;
      if (isWhole) reached = logic.and(reached, logic.fact(key, this.term(loop, frame)));
    }
    const checks = this.walk(body, inner, reached, pass);
    if (checks.length === 0) return own;
    return isWhole ? [loop] : [bind("all", variable, domain, passing(checks))];
  }
}
