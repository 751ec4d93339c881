/**
 * The table of IR definitions. Functions, constants and generators are compiled on demand and
 * monomorphised: there is one definition for each distinct list of argument types.
 */
import { ts } from "ts-morph";
import { serialNumber } from "../../../support/maps.js";
import { call, type Definition, withLets } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef, GeneratorDef } from "../../ir/model.js";
import { NO_STEPS, type StepsExpr } from "../../ir/steps.js";
import type { Type } from "../../ir/types.js";
import { declare } from "../expressions/patterns.js";
import {
  type Application,
  type Binding,
  type Compilation,
  type ConstantNode,
  type DefinitionTable,
  type GeneratorValues,
  Scope,
} from "../scope/scope.js";
import { MAX_CALL_DEPTH } from "../source/limits.js";
import { refuse } from "../source/refusals.js";
import { keyText, namedAt, spanOf } from "../source/syntax.js";
import { numberLiteral } from "../expressions/expressions.js";
import { parseQueryId, queryId, queryType } from "../terms/generator-queries.js";
import { refused, textLiteral } from "../terms/placeholders.js";
import { specialise } from "./specialisation.js";
import { CollectedGenerators } from "./collected-generators.js";
import { atNamedType, coerce } from "../terms/coerce.js";
import { declaredResult, expandSteps, expandValue, returnTypeOf } from "./functions.js";
import { initialValue } from "./statements.js";
import { missingChecks } from "../terms/throws/preserve.js";
import type { CallExpr } from "../terms/throws/slicer.js";

interface Open {
  readonly id: string;
  readonly name: string;
  /** The type assumed for recursive calls; set once the definition is seen to be recursive. */
  returns?: Type;
  readonly isConstant: boolean;
}

type Signature = Pick<FunctionDef, "parameters"> &
  Omit<NonNullable<FunctionDef["written"]>, "name">;

function nameOf(declaration: ts.NamedDeclaration): string {
  if (ts.isEnumMember(declaration))
    return `${declaration.parent.name.text}_${keyText(declaration.name)}`;
  return (declaration.name as ts.Identifier | undefined)?.text ?? "helper";
}

function enumValue(member: ts.EnumMember, { checker, types }: Compilation): Expr {
  const value = checker.getConstantValue(member);
  if (typeof value === "string") return textLiteral(types, value, member);
  if (value !== undefined) return numberLiteral(value, member);
  return refuse(
    member,
    "unsupported",
    "this member of an enum is computed",
    "Give it a number or a string.",
  );
}

export class Definitions implements DefinitionTable {
  readonly functions = new Map<string, FunctionDef>();
  readonly generators = new Map<string, GeneratorDef>();
  private readonly numbers = new Map<ts.Node, number>();
  /** The definitions being compiled, outermost first. */
  private readonly open: Open[] = [];
  private readonly collected = new CollectedGenerators();
  /** The identity tests within each definition. */
  private readonly identityTests = new Map<string, readonly ts.Node[]>();
  private readonly constants = new Set<string>();
  /** Caches whether each function may throw or diverge. */
  private readonly throwing = new Map<string, boolean>();
  private readonly alike = new Map<string, string>();
  private additions = 0;
  /** The rule or property that is being compiled. */
  part: string | undefined;

  get current(): string | undefined {
    return this.open.at(-1)?.name ?? this.part;
  }

  constant(declaration: ConstantNode, at: ts.Node, { compilation }: Scope): Expr {
    const member = ts.isEnumMember(declaration) && enumValue(declaration, compilation);
    // A string member is its own literal, and needs no definition.
    if (member && member.type.kind === "enum") return member;
    const id = this.idOf(declaration, []);
    this.constants.add(id);
    if (this.isOpen(id)) this.refuseCycle(id, at);
    if (!this.functions.has(id))
      this.define(id, declaration, { parameters: [] }, compilation, () => {
        if (member) return member;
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
        if (binding?.kind === "value")
          return atNamedType(scope.types, withLets(lets, binding.value));
        return refuse(declaration, "function-value", "this is not a value", "Declare a function.");
      });
    return this.callOf(id, []);
  }

  call(application: Application): Expr {
    const { callee, at } = application;
    const { node, scope } = callee;
    const { keys, args, parameters, bindings, lets } = specialise(application);
    const id = this.idOf(callee.node, keys);
    if (this.isOpen(id)) {
      const cycle = this.open.slice(this.open.findIndex((entry) => entry.id === id));
      if (cycle.some(({ isConstant }) => isConstant)) this.refuseCycle(id, at);
      const type = (cycle[0].returns ??= this.resultType(application));
      return withLets(lets, call(id, args, type));
    }
    const takes = bindings.map(({ kind }) => (kind === "value" ? kind : "parameters"));
    if (!this.functions.has(id))
      this.define(id, callee.declaration ?? node, { parameters, takes }, scope.compilation, () => {
        const body = expandValue({ ...application, args: bindings });
        const { returns } = this.open[this.open.length - 1];
        return returns ? coerce(body, returns) : atNamedType(scope.types, body);
      });
    scope.compilation.identityTests.push(...(this.identityTests.get(id) ?? []));
    return withLets(lets, this.callOf(id, args));
  }

