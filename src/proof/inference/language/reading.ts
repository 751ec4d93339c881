/** Goes through a model with every call and name spelled out, and gives each value its shape. */
import { stateExprsOf, stepExprsOf } from "../../../compiler/analysis/properties.js";
import { op, use } from "../../../compiler/ir/build.js";
import type { Expr, ExprOf, Variable } from "../../../compiler/ir/expr.js";
import type { FunctionDef, GeneratorDef, ModelIR } from "../../../compiler/ir/model.js";
import type { Steps } from "../../../compiler/ir/steps.js";
import { BOOL } from "../../../compiler/ir/types.js";
import { children, mapChildren } from "../../../compiler/ir/walk.js";
import { joinSorts } from "./flows.js";
import { freshShape, isScalar, memberOf, type Shape, unify } from "./shapes.js";

export interface Sighting {
  readonly shape: Shape;
  /** The number of its nodes. */
  readonly size: number;
  /** Whether it depends on the state or on a variable. */
  readonly isOpen: boolean;
}

export interface Loop {
  readonly variable: Variable;
  readonly domain: Expr;
}

type Scope = ReadonlyMap<Variable, Expr>;

/** Beyond this many calls, a function's sorts are those of its last call. */
const MAX_EXPANSIONS = 40;

export class Reading {
  readonly state: Variable;
  readonly stateShape: Shape;
  /** Each node, after its parts. Its free variables are `state` and those of loops. */
  readonly nodes = new Map<Expr, Sighting>();
  readonly loops: Loop[] = [];
  /** The nodes that only repeat a call: the bodies of the functions that a lemma can name. */
  readonly bodies = new Set<Expr>();
  /** The nodes of `init`, which tell of sorts but not of what a lemma might say. */
  readonly initial: ReadonlySet<Expr>;
  private readonly parameters = new Map<string, Shape>();
  private readonly calls = new Map<string, { args: Shape[]; result: Shape }[]>();
  private readonly expanding = new Set<string>();

  constructor(
    private readonly ir: ModelIR,
    private readonly canName: (callee: FunctionDef) => boolean,
  ) {
    this.state = { name: "s", type: ir.state };
    this.stateShape = freshShape(ir.state);
    const state = this.noted(use(this.state), this.stateShape);
    this.steps(ir.init.body, new Map());
    this.initial = new Set(this.nodes.keys());
    for (const rule of ir.rules) this.steps(rule.body, new Map([[rule.state, state]]));
    for (const part of ir.properties.flatMap(stateExprsOf))
      this.expr(part.body, new Map([[part.state, state]]));
    for (const holds of ir.properties.flatMap(stepExprsOf))
      this.expr(
        holds.body,
        new Map([holds.state, holds.next].map((variable) => [variable, state])),
      );
    for (const { body } of ir.assumptions) this.expr(body, new Map());
  }

  of(node: Expr): Sighting {
    return this.nodes.get(node) as Sighting;
  }

  private noted(node: Expr, shape: Shape): Expr {
    const parts = children(node).map((child) => this.of(child));
    const size = parts.reduce((sum, part) => sum + part.size, 1);
    const isOpen = node.kind === "variable" || parts.some((part) => part.isOpen);
    this.nodes.set(node, { shape, size, isOpen });
    return node;
  }

  /** A node whose children are already read. */
  private joined(node: Expr): Expr {
    const parts = children(node).map((child) => this.of(child));
    const shape = freshShape(node.type);
    joinSorts(
      node,
      shape,
      parts.map((part) => part.shape),
      parts.map((part) => part.isOpen),
    );
    return this.noted(node, shape);
  }

  private loop(old: Variable, domain: Expr, scope: Scope): [Variable, Scope] {
    const variable = { ...old };
    this.loops.push({ variable, domain });
    const value = this.noted(use(variable), memberOf(this.of(domain).shape));
    return [variable, new Map(scope).set(old, value)];
  }

