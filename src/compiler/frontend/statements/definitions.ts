/**
 * The table of IR definitions. Functions, constants and generators are compiled on demand and
 * monomorphised: there is one definition for each distinct list of argument types.
 */
import { dropWhile } from "es-toolkit";
import { ts } from "ts-morph";
import { getOrInsert, serialNumber } from "../../../support/maps.js";
import { call, type Definition, withLets } from "../../ir/build.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef, GeneratorDef } from "../../ir/model.js";
import { NO_STEPS, type StepsExpr, stepsWithLets } from "../../ir/steps.js";
import type { Type } from "../../ir/types.js";
import { declare } from "../expressions/patterns.js";
import {
  type Application,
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
import { type Specialisation, specialise } from "./specialisation.js";
import { CollectedGenerators } from "./collected-generators.js";
import { atNamedType, coerce } from "../terms/coerce.js";
import { declaredResult, expandSteps, expandValue, returnTypeOf } from "./functions.js";
import { initialValue } from "./statements.js";
import { missingChecks } from "../terms/throws/preserve.js";
import type { CallExpr } from "../terms/throws/slicer.js";

/** A definition that is about to be compiled. */
interface Head {
  readonly id: string;
  readonly declaration: ts.NamedDeclaration;
  readonly compilation: Compilation;
  readonly parameters: readonly Variable[];
}

function nameOf(declaration: ts.NamedDeclaration): string {
  if (ts.isEnumMember(declaration))
    return `${declaration.parent.name.text}_${keyText(declaration.name)}`;
  return (declaration.name as ts.Identifier | undefined)?.text ?? "helper";
}

const signatureOf = ({ declaration, parameters }: Head): Omit<GeneratorDef, "body"> => ({
  ...namedAt(nameOf(declaration), declaration),
  parameters,
});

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

/** The value of a constant at the top of a file, which may be one name of a pattern. */
function constantValue(declaration: ConstantNode, scope: Scope): Expr {
  const lets: Definition[] = [];
  const whole = ts.findAncestor(declaration, ts.isVariableDeclaration) as ts.VariableDeclaration;
  const initial = initialValue(whole, scope);
  if (whole !== declaration) declare(whole, initial, scope, lets);
  const binding = whole === declaration ? initial : scope.lookup(declaration);
  if (binding?.kind === "value") return atNamedType(scope.types, withLets(lets, binding.value));
  return refuse(declaration, "function-value", "this is not a value", "Declare a function.");
}

export class Definitions implements DefinitionTable {
  readonly functions = new Map<string, FunctionDef>();
  readonly generators = new Map<string, GeneratorDef>();
  private readonly numbers = new Map<ts.Node, number>();
  /** The definitions being compiled, outermost first. */
  private readonly open: Head[] = [];
  /** The result type of each function found to be recursive. */
  private readonly assumed = new Map<string, Type>();
  private readonly collected = new CollectedGenerators();
  /** The `===` comparisons of sets or maps, and the throws, within each definition. */
  private readonly contents = new Map<string, Pick<Compilation, "identityTests" | "throws">>();
  private readonly constants = new Set<string>();
  /** Caches whether each function may throw or diverge. */
  private readonly throwing = new Map<string, boolean>();
  private readonly alike = new Map<string, string>();
  /** The definitions that hold something refused. */
  private readonly incomplete = new Set<string>();
  private additions = 0;
  /** The rule or property that is being compiled. */
  part: string | undefined;

  get current(): string | undefined {
    const head = this.open.at(-1);
    return head ? nameOf(head.declaration) : this.part;
  }

  constant(declaration: ConstantNode, at: ts.Node, { compilation }: Scope): Expr {
    const member = ts.isEnumMember(declaration) && enumValue(declaration, compilation);
    // A string member is its own literal, and needs no definition.
    if (member && member.type.kind === "enum") return member;
    const id = this.idOf(declaration, "");
    this.constants.add(id);
    this.checkCycle(id, at);
    const head = { id, declaration, compilation, parameters: [] };
    this.define(head, () => member || constantValue(declaration, new Scope(compilation)));
    return this.callOf(id, []);
  }

  call(application: Application): Expr {
    const head = this.headOf(application);
    const { id, compilation, args, inner, lets } = head;
    this.checkCycle(id, application.at);
    if (this.cycleAt(id).length > 0) {
      const type = getOrInsert(this.assumed, id, () => this.resultType(application));
      return withLets(lets, call(id, args, type));
    }
    const takes = inner.args.map(({ kind }) => (kind === "value" ? kind : "parameters"));
    const compile = (): Expr => {
      const [body, returns] = [expandValue(inner), this.assumed.get(id)];
      return returns ? coerce(body, returns) : atNamedType(compilation.types, body);
    };
    const hasRest = inner.args.some((one) => one.kind === "value" && one.isRest);
    this.define(head, compile, takes, hasRest);
    this.noteCall(head);
    return withLets(lets, this.callOf(id, args));
  }

  yielded(application: Application, type: Type): GeneratorValues {
    const { collected } = this;
    const head = this.headOf(application, type);
    const { id, args, inner, lets } = head;
    collected.define(id, { ...signatureOf(head), type }, () =>
      this.within(head, NO_STEPS, () => expandSteps(inner, { type, expand: true, collects: true })),
    );
    this.noteCall(head);
    return {
      get isOrdered() {
        return collected.isOrdered(id, application.at);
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

  /** Recursion may diverge, so a recursive or not yet compiled function counts as throwing. */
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
    const head = this.headOf(application);
    const { id, compilation, args, inner, lets } = head;
    if (this.cycleAt(id).length > 0)
      refuse(
        application.at,
        "recursion",
        "this generator comes back to itself through a function that it is given",
        "Call it by its name.",
      );
    if (!this.generators.has(id)) {
      const yielding = { type: compilation.state, expand: false };
      const body = this.within(head, NO_STEPS, () => expandSteps(inner, yielding));
      this.generators.set(id, { ...signatureOf(head), body });
    }
    this.noteCall(head);
    return stepsWithLets(lets, { kind: "call", callee: id, args });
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

  /** `yields` is the element type, given only when a generator's yields are collected. */
  private headOf(application: Application, yields?: Type): Head & Specialisation {
    const { node, declaration = node, scope } = application.callee;
    const specialised = specialise(application);
    const id = this.idOf(node, specialised.key) + (yields ? scope.types.keyOf(yields) : "");
    return { ...specialised, id, declaration, compilation: scope.compilation };
  }

  /** Compiles a function or a constant, unless that has been done. */
  private define(
    head: Head,
    compile: () => Expr,
    takes?: ("value" | "parameters")[],
    hasRest = false,
  ): void {
    const { refusals } = head.compilation;
    if (this.incomplete.has(head.id)) refusals.met++;
    if (this.functions.has(head.id)) return;
    const before = refusals.met;
    const body = this.within(head, refused(), compile);
    if (refusals.met > before) this.incomplete.add(head.id);
    const [signature, recursive] = [signatureOf(head), this.assumed.has(head.id)];
    // A lemma's text would pass the array of a rest parameter as one argument.
    const written = hasRest ? undefined : { name: signature.name, takes };
    this.functions.set(head.id, { ...signature, returns: body.type, body, recursive, written });
  }

  /** Runs `compile` with the definition on the `open` stack. Returns `fallback` on a refusal. */
  private within<T>(head: Head, fallback: T, compile: () => T): T {
    const { id, declaration, compilation } = head;
    if (this.open.length >= MAX_CALL_DEPTH)
      compilation.refusals.stop(
        declaration,
        "limit",
        `definitions depend on one another more than ${MAX_CALL_DEPTH} deep`,
        "Shorten the chain of calls.",
      );
    const { expanding, identityTests, throws } = compilation;
    const [tests, thrown] = [identityTests.length, throws.length];
    compilation.expanding = [];
    this.open.push(head);
    const result = compilation.refusals.attempt(declaration, compile, () => fallback);
    this.open.pop();
    compilation.expanding = expanding;
    this.contents.set(id, {
      identityTests: [...new Set(identityTests.splice(tests))],
      throws: [...new Set(throws.splice(thrown))],
    });
    return result;
  }

  /** Counts what the definition contains as part of its caller. */
  private noteCall({ id, compilation }: Head): void {
    const { identityTests = [], throws = [] } = this.contents.get(id) ?? {};
    compilation.identityTests.push(...identityTests);
    compilation.throws.push(...throws);
  }

  private callOf(id: string, args: readonly Expr[]): Expr {
    const { returns, body } = this.functions.get(id) as FunctionDef;
    // A function that only throws, such as `assertNever`, is inlined as a failure of any type.
    return body.kind === "fail" ? { ...body } : call(id, args, returns);
  }

  private idOf(node: ts.Node, key: string): string {
    return `${serialNumber(this.numbers, node)}<${key}>`;
  }

  /** The part of the `open` stack from `id` to the top. Empty if `id` is not being compiled. */
  private cycleAt(id: string): Head[] {
    return dropWhile(this.open, (head) => head.id !== id);
  }

  /** Refuses a recursion that passes through a constant. */
  private checkCycle(id: string, at: ts.Node): void {
    const cycle = this.cycleAt(id);
    if (!cycle.some((head) => this.constants.has(head.id))) return;
    const names = cycle.map(({ declaration }) => nameOf(declaration));
    refuse(
      at,
      "recursion",
      `these depend on one another: ${[...names, names[0]].join(" → ")}`,
      "Make the constant a function.",
    );
  }
}
