/** The symbol table: what each name is bound to, and the state that a whole compilation shares. */
import { ts } from "ts-morph";
import { declarationOf, isCallable } from "../source/checker.js";
import type { LenientReads } from "../source/lenient-reads.js";
import type { Expr, Variable } from "../../ir/expr.js";
import type { FunctionDef } from "../../ir/model.js";
import type { StepsExpr } from "../../ir/steps.js";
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
import type { MutablePath, AliasAnalysis, Selectors } from "./aliases.js";
import type { GenericCasts } from "./generic-casts.js";
import type { Callees } from "../terms/throws/slicer.js";
import { unlessThrows } from "../../../support/errors.js";

/** Turns a use of a function or constant into a call of its IR definition, compiled on demand. */
export interface DefinitionTable extends Callees {
  constant(declaration: ConstantNode, at: ts.Node, scope: Scope): Expr;
  call(application: Application): Expr;
  generator(application: Application): StepsExpr;
  /** The values that a call of a generator yields, through one function for each query. */
  yielded(application: Application, type: Type): GeneratorValues;
  /** Whether the generator with this id yields in a determined order. */
  isOrdered(id: string, at: ts.Node): boolean;
  /** Adds a synthetic function, such as a `while` loop. `body` may use `self` to recurse. */
  added(
    name: string,
    at: ts.Node,
    parameters: readonly Variable[],
    returns: Type,
    body: (self: (args: readonly Expr[]) => Expr) => Expr,
    key?: string,
  ): (args: readonly Expr[]) => Expr;
  /** Records that two synthetic functions throw for exactly the same arguments. */
  throwAlike(one: Expr, other: Expr): void;
  /** The definition, if it is complete and not recursive, and so can be inlined. */
  expandable(id: string): FunctionDef | undefined;
  /** A function's definition, if that is complete. */
  readonly functions: ReadonlyMap<string, FunctionDef>;
  /** The name of the definition that is being compiled. */
  readonly current: string | undefined;
}

export interface GeneratorValues {
  readonly isOrdered: boolean;
  answer(query: Query, wanted?: Expr): Expr;
}

/** The effect of a mutating method, such as `push`, on its receiver. */
export interface MutatorEffect {
  readonly next: Expr;
  /** The call's own value. Compiled only if it is used. */
  result(): Expr;
  /** `moves`: it removes or reorders elements. `resizes`: it may change their number. */
  readonly moves: boolean;
  readonly resizes: boolean;
}

/**
 * Upcalls. Compiling an expression recurses into function bodies and library calls, which belong to
 * higher layers and so cannot be imported.
 */
export interface Translators {
  /** The function that a call returns, if it returns one. */
  functionFromFactory(call: ts.CallExpression, scope: Scope): Callable | null;
  /** Inlines a call. */
  expandValue(application: Application): Expr;
  /** Reports the errors in a function that will not be called. */
  inspect(callee: Callable): void;
  builtinCall(node: ts.CallExpression, name: string, scope: Scope): Expr;
  methodCall(node: ts.CallExpression, target: ts.PropertyAccessExpression, scope: Scope): Expr;
  /** `new Set(…)` and the like. */
  construction(node: ts.NewExpression, scope: Scope): Expr;
  mutatorEffect(node: ts.CallExpression, method: string, owner: Expr, scope: Scope): MutatorEffect;
  /** The index that `find`, `findLast` or `at` selects. */
  indexBy(node: ts.CallExpression, method: string, owner: Expr, scope: Scope): Expr;
  update(node: ts.CallExpression, scope: Scope): Expr;
  /** The generator object that `node` makes or names, if it does. */
  suspended(node: ts.Expression, scope: Scope): Suspended | null;
  /** What `node` yields, if it is a call of one of the model's generators, or names one. */
  yieldedBy(node: ts.Expression, scope: Scope): GeneratorValues | null;
}

/** The state that one compilation shares. */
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
  /** The calls of `console` that were left out. */
  readonly logs: Set<ts.Node>;
  /** The functions being inlined, outermost first. */
  expanding: FunctionNode[];
  /** The functions whose inlining was found not to terminate. */
  readonly endless: Set<FunctionNode>;
  expressions: number;
  readonly mutations: MutationAnalysis;
  readonly lenientReads: LenientReads;
  /** A node that may set a field of that name to undefined. */
  readonly undefinedAt: (field: string) => ts.Node | undefined;
  /** Whether the text `__proto__` occurs in the model. */
  readonly mentionsPrototype: boolean;
  readonly mentionsBigint: boolean;
  /** Whether the model uses a computed string as the key of a record. */
  looksUpStrings(): boolean;
  /** Whether `[...new Set(xs)]` has JavaScript's order, or else none. */
  readonly keepsInsertionOrder: boolean;
  readonly aliases: AliasAnalysis;
  /** Identifies the current call frame, whose variables alone may be assigned. */
  frame: object;
  /** Each `===` on sets or maps so far, which in a draft would compare identities. */
  readonly identityTests: ts.Node[];
  /** Each `throw` that the code so far may reach, and that no `try` has caught. */
  readonly throws: ts.ThrowStatement[];
  /** For each `catch` that is being compiled, the throws that lead to it. */
  readonly caught: Map<ts.CatchClause, readonly ts.ThrowStatement[]>;
}

