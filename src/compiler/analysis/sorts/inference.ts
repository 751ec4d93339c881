/**
 * Sort inference, by unification over a union-find. It splits the IR's integers and strings into
 * sorts, such as nodes and ballots: two expressions have one sort if a value can flow from one to
 * the other, or if they are compared. The signatures of ir/operations.ts drive it. Functions are
 * polymorphic, since each call is analysed anew.
 *
 * Symmetry detection and lemma inference each extend it with what they record along the way.
 */
import type { Expr, ExprOf, Variable } from "../../ir/expr.js";
import type { FunctionDef, GeneratorDef } from "../../ir/model.js";
import type { Inspection } from "../../ir/signatures.js";
import type { StepsExpr } from "../../ir/steps.js";
import { children } from "../../ir/walk.js";
import { spelledOut } from "../casts.js";
import type { PlainNode, SortPolicy } from "./rules.js";
import { ELEMENT, KEY, Sort } from "./sort.js";

type Definition = FunctionDef | GeneratorDef;

export type SortScope<Value> = ReadonlyMap<Variable, Value>;

export const within = <Value>(
  scope: SortScope<Value>,
  variable: Variable,
  value: Value,
): SortScope<Value> => new Map(scope).set(variable, value);

export interface AnalysedCall<Value> {
  readonly args: readonly Value[];
  readonly result: Sort;
  /** The callee's body, if it was analysed for this call alone. */
  readonly body?: Value;
}

/** `Value` is the abstract value of an expression. Each has a sort. */
export abstract class SortInference<Value> implements SortPolicy {
  readonly stateSort = new Sort();
  abstract readonly separatesVariants: boolean;
  /** Calls of a definition beyond this number share one monomorphic instance of it. */
  protected abstract readonly maxInstances: number;
  private readonly definitions: ReadonlyMap<string, Definition>;
  private readonly calls = new Map<Definition, number>();
  private readonly monomorphic = new Map<Definition, { parameters: Sort[]; result: Sort }>();

  constructor(definitions: readonly Definition[]) {
    this.definitions = new Map(definitions.map((one) => [one.name, one]));
  }

  abstract inspect(how: Inspection, sorts: readonly Sort[], node: Expr): void;

  protected abstract sortOf(value: Value): Sort;

  /** The abstract value of a variable whose value is unknown. A loop variable has a `domain`. */
  protected abstract variable(variable: Variable, sort: Sort, domain?: Value): Value;

  /** Applies `sortOfNode`. `bound` has a loop's variable, and then a fold's accumulator. */
  protected abstract node(
    node: PlainNode,
    operands: readonly Value[],
    bound: readonly Value[],
  ): Value;

  protected abstract called(node: ExprOf<"call">, call: AnalysedCall<Value>): Value;

  /** Analyses the value of a `let`, or an argument of a call. */
  protected named(expr: Expr, scope: SortScope<Value>): Value {
    return this.expr(expr, scope);
  }

  protected domainOf(loop: ExprOf<"bind" | "fold">, scope: SortScope<Value>): Value {
    return this.expr(loop.domain, scope);
  }

  steps(steps: StepsExpr, scope: SortScope<Value>): void {
    switch (steps.kind) {
      case "yield":
        return void this.stateSort.unify(this.sortOf(this.expr(steps.state, scope)));
      case "choice":
        return steps.options.forEach((option) => this.steps(option, scope));
      case "if":
        this.expr(steps.condition, scope);
        return [steps.then, steps.else].forEach((branch) => this.steps(branch, scope));
      case "each": {
        const element = this.elementOf(steps.variable, this.expr(steps.domain, scope));
        return this.steps(steps.body, within(scope, steps.variable, element));
      }
      case "let":
        return this.steps(
          steps.body,
          within(scope, steps.variable, this.named(steps.value, scope)),
        );
      case "call":
        return void this.call(steps, scope);
      case "fail":
        return;
    }
  }

  expr(expr: Expr, scope: SortScope<Value>): Value {
    switch (expr.kind) {
      case "variable":
        return scope.get(expr.variable) as Value;
      case "let":
        return this.expr(expr.body, within(scope, expr.variable, this.named(expr.value, scope)));
      case "cast":
        return this.expr(spelledOut(expr), scope);
      case "call":
        return this.called(expr, this.call(expr, scope));
      case "bind": {
        const domain = this.domainOf(expr, scope);
        const element = this.elementOf(expr.variable, domain);
        const body = this.expr(expr.body, within(scope, expr.variable, element));
        return this.node(expr, [domain, body], [element]);
      }
      case "fold": {
        const initial = this.expr(expr.initial, scope);
        const domain = this.domainOf(expr, scope);
        this.inspect("position", [this.sortOf(domain).part(KEY)], expr);
        const accumulator = this.variable(expr.accumulator, this.sortOf(initial));
        const element = this.elementOf(expr.variable, domain);
        const inner = within(within(scope, expr.accumulator, accumulator), expr.variable, element);
        return this.node(
          expr,
          [domain, initial, this.expr(expr.body, inner)],
          [element, accumulator],
        );
      }
      default:
        return this.node(
          expr,
          children(expr).map((child) => this.expr(child, scope)),
          [],
        );
    }
  }

  private elementOf(variable: Variable, domain: Value): Value {
    return this.variable(variable, this.sortOf(domain).part(ELEMENT), domain);
  }

  private call(
    { callee, args }: Pick<ExprOf<"call">, "callee" | "args">,
    scope: SortScope<Value>,
  ): AnalysedCall<Value> {
    const definition = this.definitions.get(callee) as Definition;
    const count = this.calls.get(definition) ?? 0;
    this.calls.set(definition, count + 1);
    if (count < this.maxInstances && !("recursive" in definition && definition.recursive))
      return this.instance(
        definition,
        args.map((arg) => this.named(arg, scope)),
      );
    const { parameters, result } =
      this.monomorphic.get(definition) ?? this.sharedInstance(definition);
    const values = args.map((arg, i) => {
      const value = this.expr(arg, scope);
      parameters[i].unify(this.sortOf(value));
      return value;
    });
    return { args: values, result };
  }

  private instance(definition: Definition, args: readonly Value[]): AnalysedCall<Value> {
    const scope = new Map(definition.parameters.map((parameter, i) => [parameter, args[i]]));
    if (!("returns" in definition)) {
      this.steps(definition.body, scope);
      return { args, result: this.stateSort };
    }
    const body = this.expr(definition.body, scope);
    return { args, result: this.sortOf(body), body };
  }

  private sharedInstance(definition: Definition): { parameters: Sort[]; result: Sort } {
    const shared = { parameters: definition.parameters.map(() => new Sort()), result: new Sort() };
    // Registered first, so that a recursive call in the body finds this instance.
    this.monomorphic.set(definition, shared);
    const args = definition.parameters.map((one, i) => this.variable(one, shared.parameters[i]));
    const { result } = this.instance(definition, args);
    if ("returns" in definition) shared.result.unify(result);
    return shared;
  }
}
