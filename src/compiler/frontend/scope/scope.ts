/** What the names of a model stand for at a place in its source. */
import { ts } from "ts-morph";
import { declarationOf, isCallable } from "../source/checker.js";
import type { LenientReads } from "../source/lenient-reads.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef } from "../../ir/model.js";
import type { Steps } from "../../ir/steps.js";
import type { Field, RecordType, Type } from "../../ir/types.js";
import type { MutationAnalysis } from "../source/mutation-analysis.js";
import { ConstantMembers } from "../source/constant-members.js";
import { isDerivedFile, isInModel } from "../source/program.js";
import type { Refusals } from "../source/refusals.js";
import {
  bare,
  type FunctionNode,
  isConst,
  isFunctionNode,
  isTopLevel,
  uncast,
} from "../source/syntax.js";
import {
  NO_TYPE_ARGUMENTS,
  OpenType,
  type TypeArguments,
  type TypeReader,
} from "../types/reader.js";
import type { TypeTable } from "../types/table.js";
import type { Query } from "../terms/generator-queries.js";
import type { AccessPath, AliasAnalysis, Selectors } from "./aliases.js";
import type { GenericCasts } from "./generic-casts.js";
import type { Callees } from "../terms/throws/slicer.js";

/** Turns a use of a function or constant into a call of its definition, which is made on demand. */
export interface DefinitionTable extends Callees {
  constant(declaration: Constant, at: ts.Node, scope: Scope): Expr;
  call(callee: Callable, given: readonly Binding[], types: TypeArguments, at: ts.Node): Expr;
  generator(callee: Callable, given: readonly Binding[], types: TypeArguments, at: ts.Node): Steps;
  /** What a call of a generator yields, through functions that answer questions about it. */
  yielded(
    callee: Callable,
    given: readonly Binding[],
    types: TypeArguments,
    type: Type,
    at: ts.Node,
  ): GeneratorValues;
  /** Whether the generator with this id yields in one order. */
  isOrdered(id: string, at: ts.Node): boolean;
  /** A function that the source does not have. `body` may use `self` to call it. */
  added(
    name: string,
    at: ts.Node,
    parameters: readonly Variable[],
    returns: Type,
    body: (self: (args: readonly Expr[]) => Expr) => Expr,
    key?: string,
  ): (args: readonly Expr[]) => Expr;
  /** Notes that two calls of added functions, with the same arguments, throw in the same places. */
  throwAlike(one: Expr, other: Expr): void;
  /** The definition, if it is finished and can be written out in the place of its call. */
  expandable(id: string): FunctionDef | undefined;
  /** The name of the one that is being compiled. */
  readonly current: string | undefined;
}

export interface GeneratorValues {
  readonly isOrdered: boolean;
  answer(query: Query, wanted?: Expr): Expr;
}

/** What a method such as `push` does to its owner. */
export interface MutatorEffect {
  readonly next: Expr;
  /** The value of the call. It is not asked for unless it is used. */
  result(): Expr;
  /** Whether it takes elements out or moves them, and whether their number may change. */
  readonly moves: boolean;
  readonly resizes: boolean;
}

/**
 * An expression can hold a function, and so statements, and a call of the library. Those are
 * compiled in folders above this one, and the recursion over syntax returns to them through here.
 */
export interface Translators {
  /** The function that a call gives, if it gives one. */
  functionFromFactory(call: ts.CallExpression, scope: Scope): Callable | null;
  /** The value of a function's body, in the place of its call. */
  expandValue(callee: Callable, args: readonly Binding[], at: ts.Node, types?: TypeArguments): Expr;
  /** Reports the faults in a function that is not going to be called. */
  inspect(callee: Callable): void;
  builtinCall(node: ts.CallExpression, name: string, scope: Scope): Expr;
  methodCall(node: ts.CallExpression, target: ts.PropertyAccessExpression, scope: Scope): Expr;
  /** `new Set(…)` and the like. */
  construction(node: ts.NewExpression, scope: Scope): Expr;
  mutatorEffect(node: ts.CallExpression, method: string, owner: Expr, scope: Scope): MutatorEffect;
  /** The index that `find`, `findLast` or `at` arrives at. */
  indexBy(node: ts.CallExpression, method: string, owner: Expr, scope: Scope): Expr;
  update(node: ts.CallExpression, scope: Scope): Expr;
  /** What `node` yields, if it is a call of one of the model's generators. */
  yieldedBy(node: ts.Expression, scope: Scope): GeneratorValues | null;
}

