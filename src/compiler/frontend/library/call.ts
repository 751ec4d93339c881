/** A call of a built-in function or method, with helpers to compile arguments and callbacks. */
import { ts } from "ts-morph";
import { bind, elementType, use } from "../../ir/build.js";
import type { Binder, Expr, Variable } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import { apply } from "../expressions/calls.js";
import { asSet } from "../expressions/collections.js";
import {
  asCondition,
  asInteger,
  compileExpr,
  compileInteger,
  refuseUnsupported,
} from "../expressions/expressions.js";
import { numberOf } from "../expressions/operators.js";
import { SPREAD_ARGUMENT } from "../source/mistakes.js";
import { atNamedType, coerce } from "../terms/coerce.js";
import { noteDomain } from "../terms/naturals.js";
import { nameFor } from "../expressions/patterns.js";
import { refuse } from "../source/refusals.js";
import { type Callable, type Scope, valued } from "../scope/scope.js";
import type { TypeTable } from "../types/table.js";
import { stringCall } from "../expressions/strings.js";

export class LibraryCall {
  constructor(
    readonly node: ts.CallExpression,
    readonly name: string,
    readonly scope: Scope,
  ) {}

  get count(): number {
    return this.node.arguments.length;
  }

  get types(): TypeTable {
    return this.scope.types;
  }

  /** The callee's name in the source, where a refusal points. */
  get nameNode(): ts.Node {
    const { expression } = this.node;
    return ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  }

  /** Runs the entry for the callee's name. Null if there is none. */
  dispatch<T>(table: Readonly<Record<string, () => T>>): T | null {
    return Object.hasOwn(table, this.name) ? table[this.name]() : null;
  }

  argument(index: number): ts.Expression {
    const node = this.node.arguments[index];
    if (!node)
      refuseUnsupported(
        this.nameNode,
        `${this.name} with ${this.count} arguments`,
        "Give each argument.",
      );
    if (ts.isSpreadElement(node)) refuse(node, ...SPREAD_ARGUMENT);
    return node;
  }

  atMost(count: number): void {
    if (this.count > count)
      refuseUnsupported(
        this.node.arguments[count],
        `this argument of ${this.name}`,
        "Leave it out, or do its work first, as in xs.slice(from).includes(x).",
      );
  }

  value(index: number): Expr {
    return compileExpr(this.argument(index), this.scope);
  }

  /** The arguments from `first` on. */
  values(first = 0): Expr[] {
    return this.node.arguments.slice(first).map((_, i) => this.value(first + i));
  }

  integer(index: number): Expr {
    return compileInteger(this.argument(index), this.scope);
  }

  integers(): Expr[] {
    return this.node.arguments.map((_, i) => this.integer(i));
  }

  callback(index = 0): Callable {
    const node = this.argument(index);
    const resolved = this.scope.resolve(node);
    if (resolved?.kind === "function") return resolved;
    return refuse(
      node,
      "function-value",
      "this is not one of the model's functions",
      "Write an arrow function, as in (x) => f(x).",
    );
  }

  /** The argument as a set, at the model's named types. */
  set(index: number): Expr {
    return atNamedType(this.types, asSet(this.value(index), this.scope));
  }

  /** A new variable, named after the callback's parameter at `position`. */
  variable(position: number, type: Type, otherwise?: string, index = 0): Variable {
    const parameter = this.parameters(index)[position];
    return { name: !parameter && otherwise ? otherwise : nameFor(parameter, type), type };
  }

  /** "Number", "Boolean" or "String", if that function is passed as the callback. */
  private conversion(index: number): string | undefined {
    const resolved = this.scope.resolve(this.argument(index));
    return resolved?.kind === "builtin" && ["Number", "Boolean", "String"].includes(resolved.name)
      ? resolved.name
      : undefined;
  }

  /** The callback's parameters. */
  parameters(index = 0): readonly ts.ParameterDeclaration[] {
    return this.conversion(index) ? [] : this.callback(index).node.parameters;
  }

  result(args: readonly Expr[], index = 0): Expr {
    const conversion = this.conversion(index);
    if (conversion === "String") return stringCall(args[0], this.argument(index));
    if (conversion)
      return (conversion === "Number" ? numberOf : asCondition)(args[0], this.argument(index));
    return apply({
      callee: this.callback(index),
      args: args.map(valued),
      at: this.argument(index),
    });
  }

  amount(args: readonly Expr[]): Expr {
    return asInteger(this.result(args), this.argument(0));
  }

  test(args: readonly Expr[]): Expr {
    return asCondition(this.result(args), this.argument(0));
  }

  /** A binder over `domain`, its variable named after the callback's parameter at `position`. */
  over(binder: Binder, domain: Expr, body: (x: Expr) => Expr, position = 0): Expr {
    const variable = this.variable(position, elementType(domain));
    noteDomain(variable, domain);
    return bind(binder, variable, domain, body(use(variable)));
  }

  /** A binder over `domain` whose body is the callback as a condition. */
  testing(binder: "any" | "all" | "filter", domain: Expr): Expr {
    return this.over(binder, domain, (x) => this.test([x]));
  }

  unsupported(owner: string): never {
    return refuseUnsupported(this.nameNode, `${this.name} of ${owner}`);
  }
}

type Construction = ts.CallExpression | ts.NewExpression;

/** The type of a call that has type arguments, as `setOf<Phase>("a")` does. */
export function explicitType(node: Construction, scope: Scope): Type | null {
  const type = node.typeArguments && scope.readIfClosed(scope.typeOf(node), node);
  return type ? scope.types.toNamed(type) : null;
}

export const atExplicitType = (value: Expr, node: Construction, scope: Scope): Expr =>
  coerce(value, explicitType(node, scope) ?? value.type);