  yielded(application: Application, type: Type): GeneratorValues {
    const { callee, at } = application;
    const { compilation } = callee.scope;
    const declaration = callee.declaration ?? callee.node;
    const { keys, args, parameters, bindings, lets } = specialise(application);
    const id = this.idOf(callee.node, keys) + compilation.types.keyOf(type);
    if (!this.collected.has(id))
      this.collected.define(
        id,
        { ...namedAt(nameOf(declaration), declaration), parameters, type },
        () => {
          const compile = (): StepsExpr =>
            expandSteps({ ...application, args: bindings }, { type, expand: true, collects: true });
          return this.within(id, declaration, compilation, NO_STEPS, compile).result;
        },
      );
    compilation.identityTests.push(...(this.identityTests.get(id) ?? []));
    const { collected } = this;
    return {
      get isOrdered() {
        return collected.isOrdered(id, at);
      },
      answer: (query, wanted) =>
        withLets(
          lets,
          call(queryId(id, query), wanted ? [...args, wanted] : args, queryType(query, type)),
        ),
    };
  }

  isOrdered(id: string, at: ts.Node): boolean {
    return this.collected.isOrdered(id, at);
  }

  added(
    name: string,
    at: ts.Node,
    parameters: readonly Variable[],
    returns: Type,
    body: (self: (args: readonly Expr[]) => Expr) => Expr,
    key = String(++this.additions),
  ): (args: readonly Expr[]) => Expr {
    const id = `${name} ${key}`;
    let recursive = false;
    const self = (args: readonly Expr[]): Expr => call(id, args, returns);
    if (!this.functions.has(id)) {
      const compiled = body((args) => ((recursive = true), self(args)));
      const span = spanOf(at);
      this.functions.set(id, { name, span, parameters, returns, body: compiled, recursive });
    }
    return self;
  }

  expandable(id: string): FunctionDef | undefined {
    const definition = this.functions.get(id);
    return definition?.recursive ? undefined : definition;
  }

  throwAlike(one: Expr, other: Expr): void {
    if (one.kind === "call" && other.kind === "call") this.alike.set(one.callee, other.callee);
  }

  throwsAs(site: CallExpr): CallExpr | null {
    const [generator, query] = parseQueryId(site.callee) ?? [];
    if (!generator) {
      // A constant was computed when the model was loaded.
      if (this.constants.has(site.callee)) return null;
      const body = this.expandable(site.callee)?.body;
      const callee = this.alike.get(site.callee) ?? site.callee;
      return this.mayThrow(site.callee, () => body) ? { ...site, callee } : null;
    }
    if (!this.mayThrow(generator, () => this.collected.evaluation(generator))) return null;
    // Every other query runs the generator to its end.
    if (query === "any") return site;
    const args = query === "count" ? site.args.slice(0, -1) : site.args;
    return { ...site, callee: generator, args };
  }

  /** Recursion may diverge, so a function with no `body` yet, or met again here, may throw. */
  private mayThrow(id: string, body: () => Expr | undefined): boolean {
    if (!this.throwing.has(id)) {
      this.throwing.set(id, true);
      const known = body();
      this.throwing.set(id, !known || missingChecks([known], [], this).length > 0);
    }
    return this.throwing.get(id) as boolean;
  }

  /** The function or generator that a call names. */
  find(id: string): FunctionDef | GeneratorDef {
    return this.functions.get(id) ?? this.generators.get(id) ?? this.collected.answering(id);
  }

  generator(application: Application): StepsExpr {
    const { callee, at } = application;
    const { compilation } = callee.scope;
    const declaration = callee.declaration ?? callee.node;
    const { keys, args, parameters, bindings, lets } = specialise(application);
    const id = this.idOf(callee.node, keys);
    if (this.isOpen(id))
      refuse(
        at,
        "recursion",
        "this generator comes back to itself through a function that it is given",
        "Call it by its name.",
      );
    if (!this.generators.has(id)) {
      const yielding = { type: compilation.state, expand: false };
      const { result: body } = this.within(id, declaration, compilation, NO_STEPS, () =>
        expandSteps({ ...application, args: bindings }, yielding),
      );
      this.generators.set(id, { ...namedAt(nameOf(declaration), declaration), parameters, body });
    }
    return lets.reduceRight<StepsExpr>(
      (body, definition) => ({ kind: "let", ...definition, body }),
      {
        kind: "call",
        callee: id,
        args,
      },
    );
  }

  /** Whether the compiled model uses what `declaration` declares. */
  has(declaration: ts.Node): boolean {
    return this.numbers.has(declaration);
  }

  private resultType({ callee, typeArguments }: Application): Type {
    const [{ node }, scope] = [callee, callee.scope.child(typeArguments)];
    const inferred = (): Type => scope.read(returnTypeOf(node, scope.checker), node);
    return declaredResult(node, scope) ?? scope.types.toNamed(inferred());
  }

  private define(
    id: string,
    declaration: ts.NamedDeclaration,
    { parameters, takes }: Signature,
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
    const entry: Open = { id, name: nameOf(declaration), isConstant: this.constants.has(id) };
    const { expanding, identityTests } = compilation;
    const tests = identityTests.length;
    compilation.expanding = [];
    this.open.push(entry);
    const result = compilation.refusals.attempt(declaration, compile, () => fallback);
    this.open.pop();
    compilation.expanding = expanding;
    this.identityTests.set(id, [...new Set(identityTests.splice(tests))]);
    return { result, recursive: entry.returns !== undefined };
  }

  private callOf(id: string, args: readonly Expr[]): Expr {
    const { returns, body } = this.functions.get(id) as FunctionDef;
    // A function that only throws, such as `assertNever`, is inlined as a failure of any type.
    return body.kind === "fail" ? { ...body } : call(id, args, returns);
  }

  private idOf(node: ts.Node, keys: readonly string[]): string {
    return `${serialNumber(this.numbers, node)}<${keys.join(";")}>`;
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
      "Make the constant a function.",
    );
  }
}