/** What all parts of one compilation share. */
export interface Compilation {
  readonly checker: ts.TypeChecker;
  readonly refusals: Refusals;
  readonly types: TypeTable;
  readonly reader: TypeReader;
  readonly state: RecordType;
  readonly parameters: readonly Field[];
  readonly definitions: DefinitionTable;
  readonly translators: Translators;
  readonly generics: GenericCasts;
  /** The functions being expanded in place, outermost first. */
  expanding: FunctionNode[];
  /** Those whose expansion was found to have no end. */
  readonly endless: Set<FunctionNode>;
  expressions: number;
  readonly mutations: MutationAnalysis;
  readonly lenientReads: LenientReads;
  /** A place where a field of that name may be set to undefined. */
  readonly undefinedAt: (field: string) => ts.Node | undefined;
  /** Whether the text `__proto__` occurs in the model. */
  readonly mentionsPrototype: boolean;
  readonly aliases: AliasAnalysis;
  /** Stands for the call whose variables may be assigned now. */
  frame: object;
  /** Each `===` on sets or maps so far, which in a draft would compare identities. */
  readonly identityTests: ts.Node[];
}

export interface Callable {
  readonly kind: "function";
  readonly node: FunctionNode;
  /** Set for a function declared at the top of a file, which can become a definition. */
  readonly declaration?: ts.NamedDeclaration;
  /** Where its free names are looked up. */
  readonly scope: Scope;
}

/** Functions and the parameters object are known when compiling, and are no values of the IR. */
export type Binding = Valued | { readonly kind: "parameters" } | Callable | AccessPath;

export interface Valued {
  readonly kind: "value";
  readonly value: Expr;
  /** Where it may share an object with something else; if this is left out, anywhere. */
  readonly foreign?: readonly Selectors[];
}

/** What a name got as the model was loaded. It is compiled only if a rule turns out to use it. */
export interface Deferred {
  readonly kind: "deferred";
  whole(): Binding;
  member(name: string): Deferred | undefined;
}

/** A `const` at the top of a file, one name of its pattern, or a member of an enum. */
export type Constant = ts.VariableDeclaration | ts.BindingElement | ts.EnumMember;

export type Resolved =
  | Binding
  | { readonly kind: "constant"; readonly declaration: Constant }
  /** Something of "stdform" or of JavaScript, such as "range" or "Math.floor". */
  | { readonly kind: "builtin"; readonly name: string }
  | { readonly kind: "other"; readonly declaration?: ts.Declaration };

export const valued = (value: Expr): Valued => ({ kind: "value", value });

/** One call of a function. Bindings are by declaration, so blocks need no scopes of their own. */
export class Scope {
  private readonly bindings = new Map<ts.Node, Binding | Deferred>();

  constructor(
    readonly compilation: Compilation,
    private readonly parent: Scope | null = null,
    readonly typeArguments: TypeArguments = NO_TYPE_ARGUMENTS,
    /** Whether its code runs as the model is loaded, and not in a step. */
    readonly isLoading = true,
  ) {}

  get checker(): ts.TypeChecker {
    return this.compilation.checker;
  }

  get types(): TypeTable {
    return this.compilation.types;
  }

  child(more: TypeArguments = NO_TYPE_ARGUMENTS, isLoading = false): Scope {
    const all = more.size > 0 ? new Map([...this.typeArguments, ...more]) : this.typeArguments;
    return new Scope(this.compilation, this, all, isLoading);
  }

  loading(more?: TypeArguments): Scope {
    return this.child(more, true);
  }

  bind(node: ts.Node, binding: Binding | Deferred): void {
    this.bindings.set(node, binding);
  }

  unbind(node: ts.Node): void {
    this.bindings.delete(node);
  }

  bound(node: ts.Node): Binding | Deferred | undefined {
    return this.bindings.get(node) ?? this.parent?.bound(node);
  }

  lookup(node: ts.Node): Binding | undefined {
    const bound = this.bound(node);
    return bound?.kind === "deferred" ? bound.whole() : bound;
  }

