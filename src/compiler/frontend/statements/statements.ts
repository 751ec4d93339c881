/** Compiles statements to control-flow trees (terms/control-flow.ts). */
import { ts } from "ts-morph";
import { stripped } from "../../../support/typescript/nodes.js";
import { anyValue, type Definition, fail } from "../../ir/build.js";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import { compileArgument, inspectArguments } from "../expressions/calls.js";
import { compileCondition, compileExpr, refuseUnsupported } from "../expressions/expressions.js";
import { mayChange, referenceTo } from "../expressions/access-paths.js";
import { declaredType } from "../expressions/mutable-variables.js";
import { foreignIn, noteEscape } from "../expressions/escape-analysis.js";
import { isObjectType, usesIn } from "../source/checker.js";
import { isUnorderedArray } from "../terms/comprehensions.js";
import { isSelection } from "../expressions/selected-elements.js";
import { declare } from "../expressions/patterns.js";
import { checksOfLog } from "../expressions/log-arguments.js";
import { dropsLog } from "../scope/logs.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { isAssignedAt } from "../source/definite-assignment.js";
import { DROPPED, NOT_DELEGATED, RETURNED } from "../source/mistakes.js";
import { refuse } from "../source/refusals.js";
import { syntaxName } from "../source/rewrites.js";
import {
  bare,
  declaredBy,
  functionAround,
  isAccess,
  isFunctionNode,
  uncast,
} from "../source/syntax.js";
import { coerce } from "../terms/coerce.js";
import {
  branch,
  checking,
  defining,
  emit,
  exitsOf,
  type Flow,
  inSequence,
  NEXT,
  sequence,
} from "../terms/control-flow.js";
import { refused, undefinedValue } from "../terms/placeholders.js";
import { isBottom, mayBeUndefined, NEVER, orUndefined, REFUSED } from "../types/basic.js";
import type { Root } from "../scope/aliases.js";
import { withSideEffects } from "./hoisting.js";
import { effectOf } from "./side-effects.js";
import { compileDelegation, compileYield, suspended } from "./generators.js";
import { countingLoop, forOfLoop } from "./for-loops.js";
import { compileSwitch } from "./switches.js";
import { compileThrow, compileTry, type TryBlock } from "./try-catch.js";
import { whileLoop } from "./while-loops.js";

/** A generator's yield type, and whether the generators that it calls are inlined. */
export interface YieldContext {
  readonly type: Type;
  readonly expand: boolean;
  /** Set if the yields are collected into a value, so that their order and multiplicity matter. */
  readonly collects?: boolean;
}

export interface BodyContext {
  readonly scope: Scope;
  /** Null in a function that returns a value. */
  readonly yielding: YieldContext | null;
  /** In a plain function that returns a generator, `return g()` stands for `yield* g()`. */
  readonly delegates?: boolean;
  readonly returns?: Type | null;
  /** Set if the body is inlined as statements of its caller, which may also use its value. */
  readonly isStatement?: "alone" | "withValue";
  /** Set if the function is called for its changes, so that dropping its result is no mistake. */
  readonly ignoresResult?: boolean;
  /** In the callback of a `reduce` that returns its accumulator: that accumulator. */
  readonly accumulator?: Root;
  /** In the block of a `try`, but not within a loop or `switch` there. */
  readonly trying?: TryBlock;
}

export function compileBlock(statements: readonly ts.Statement[], body: BodyContext): Flow {
  return inSequence(statements.map((statement) => compileStatement(statement, body)));
}

export function compileStatement(node: ts.Statement, body: BodyContext): Flow {
  const flow = body.scope.compilation.refusals.attempt(node, () =>
    body.trying ? body.trying.guarded(node, body, translate) : translate(node, body),
  );
  return flow ?? (body.yielding ? NEXT : { kind: "value", value: refused() });
}

