/** The model's functions, constants and generators: one definition for each way that one is used. */
import { ts } from "ts-morph";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef, GeneratorDef } from "../../ir/model.js";
import { NO_STEPS, type Steps } from "../../ir/steps.js";
import type { Type } from "../../ir/types.js";
import { declare, nameFor } from "../expressions/patterns.js";
import {
  type Binding,
  type Callable,
  type Compilation,
  type Constant,
  type DefinitionMaker,
  Scope,
  valued,
} from "../scope/scope.js";
import { MAX_CALL_DEPTH } from "../source/limits.js";
import { refuse, Refused } from "../source/refusals.js";
import { namedAt } from "../source/syntax.js";
import { type Definition, refused, use, withLets } from "../terms/build.js";
import { coerce, settled } from "../terms/coerce.js";
import { REFUSED } from "../types/basic.js";
import type { TypeArguments } from "../types/reader.js";
import {
  checkSignature,
  declaredResult,
  defaultArgument,
  expandSteps,
  expandValue,
  returnTypeOf,
} from "./functions.js";
import { initialValue } from "./statements.js";

/** A call matched to the function's parameters. */
interface Use {
  /** Stands for the definition until the model's names are made distinct. */
  readonly id: string;
  readonly args: readonly Expr[];
  readonly parameters: readonly Variable[];
  /** What the body sees: a variable, or the parameters object. */
  readonly bindings: readonly Binding[];
  /** What the default arguments need. */
  readonly lets: readonly Definition[];
}

interface Open {
  readonly id: string;
  readonly name: string;
  /** Set once the definition is seen to call itself: the type that such calls were given. */
  returns?: Type;
}

const nameOf = (declaration: ts.NamedDeclaration): string =>
  (declaration.name as ts.Identifier | undefined)?.text ?? "helper";

export class Definitions implements DefinitionMaker {
  readonly functions = new Map<string, FunctionDef>();
  readonly generators = new Map<string, GeneratorDef>();
  private readonly numbers = new Map<ts.Node, number>();
  /** Those being compiled, outermost first. */
  private readonly open: Open[] = [];

  constant(declaration: Constant, at: ts.Node, { compilation }: Scope): Expr {
    const id = this.idOf(declaration, []);
    if (this.isOpen(id)) this.refuseCycle(id, at);
    if (!this.functions.has(id))
      this.define(id, declaration, { parameters: [] }, compilation, () => {
        const scope = new Scope(compilation);
        const lets: Definition[] = [];
        const whole = ts.findAncestor(
          declaration,
          ts.isVariableDeclaration,
        ) as ts.VariableDeclaration;
        let binding: Binding | undefined = initialValue(whole, scope);
        if (whole !== declaration) {
          declare(whole, binding, scope, lets);
          binding = scope.lookup(declaration);
        }
        if (binding?.kind === "value") return settled(scope.types, withLets(lets, binding.value));
        return refuse(declaration, "function-value", "this is not a value", "Declare a function.");
      });
    return this.callOf(id, []);
  }

  call(callee: Callable, given: readonly Binding[], types: TypeArguments, at: ts.Node): Expr {
    const { node, scope } = callee;
    const { id, args, parameters, bindings, lets } = this.match(callee, given, types, at);
    if (this.isOpen(id)) {
      const current = this.open[this.open.length - 1];
      if (current.id !== id) this.refuseCycle(id, at);
      const type = (current.returns ??= this.resultType(callee, types));
      return withLets(lets, { kind: "call", callee: id, args, type });
    }
    const takes = bindings.map(({ kind }) => (kind === "value" ? kind : "parameters"));
    if (!this.functions.has(id))
      this.define(id, callee.declaration ?? node, { parameters, takes }, scope.compilation, () => {
        const body = expandValue(callee, bindings, at, types);
        const { returns } = this.open[this.open.length - 1];
        return returns ? coerce(body, returns) : settled(scope.types, body);
      });
    return withLets(lets, this.callOf(id, args));
  }

  generator(callee: Callable, given: readonly Binding[], types: TypeArguments, at: ts.Node): Steps {
    const { compilation } = callee.scope;
    const declaration = callee.declaration ?? callee.node;
    const { id, args, parameters, bindings, lets } = this.match(callee, given, types, at);
    if (this.isOpen(id))
      refuse(
        at,
        "recursion",
        "a generator cannot call itself",
        "Loop over what a function returns.",
      );
    if (!this.generators.has(id)) {
      const yielding = { type: compilation.state, expand: false };
      const { result: body } = this.within(id, declaration, compilation, NO_STEPS, () =>
        expandSteps(callee, bindings, yielding, at, types),
      );
      this.generators.set(id, { ...namedAt(nameOf(declaration), declaration), parameters, body });
    }
    return lets.reduceRight<Steps>((body, definition) => ({ kind: "let", ...definition, body }), {
      kind: "call",
      callee: id,
      args,
    });
  }

