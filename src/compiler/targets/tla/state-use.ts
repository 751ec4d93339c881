/**
 * A model passes its state as an argument, where TLA+ has global variables. This interprocedural
 * analysis finds the parameters that always hold the current state, so that they can be left out.
 */
import { functionGroups } from "../../ir/cycles.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { ModelIR } from "../../ir/model.js";
import type { StepsExpr } from "../../ir/steps.js";
import { children, visitExpr, visitSteps } from "../../ir/walk.js";
import { expressionsOf, stateExprsOf, stepExprsOf } from "../../analysis/properties.js";

export interface Call {
  readonly callee: string;
  readonly args: readonly Expr[];
}

function callsIn(exprs: readonly Expr[], bodies: readonly StepsExpr[]): Call[] {
  const calls: Call[] = [];
  const note = (node: Expr | StepsExpr): void => void (node.kind === "call" && calls.push(node));
  for (const expr of exprs) visitExpr(expr, note);
  for (const body of bodies) visitSteps(body, note, note);
  return calls;
}

export class StateUse {
  private readonly current: Set<Variable>;
  private readonly next: ReadonlySet<Variable>;
  private readonly parameters: Map<string, readonly Variable[]>;
  /** For each function, the parameters on which its result depends. */
  private readonly needed = new Map<string, ReadonlySet<Variable>>();

  constructor(ir: ModelIR) {
    const operators = [...ir.functions, ...ir.generators];
    const steps = [...ir.properties.flatMap(stepExprsOf), ir.stepConstraint ?? []].flat();
    this.next = new Set(steps.map(({ next }) => next));
    const predicates = [
      ...ir.properties.flatMap(stateExprsOf),
      ...steps,
      ir.constraint,
      ir.view,
    ].filter((predicate) => predicate !== null);
    this.parameters = new Map(operators.map(({ name, parameters }) => [name, parameters]));
    this.current = new Set([
      ...[...ir.rules, ...predicates].map(({ state }) => state),
      ...operators.flatMap(({ parameters }) => parameters.filter(({ type }) => type === ir.state)),
    ]);
    const calls = callsIn(
      [
        ...[...ir.functions, ...ir.assumptions, ...predicates].map(({ body }) => body),
        ...ir.properties.flatMap(expressionsOf),
      ],
      [...ir.generators, ir.init, ...ir.rules].map(({ body }) => body),
    );
    // Callers come after their callees, so in reverse order the fixed point takes few rounds.
    calls.reverse();
    for (let size = -1; size !== this.current.size;) {
      size = this.current.size;
      for (const { callee, args } of calls)
        this.parameters.get(callee)?.forEach((parameter, i) => {
          if (!this.isState(args[i])) this.current.delete(parameter);
        });
    }
    for (const group of functionGroups(ir.functions))
      for (let grows = true; grows;) {
        grows = false;
        for (const { name, body, recursive } of group) {
          const needed = this.dependencies(body);
          grows ||= recursive && needed.size !== this.needed.get(name)?.size;
          this.needed.set(name, needed);
        }
      }
  }

  isCurrent(variable: Variable): boolean {
    return this.current.has(variable);
  }

  /** Whether the variable is the post-state of a step property. */
  isNext(variable: Variable): boolean {
    return this.next.has(variable);
  }

  /** Whether `expr` is the current state as a whole. */
  isState(expr: Expr): boolean {
    return expr.kind === "variable" && this.current.has(expr.variable);
  }

  /** The arguments that a call still has in TLA+. */
  writtenArguments({ callee, args }: Call): Expr[] {
    const parameters = this.parameters.get(callee) ?? [];
    return args.filter((_, i) => !this.current.has(parameters[i]));
  }

  /** If this is false, TLC may take `expr` for a constant. */
  readsState(expr: Expr): boolean {
    return [...this.dependencies(expr)].some((variable) => this.current.has(variable));
  }

  private dependencies(expr: Expr, found = new Set<Variable>()): Set<Variable> {
    if (expr.kind === "variable") found.add(expr.variable);
    else if (expr.kind === "let") {
      if (this.dependencies(expr.body, found).has(expr.variable))
        this.dependencies(expr.value, found);
    } else if (expr.kind === "call") {
      const needed = this.needed.get(expr.callee);
      this.parameters.get(expr.callee)?.forEach((parameter, i) => {
        if (needed?.has(parameter)) this.dependencies(expr.args[i], found);
      });
    } else for (const child of children(expr)) this.dependencies(child, found);
    return found;
  }
}