  private steps(steps: Steps, scope: Scope): void {
    switch (steps.kind) {
      case "yield":
        return unify(this.stateShape, this.of(this.expr(steps.state, scope)).shape);
      case "choice":
        return steps.options.forEach((option) => this.steps(option, scope));
      case "if":
        this.expr(steps.condition, scope);
        return [steps.then, steps.else].forEach((branch) => this.steps(branch, scope));
      case "each": {
        const [, inner] = this.loop(steps.variable, this.expr(steps.domain, scope), scope);
        return this.steps(steps.body, inner);
      }
      case "let": {
        const value = this.expr(steps.value, scope);
        return this.steps(steps.body, new Map(scope).set(steps.variable, value));
      }
      case "call": {
        const callee = this.ir.generators.find(({ name }) => name === steps.callee) as GeneratorDef;
        const args = steps.args.map((arg) => this.expr(arg, scope));
        this.expanded(callee, args, this.stateShape, (inner) => this.steps(callee.body, inner));
      }
    }
  }

  private expanded(
    { name, parameters }: FunctionDef | GeneratorDef,
    args: readonly Expr[],
    result: Shape,
    read: (scope: Scope) => void,
  ): void {
    const earlier = this.calls.get(name) ?? [];
    const shapes = args.map((arg) => this.of(arg).shape);
    if (this.expanding.has(name) || earlier.length >= MAX_EXPANSIONS) {
      const last = earlier[earlier.length - 1];
      [last.result, ...last.args].forEach((shape, i) => unify(shape, [result, ...shapes][i]));
      return;
    }
    this.calls.set(name, [...earlier, { args: shapes, result }]);
    this.expanding.add(name);
    read(new Map(parameters.map((parameter, i) => [parameter, args[i]])));
    this.expanding.delete(name);
  }

  private call(expr: ExprOf<"call">, scope: Scope): Expr {
    const callee = this.ir.functions.find(({ name }) => name === expr.callee) as FunctionDef;
    const args = expr.args.map((arg) => this.expr(arg, scope));
    const shape = freshShape(expr.type);
    let body: Expr | undefined;
    this.expanded(callee, args, shape, (inner) => (body = this.expr(callee.body, inner)));
    if (body) unify(shape, this.of(body).shape);
    if (body && !this.canName(callee)) return body;
    if (body) this.bodies.add(body);
    return this.noted({ ...expr, args }, shape);
  }

  private expr(expr: Expr, scope: Scope): Expr {
    switch (expr.kind) {
      case "variable":
        return scope.get(expr.variable) as Expr;
      case "parameter": {
        // One number may bound several sorts, so each use of it has its own.
        const known = isScalar(expr.type) ? undefined : this.parameters.get(expr.name);
        this.parameters.set(expr.name, known ?? freshShape(expr.type));
        return this.noted({ ...expr }, this.parameters.get(expr.name) as Shape);
      }
      case "call":
        return this.call(expr, scope);
      case "cast":
        return this.expr(expr.value, scope);
      case "let": {
        const value = this.expr(expr.value, scope);
        return this.expr(expr.body, new Map(scope).set(expr.variable, value));
      }
      case "bind": {
        const domain = this.expr(expr.domain, scope);
        const [variable, inner] = this.loop(expr.variable, domain, scope);
        return this.joined({ ...expr, variable, domain, body: this.expr(expr.body, inner) });
      }
      case "fold": {
        const [domain, initial] = [expr.domain, expr.initial].map((one) => this.expr(one, scope));
        const { shape } = this.of(initial);
        const accumulator = { ...expr.accumulator };
        const outer = new Map(scope).set(expr.accumulator, this.noted(use(accumulator), shape));
        const [variable, inner] = this.loop(expr.variable, domain, outer);
        const body = this.expr(expr.body, inner);
        unify(shape, this.of(body).shape);
        return this.noted({ ...expr, accumulator, variable, domain, initial, body }, shape);
      }
    }
    const node = mapChildren(expr, (child) => this.expr(child, scope));
    if (node.kind === "op" && node.op === "ne")
      return this.joined(op("not", BOOL, this.joined({ ...node, op: "eq" })));
    return this.projected(node) ?? this.joined({ ...node });
  }

  /** A part of a value that is built on the spot. */
  private projected(node: Expr): Expr | undefined {
    if (node.kind === "item" && node.base.kind === "collection") return node.base.items[node.index];
    if (node.kind !== "field" || !("fields" in node.base)) return undefined;
    const { base, name } = node;
    const given = base.fields.find((field) => field.name === name)?.value;
    if (given || base.kind !== "update") return given;
    const older = { ...node, base: base.base };
    return this.projected(older) ?? this.joined(older);
  }
}