  private deferredAt(node: ts.Expression): Deferred | undefined {
    if (ts.isPropertyAccessExpression(node))
      return this.deferredAt(node.expression)?.member(node.name.text);
    const declaration = ts.isIdentifier(node) && declarationOf(this.checker, node);
    const bound = declaration ? this.bound(declaration) : undefined;
    return bound?.kind === "deferred" ? bound : undefined;
  }

  read(type: ts.Type, at: ts.Node): Type {
    return this.compilation.reader.read(type, at, this.typeArguments);
  }

  /** As `read`, but null if the type depends on an unknown type argument. */
  readIfClosed(type: ts.Type, at: ts.Node): Type | null {
    try {
      return this.read(type, at);
    } catch (error) {
      if (error instanceof OpenType) return null;
      throw error;
    }
  }

  /** What `node` names, or null if it is an expression that has to be computed. */
  resolve(node: ts.Expression | ts.MethodDeclaration): Resolved | null {
    if (ts.isMethodDeclaration(node)) return { kind: "function", node, scope: this };
    const inner = isFunctionNode(uncast(node)) ? uncast(node) : bare(node);
    if (isFunctionNode(inner)) return { kind: "function", node: inner, scope: this };
    if (ts.isCallExpression(inner))
      return this.compilation.translators.functionFromFactory(inner, this);
    if (ts.isIdentifier(inner)) return this.resolveDeclaration(declarationOf(this.checker, inner));
    if (!ts.isPropertyAccessExpression(inner)) return null;
    const named = declarationOf(this.checker, inner.name);
    const isEnumMember = named && ts.isEnumMember(named);
    if (isEnumMember) return { kind: "constant", declaration: named };
    const member = this.deferredAt(inner)?.whole() ?? this.functionIn(inner);
    if (member || !ts.isIdentifier(inner.expression)) return member;
    const owner = this.resolve(inner.expression);
    if (owner?.kind === "builtin")
      return { kind: "builtin", name: `${owner.name}.${inner.name.text}` };
    const isModule =
      owner?.kind === "other" && owner.declaration?.kind === ts.SyntaxKind.SourceFile;
    return isModule ? this.resolveDeclaration(declarationOf(this.checker, inner.name)) : null;
  }

  /** The function that a member of a constant object is, if it is one. */
  private functionIn(access: ts.PropertyAccessExpression): Callable | null {
    const members = new ConstantMembers(this.checker);
    const written = members.literalOf(access.expression) && members.writtenAs(access);
    if (!written) return null;
    const scope = new Scope(this.compilation);
    const isFunction =
      ts.isMethodDeclaration(written) || isCallable(this.checker.getTypeAtLocation(written));
    const resolved = isFunction ? scope.resolve(written) : null;
    return resolved?.kind === "function" ? resolved : null;
  }

  private resolveDeclaration(declaration: ts.Declaration | undefined): Resolved {
    if (!declaration || ts.isSourceFile(declaration)) return { kind: "other", declaration };
    const bound = this.lookup(declaration);
    if (bound) return bound;
    if (!isInModel(declaration) && !isDerivedFile(declaration.getSourceFile()))
      return { kind: "builtin", name: ts.getNameOfDeclaration(declaration)?.getText() ?? "" };
    const top = isTopLevel(declaration);
    const scope = top ? new Scope(this.compilation) : this;
    const callable = (node: FunctionNode, owner: ts.NamedDeclaration): Callable => ({
      kind: "function",
      node,
      scope,
      declaration: top ? owner : undefined,
    });
    if (isFunctionNode(declaration)) return callable(declaration, declaration);
    if (top && isConst(declaration) && ts.isBindingElement(declaration))
      return { kind: "constant", declaration };
    if (!ts.isVariableDeclaration(declaration) || !declaration.initializer)
      return { kind: "other", declaration };
    if (top && !isConst(declaration)) return { kind: "other", declaration };
    const value = uncast(declaration.initializer);
    if (isFunctionNode(value)) return callable(value, declaration);
    if (!top) return { kind: "other", declaration };
    // Another name for a function. One that leads back to itself has no call signature.
    const isFunction = isCallable(this.checker.getTypeAtLocation(value));
    return (isFunction && scope.resolve(value)) || { kind: "constant", declaration };
  }
}