function translate(node: ts.Statement, body: BodyContext): Flow {
  if (ts.isBlock(node)) return compileBlock(node.statements, body);
  if (ts.isVariableStatement(node)) return compileDeclarations(node.declarationList, body);
  if (ts.isExpressionStatement(node)) return expressionStatement(node.expression, body);
  if (ts.isIfStatement(node)) {
    const { thenStatement, elseStatement } = node;
    const otherwise = (): Flow => (elseStatement ? compileStatement(elseStatement, body) : NEXT);
    return compileIf(node.expression, () => compileStatement(thenStatement, body), otherwise, body);
  }
  if (ts.isReturnStatement(node)) return compileReturn(node.expression, body);
  if (ts.isThrowStatement(node)) return compileThrow(node, body);
  if (ts.isTryStatement(node)) return compileTry(node, body);
  if (ts.isSwitchStatement(node))
    return withSideEffects(node.expression, body, () =>
      body.scope.compilation.aliases.inBlock(() => compileSwitch(node, body)),
    );
  if (ts.isForOfStatement(node) || ts.isForInStatement(node))
    return withSideEffects(node.expression, body, () => forOfLoop(node, body));
  if (ts.isForStatement(node)) return countingLoop(node, body) ?? whileLoop(node, body);
  if (ts.isWhileStatement(node) || ts.isDoStatement(node)) return whileLoop(node, body);
  if (ts.isBreakOrContinueStatement(node) && !node.label)
    return { kind: ts.isBreakStatement(node) ? "break" : "continue" };
  const declaresOnly =
    ts.isFunctionDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node);
  if (declaresOnly || ts.isEmptyStatement(node)) return NEXT;
  return refuseUnsupported(node, syntaxName(node, "this statement"));
}

export const runsToItsEnd = (flow: Flow): boolean =>
  exitsOf(flow).some(({ kind }) => kind === "next");

export function compileIf(
  test: ts.Expression,
  then: () => Flow,
  otherwise: () => Flow,
  body: BodyContext,
): Flow {
  return withSideEffects(test, body, () => {
    const condition = compileCondition(test, body.scope);
    const { aliases } = body.scope.compilation;
    const [first, second] = aliases.branches([then, otherwise], runsToItsEnd);
    return branch(condition, first, second);
  });
}

/** The initial value for `let x: T;`. TypeScript checks definite assignment, except in closures. */
function unassigned(declaration: ts.VariableDeclaration, scope: Scope): Expr {
  const type = declaredType(declaration, scope);
  if (!declaration.type || !type || mayBeUndefined(type)) return undefinedValue();
  const home = functionAround(declaration);
  const uses = usesIn(scope.checker, home ?? declaration, declaration);
  const isUnchecked = (name: ts.Node): boolean =>
    functionAround(name) !== home && !isAssignedAt(name, declaration, uses);
  if (declaration.exclamationToken || uses.some(isUnchecked))
    refuse(
      declaration,
      "undefined",
      `${declaration.name.getText()} may be read before it has a value`,
      "Give it a first value.",
    );
  return anyValue(scope.types.toNamed(type));
}

/** The value that `declaration` is given, at its declared type if it has one. */
export function initialValue(declaration: ts.VariableDeclaration, scope: Scope): Binding {
  const { initializer, type } = declaration;
  if (!initializer) return valued(unassigned(declaration, scope));
  const binding = compileArgument(initializer, scope);
  if (!type || binding.kind !== "value" || isUnorderedArray(binding.value)) return binding;
  // The type of a refused value is often refused for the same reason.
  if (binding.value.type === REFUSED) return binding;
  const declared = scope.readIfClosed(scope.checker.getTypeFromTypeNode(type), type);
  if (!declared) return binding;
  const isHolder = scope.compilation.lenientReads.isHolder(declaration);
  const wanted = scope.types.toNamed(isHolder ? orUndefined(declared) : declared);
  return valued(coerce(binding.value, wanted));
}

function isSettled(binding: Binding): boolean {
  if (binding.kind === "value") return !mayChange(binding.value);
  if (binding.kind === "function") return binding.declaration !== undefined;
  if (binding.kind !== "generator") return binding.kind === "parameters";
  return [binding.application.callee, ...binding.application.args].every(isSettled);
}

/** A constant that names an object inside a mutated variable becomes an alias for it. */
function bindingOf(declaration: ts.VariableDeclaration, scope: Scope, lets: Definition[]): Binding {
  const { initializer, name } = declaration;
  const { mutations } = scope.compilation;
  if (!initializer) return { kind: "value", value: unassigned(declaration, scope), foreign: [] };
  const isAlias =
    ts.isIdentifier(name) &&
    ts.isIdentifier(initializer) &&
    scope.resolve(initializer)?.kind === "path";
  const reference =
    !isAlias && referenceTo(initializer, ts.isIdentifier(name) ? name.text : "part", scope, lets);
  if (reference) return reference;
  // A generator runs later, so it must read nothing that can change.
  const generator = suspended(bare(initializer), scope);
  if (generator && isSettled(generator)) return generator;
  const binding = initialValue(declaration, scope);
  if (binding.kind !== "value") return binding;
  if (binding.value.type === REFUSED) return { ...binding, foreign: [] };
  if (!declaredBy(declaration).some((one) => isSelection(one, scope)))
    noteEscape(initializer, binding.value.type, scope);
  return mutations.isMutated(declaration)
    ? { ...binding, foreign: foreignIn(initializer, scope) }
    : binding;
}