/** A call of one of the model's functions, with its arguments compiled. */
export interface Application {
  readonly callee: Callable;
  readonly args: readonly Binding[];
  readonly typeArguments?: TypeArguments;
  /** Where a refusal of the call points. */
  readonly at: ts.Node;
}

export interface Callable {
  readonly kind: "function";
  readonly node: FunctionNode;
  /** Set for a function declared at the top of a file, which can become a definition. */
  readonly declaration?: ts.NamedDeclaration;
  /** Where its free names are looked up. */
  readonly scope: Scope;
}

/** What a name is bound to. Functions and the parameters object exist only at compile time. */
export type Binding = Valued | { readonly kind: "parameters" } | Callable | MutablePath | Suspended;

/** A generator object: a call whose arguments are evaluated, and whose body runs where it is read. */
export interface Suspended {
  readonly kind: "generator";
  readonly application: Application;
  /** The type of what it yields. */
  readonly type: Type;
}

export interface Valued {
  readonly kind: "value";
  readonly value: Expr;
  /** The positions in the value that may not be fresh; if this is absent, all of them. */
  readonly foreign?: readonly Selectors[];
  /** Set for a saved operand, to which TypeScript's narrowing has been applied already. */
  readonly isNarrowed?: true;
  /** Set for the array of the arguments that a call gives to a rest parameter. */
  readonly isRest?: true;
}

/** A name bound by partial evaluation. Its value is compiled only if compiled code uses it. */
export interface Deferred {
  readonly kind: "deferred";
  whole(): Binding;
  member(name: string): Deferred | undefined;
}

/** A `const` at the top of a file, one name of its pattern, or a member of an enum. */
export type ConstantNode = ts.VariableDeclaration | ts.BindingElement | ts.EnumMember;

export type Resolved =
  | Binding
  | { readonly kind: "constant"; readonly declaration: ConstantNode }
  /** A name from "stdform" or JavaScript's library, such as "range" or "Math.floor". */
  | { readonly kind: "builtin"; readonly name: string }
  | { readonly kind: "other"; readonly declaration?: ts.Declaration };

export const valued = (value: Expr): Valued => ({ kind: "value", value });

/** The bindings of one call, keyed by declaration, so that blocks need no scopes of their own. */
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

  typeOf(node: ts.Node): ts.Type {
    return this.checker.getTypeAtLocation(node);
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

  /** What the variable that `name` refers to is bound to, if `name` is an identifier. */
  boundTo(name: ts.Node): Binding | Deferred | undefined {
    const declaration = ts.isIdentifier(name) && declarationOf(this.checker, name);
    return declaration ? this.bound(declaration) : undefined;
  }

  lookup(node: ts.Node): Binding | undefined {
    const bound = this.bound(node);
    return bound?.kind === "deferred" ? bound.whole() : bound;
  }

  private deferredAt(node: ts.Expression): Deferred | undefined {
    if (ts.isPropertyAccessExpression(node))
      return this.deferredAt(node.expression)?.member(node.name.text);
    const bound = this.boundTo(node);
    return bound?.kind === "deferred" ? bound : undefined;
  }

  read(type: ts.Type, at: ts.Node): Type {
    return this.compilation.reader.read(type, at, this.typeArguments);
  }

  /** As `read`, but null if the type depends on an unknown type argument. */
  readIfClosed(type: ts.Type, at: ts.Node): Type | null {
    return unlessThrows(() => this.read(type, at), OpenType) ?? null;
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
    if (named && ts.isEnumMember(named)) return { kind: "constant", declaration: named };
    const member = this.deferredAt(inner)?.whole() ?? this.functionIn(inner);
    if (member || !ts.isIdentifier(inner.expression)) return member;
    const owner = this.resolve(inner.expression);
    if (owner?.kind === "builtin")
      return { kind: "builtin", name: `${owner.name}.${inner.name.text}` };
    const isModule =
      owner?.kind === "other" && owner.declaration?.kind === ts.SyntaxKind.SourceFile;
    return isModule ? this.resolveDeclaration(named) : null;
  }

  /** Resolves a member of a constant object to a function. Null if it is anything else. */
  private functionIn(access: ts.PropertyAccessExpression): Callable | null {
    const members = new ConstantMembers(this.checker);
    const written = members.literalOf(access.expression) && members.writtenAs(access);
    return written ? this.functionWrittenAs(written) : null;
  }

  /** The functions in the constant object that `node` names, by key. Null if there are none. */
  functionTable(node: ts.Expression): ReadonlyMap<string, Callable> | null {
    const table = new Map<string, Callable>();
    for (const [name, written] of new ConstantMembers(this.checker).membersOf(node)) {
      const callee = this.functionWrittenAs(written);
      if (callee) table.set(name, callee);
    }
    return table.size > 0 ? table : null;
  }

  private functionWrittenAs(written: ts.Expression | ts.MethodDeclaration): Callable | null {
    const scope = new Scope(this.compilation);
    const isFunction = ts.isMethodDeclaration(written) || isCallable(this.typeOf(written));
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
    // An alias of a function. A circular alias has no call signature, so this terminates.
    const isFunction = isCallable(this.typeOf(value));
    return (isFunction && scope.resolve(value)) || { kind: "constant", declaration };
  }
}
