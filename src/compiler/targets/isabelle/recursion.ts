/** Translates a recursive function's body to the option monad, for `partial_function (option)`. */
import { getOrInsert } from "../../../support/maps.js";
import { bool, ite, op, use, withLet } from "../../ir/build.js";
import type { Expr, ExprOf, ShortCircuitOp } from "../../ir/expr.js";
import type { FunctionDef } from "../../ir/model.js";
import { isShortCircuit } from "../../ir/operations.js";
import { BOOL } from "../../ir/types.js";
import { children, mapChildren } from "../../ir/walk.js";
import { printAll, printExpr } from "./expr.js";
import type { Locals } from "./locals.js";
import { apply, conditional, type HolTerm, lambda, letIn } from "./term.js";

/** `None` stands for a call that never returns. */
export class Recursion {
  private readonly recursing = new WeakMap<Expr, boolean>();

  constructor(
    private readonly group: readonly FunctionDef[],
    /** The term of option type for a call of a member of the group. */
    private readonly call: (callee: string, args: HolTerm[]) => HolTerm,
  ) {}

  private recurses(expr: Expr): boolean {
    const isSelf = expr.kind === "call" && this.group.some(({ name }) => name === expr.callee);
    const inChild = (): boolean => children(expr).some((child) => this.recurses(child));
    return isSelf || getOrInsert(this.recursing, expr, inChild);
  }

  onlyTailCalls(expr: Expr): boolean {
    if (expr.kind === "if")
      return (
        !this.recurses(expr.condition) &&
        this.onlyTailCalls(expr.then) &&
        this.onlyTailCalls(expr.else)
      );
    if (expr.kind === "let") return !this.recurses(expr.value) && this.onlyTailCalls(expr.body);
    return !children(expr).some((child) => this.recurses(child));
  }

  /** Translates `expr` to a term of option type, whose type Isabelle can infer without context. */
  run(expr: Expr, locals: Locals): HolTerm {
    if (!this.recurses(expr)) return apply("Some", printExpr(expr, locals, false));
    switch (expr.kind) {
      case "if":
        return this.after(expr.condition, locals, (condition, inner) =>
          conditional(
            printExpr(condition, inner),
            this.run(expr.then, inner),
            this.run(expr.else, inner),
          ),
        );
      case "let": {
        const [name, inner] = locals.bind(expr.variable);
        const body = this.run(expr.body, inner);
        return this.recurses(expr.value)
          ? apply("Option.bind", this.run(expr.value, locals), lambda(name, body))
          : letIn(name, printExpr(expr.value, locals, false), body);
      }
      case "bind":
        return this.after(expr.domain, locals, (domain, inner) =>
          this.binding({ ...expr, domain }, inner),
        );
      case "fold":
        return this.after(expr.domain, locals, (domain, outer) =>
          this.after(expr.initial, outer, (initial, middle) => {
            const [variables, inner] = middle.bindAll([expr.accumulator, expr.variable]);
            const body = lambda(variables.join(" "), this.run(expr.body, inner));
            const rest = [initial, domain].map((part) => printExpr(part, middle, false));
            return apply("try_fold", body, ...rest);
          }),
        );
      case "op":
        return isShortCircuit(expr.op)
          ? this.run(asConditional(expr.op, expr), locals)
          : this.strict(expr, locals);
      default:
        return this.strict(expr, locals);
    }
  }

  /** Runs `expr` first; `rest` gets its value as an expression that does not recurse. */
  private after(
    expr: Expr,
    locals: Locals,
    rest: (value: Expr, locals: Locals) => HolTerm,
  ): HolTerm {
    if (!this.recurses(expr)) return rest(expr, locals);
    const variable = { name: "v", type: expr.type };
    const [name, inner] = locals.bind(variable);
    return apply("Option.bind", this.run(expr, locals), lambda(name, rest(use(variable), inner)));
  }

  /** Translates a node that evaluates all of its children. */
  private strict(expr: Expr, locals: Locals): HolTerm {
    const pending = children(expr).find((child) => this.recurses(child));
    if (pending)
      return this.after(pending, locals, (value, inner) =>
        this.run(
          mapChildren(expr, (child) => (child === pending ? value : child)),
          inner,
        ),
      );
    const { callee, args } = expr as ExprOf<"call">;
    return this.call(callee, printAll(args, locals));
  }

  private binding(expr: ExprOf<"bind">, locals: Locals): HolTerm {
    if (!this.recurses(expr.body)) return this.run(expr, locals);
    const { binder, variable, domain, body } = expr;
    if (binder === "all" || binder === "any")
      if (domain.type.kind === "seq") return this.run(asFold(expr), locals);
    const results = {
      name: "results",
      type: { kind: "map", key: variable.type, value: body.type } as const,
    };
    const [name, inner] = locals.bind(variable);
    const [resultsName, later] = locals.bind(results);
    const items = printExpr(domain, locals, false);
    const set = domain.type.kind === "seq" ? apply("set", items) : items;
    const result = op("get", body.type, use(results), use(variable));
    return apply(
      "Option.bind",
      apply("try_each", set, lambda(name, this.run(body, inner))),
      lambda(resultsName, this.run({ ...expr, body: result }, later)),
    );
  }
}

/** Rewrites a short-circuit operation as a conditional. */
function asConditional(name: ShortCircuitOp, expr: ExprOf<"op">): Expr {
  const [first, ...others] = expr.args;
  const rest = others.length === 1 ? others[0] : { ...expr, args: others };
  if (name === "and") return ite(first, rest, bool(false));
  if (name === "or") return ite(first, bool(true), rest);
  name satisfies "orElse";
  const variable = { name: "v", type: first.type };
  const value = op("unwrap", expr.type, use(variable));
  return withLet(variable, first, ite(op("isNull", BOOL, use(variable)), rest, value));
}

/** Rewrites `all` or `any` over a sequence as a fold that skips the body once it is decided. */
function asFold({ binder, variable, domain, body }: ExprOf<"bind">): Expr {
  const accumulator = { name: "answer", type: BOOL };
  const next = op(binder === "all" ? "and" : "or", BOOL, use(accumulator), body);
  const initial = bool(binder === "all");
  return { kind: "fold", accumulator, variable, domain, initial, body: next, type: BOOL };
}