export function compileDeclarations(list: ts.VariableDeclarationList, body: BodyContext): Flow {
  if (!(list.flags & (ts.NodeFlags.Const | ts.NodeFlags.Let)) || list.flags & ts.NodeFlags.Using)
    refuse(list, "mutation", "only const and let are supported", "Use const or let.");
  const { scope } = body;
  const { mutations, refusals } = scope.compilation;
  const declaring = (declaration: ts.VariableDeclaration): Flow => {
    const lets: Definition[] = [];
    const binding = refusals.attempt(declaration, () => bindingOf(declaration, scope, lets));
    declare(declaration, binding ?? valued(refused()), scope, lets);
    return defining(lets, NEXT);
  };
  const flows = list.declarations.map((declaration) => {
    const { initializer } = declaration;
    if (!initializer) return declaring(declaration);
    if (!isFunctionNode(uncast(initializer)))
      return withSideEffects(initializer, body, () => declaring(declaration));
    if (mutations.isReassigned(declaration))
      refuse(
        declaration,
        "function-value",
        "a variable cannot go from one function to another",
        "Store a tag, and switch on it.",
      );
    return NEXT;
  });
  return inSequence(flows);
}

const isBuiltOrRead = (node: ts.Expression): boolean =>
  [ts.isObjectLiteralExpression, ts.isArrayLiteralExpression, ts.isIdentifier, isAccess].some(
    (is) => is(stripped(node)),
  );

export function compileReturn(node: ts.Expression | undefined, body: BodyContext): Flow {
  const { scope, yielding, returns, isStatement } = body;
  if (yielding && node && body.delegates)
    return withSideEffects(node, body, () =>
      emit(compileDelegation(node, yielding, scope), { kind: "return" }),
    );
  if (yielding && node) {
    const value = compileExpr(node, scope);
    if (isBottom(value.type)) return failure(messageOf(value), body);
    refuse(node, ...RETURNED);
  }
  if (yielding || (isStatement && !node)) return { kind: "return" };
  if (!node) return { kind: "value", value: undefinedValue() };
  if (body.ignoresResult && isBuiltOrRead(node) && isObjectType(scope.typeOf(node)))
    return withSideEffects(node, body, () =>
      checking([compileExpr(node, scope)], { kind: "return" }),
    );
  if (isStatement === "alone")
    return sequence(expressionStatement(node, body, true), { kind: "return" });
  return withSideEffects(node, body, () => {
    const value = compileExpr(node, scope);
    if (isStatement) noteEscape(node, value.type, scope);
    const fit = (): Expr => (returns && !isUnorderedArray(value) ? coerce(value, returns) : value);
    return { kind: "value", value: scope.compilation.refusals.attempt(node, fit, refused) };
  });
}

export const messageOf = (value: Expr): string =>
  value.kind === "fail" ? value.message : "unreachable";

export function failure(message: string, { yielding }: BodyContext): Flow {
  if (yielding) return emit({ kind: "fail", message }, { kind: "return" });
  return { kind: "value", value: fail(message, NEVER) };
}

/** `isReturned`: the value is returned to a caller that ignores it, so dropping it is no error. */
export function expressionStatement(
  written: ts.Expression,
  body: BodyContext,
  isReturned = false,
): Flow {
  const { scope, yielding } = body;
  const node = bare(written);
  if (dropsLog(node, scope)) return checking(checksOfLog(node, scope), NEXT);
  if (ts.isYieldExpression(node) && yielding)
    return withSideEffects(node.expression ?? node, body, () =>
      emit(compileYield(node, yielding, scope)),
    );
  const named = scope.boundTo(stripped(node));
  if (named?.kind === "path" && named.root === body.accumulator) return NEXT;
  const effect = effectOf(node, body);
  if (effect) return effect;
  const type = scope.typeOf(node);
  if (ts.isCallExpression(node) && type.getSymbol()?.name === "Generator") {
    inspectArguments(node, scope);
    refuse(node, ...NOT_DELEGATED);
  }
  const value = compileExpr(node, scope);
  if (value.type === NEVER && type.flags & ts.TypeFlags.Never)
    return failure(messageOf(value), body);
  const isAnswer = isReturned && !isObjectType(type);
  return isBottom(value.type) || isAnswer ? checking([value], NEXT) : refuse(node, ...DROPPED);
}