  /** Whether the compiled model uses what `declaration` declares. */
  has(declaration: ts.Node): boolean {
    return this.numbers.has(declaration);
  }

  private resultType({ node, scope: outer }: Callable, types: TypeArguments): Type {
    const scope = outer.child(types);
    const inferred = (): Type => scope.read(returnTypeOf(node, scope.checker), node);
    return declaredResult(node, scope) ?? scope.types.settle(inferred());
  }

  private match(
    callee: Callable,
    given: readonly Binding[],
    types: TypeArguments,
    at: ts.Node,
  ): Use {
    const scope = callee.scope.child(types);
    const { node } = callee;
    checkSignature(node, scope.checker);
    const lets: Definition[] = [];
    const args: Expr[] = [];
    const parameters: Variable[] = [];
    const bindings = node.parameters.map((parameter, i) => {
      const binding = given[i] ?? defaultArgument(parameter, scope);
      if (given.length < node.parameters.length) declare(parameter, binding, scope, lets);
      if (binding.kind !== "value") return binding;
      const place = (ts.isCallExpression(at) && at.arguments[i]) || at;
      const fit = (): Expr => this.fitted(binding.value, parameter, scope);
      const arg = scope.compilation.refusals.attempt(place, fit, refused);
      const variable = { name: nameFor(parameter, arg.type), type: arg.type };
      args.push(arg);
      parameters.push(variable);
      return valued(use(variable));
    });
    const keys = [
      ...bindings.map((one) => (one.kind === "value" ? scope.types.keyOf(one.value.type) : "")),
      ...Array.from(types.values(), (type) => scope.types.keyOf(type)),
    ];
    return { id: this.idOf(node, keys), args, parameters, bindings, lets };
  }

  /** An argument at its parameter's type; or at its own, if it may have more or fewer fields. */
  private fitted(value: Expr, parameter: ts.ParameterDeclaration, scope: Scope): Expr {
    const written = parameter.type
      ? scope.checker.getTypeFromTypeNode(parameter.type)
      : scope.checker.getTypeAtLocation(parameter);
    const isPartial = written.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Optional);
    if (isPartial && (value.type.kind === "record" || value.type === REFUSED)) return value;
    const type = scope.types.settle(scope.read(written, parameter.type ?? parameter));
    if (value.type === REFUSED) return { ...value, type };
    try {
      return coerce(value, type);
    } catch (error) {
      if (error instanceof Refused && error.code === "extra-fields")
        return settled(scope.types, value);
      throw error;
    }
  }

  private define(
    id: string,
    declaration: ts.NamedDeclaration,
    {
      parameters,
      takes,
    }: Pick<FunctionDef, "parameters"> & Omit<NonNullable<FunctionDef["written"]>, "name">,
    compilation: Compilation,
    compile: () => Expr,
  ): void {
    const { result: body, recursive } = this.within(
      id,
      declaration,
      compilation,
      refused(),
      compile,
    );
    const named = namedAt(nameOf(declaration), declaration);
    const written = { name: named.name, takes };
    this.functions.set(id, { ...named, parameters, returns: body.type, body, recursive, written });
  }

  private within<T>(
    id: string,
    declaration: ts.NamedDeclaration,
    compilation: Compilation,
    fallback: T,
    compile: () => T,
  ): { result: T; recursive: boolean } {
    if (this.open.length >= MAX_CALL_DEPTH)
      compilation.refusals.stop(
        declaration,
        "limit",
        `definitions depend on one another more than ${MAX_CALL_DEPTH} deep`,
        "Shorten the chain of calls.",
      );
    const entry: Open = { id, name: nameOf(declaration) };
    const { expanding } = compilation;
    compilation.expanding = [];
    this.open.push(entry);
    const result = compilation.refusals.attempt(declaration, compile, () => fallback);
    this.open.pop();
    compilation.expanding = expanding;
    return { result, recursive: entry.returns !== undefined };
  }

  private callOf(id: string, args: readonly Expr[]): Expr {
    const { returns, body } = this.functions.get(id) as FunctionDef;
    // A function that only throws, as `assertNever` does, is that failure at any type.
    return body.kind === "fail" ? { ...body } : { kind: "call", callee: id, args, type: returns };
  }

  private idOf(node: ts.Node, keys: readonly string[]): string {
    if (!this.numbers.has(node)) this.numbers.set(node, this.numbers.size);
    return `${this.numbers.get(node)}<${keys.join(";")}>`;
  }

  private isOpen(id: string): boolean {
    return this.open.some((entry) => entry.id === id);
  }

  private refuseCycle(id: string, at: ts.Node): never {
    const names = this.open
      .slice(this.open.findIndex((entry) => entry.id === id))
      .map((e) => e.name);
    return refuse(
      at,
      "recursion",
      `these depend on one another: ${[...names, names[0]].join(" → ")}`,
      "Merge them into one function that calls only itself.",
    );
  }
}
