/** Compiles statements to their control flow. */
import { ts } from "ts-morph";
import type { Expr } from "../../ir/expr.js";
import type { Type } from "../../ir/types.js";
import { compileArgument, inspectArguments } from "../expressions/calls.js";
import {
  compileAs,
  compileCondition,
  compileExpr,
  refuseUnsupported,
} from "../expressions/expressions.js";
import { compileOrNull, mayBeUndefined } from "../expressions/nullish.js";
import { strictlyEqual } from "../expressions/operators.js";
import { declare } from "../expressions/patterns.js";
import { type Binding, type Scope, valued } from "../scope/scope.js";
import { DROPPED, NOT_DELEGATED, RETURNED } from "../source/mistakes.js";
import { refuse } from "../source/refusals.js";
import { bare, isFunctionNode, uncast } from "../source/syntax.js";
import { type Definition, fail, or, refused, shared } from "../terms/build.js";
import { coerce } from "../terms/coerce.js";
import { branch, defining, emit, type Flow, mapExits, NEXT, sequence } from "../terms/flow.js";
import { isVoid, NEVER } from "../types/basic.js";
import { expandAssertion } from "./functions.js";
import { compileDelegation, compileYield } from "./generators.js";
import { countingLoop, forOfLoop, refuseLoop } from "./loops.js";

/** What a generator yields, and whether the generators that it calls are expanded in place. */
export interface Yielding {
  readonly type: Type;
  readonly expand: boolean;
}

export interface Body {
  readonly scope: Scope;
  /** Null in a function that returns a value. */
  readonly yielding: Yielding | null;
  /** In a plain function that returns a generator, `return g()` stands for `yield* g()`. */
  readonly delegates?: boolean;
  readonly returns?: Type | null;
  /** A function with no result, which can only return or throw. */
  readonly isAssertion?: boolean;
}

export function compileBlock(statements: readonly ts.Statement[], body: Body): Flow {
  return statements
    .map((statement) => compileStatement(statement, body))
    .reduceRight((rest, first) => sequence(first, rest), NEXT);
}

export function compileStatement(node: ts.Statement, body: Body): Flow {
  return body.scope.compilation.refusals.attempt(
    node,
    () => translate(node, body),
    () => (body.yielding ? NEXT : { kind: "value", value: refused() }),
  );
}

function translate(node: ts.Statement, body: Body): Flow {
  if (ts.isBlock(node)) return compileBlock(node.statements, body);
  if (ts.isVariableStatement(node)) return declarations(node.declarationList, body.scope);
  if (ts.isExpressionStatement(node)) return effect(bare(node.expression), body);
  if (ts.isIfStatement(node))
    return branch(
      compileCondition(node.expression, body.scope),
      compileStatement(node.thenStatement, body),
      node.elseStatement ? compileStatement(node.elseStatement, body) : NEXT,
    );
  if (ts.isReturnStatement(node)) return returning(node.expression, body);
  if (ts.isThrowStatement(node)) return failure(thrownText(node.expression), body);
  if (ts.isSwitchStatement(node)) return switching(node, body);
  if (ts.isForOfStatement(node)) return forOfLoop(node, body);
  if (ts.isForStatement(node)) return countingLoop(node, body);
  if (ts.isBreakOrContinueStatement(node) && !node.label)
    return { kind: ts.isBreakStatement(node) ? "break" : "continue" };
  if (ts.isIterationStatement(node, false)) return refuseLoop(node);
  const declaresOnly =
    ts.isFunctionDeclaration(node) ||
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node);
  if (declaresOnly || ts.isEmptyStatement(node)) return NEXT;
  return refuseUnsupported(node, ts.isLabeledStatement(node) ? "a label" : "this statement");
}

/** The value that `declaration` is given, at its declared type if it has one. */
export function initialValue(declaration: ts.VariableDeclaration, scope: Scope): Binding {
  const { initializer, type, name } = declaration;
  if (!initializer)
    refuse(
      declaration,
      "mutation",
      `${name.getText()} has no value yet`,
      "Use const x = c ? a : b.",
    );
  // The variable's own uses are checked for undefined in their turn.
  if (!type && ts.isIdentifier(name) && mayBeUndefined(initializer, scope))
    return valued(compileOrNull(initializer, scope));
  const binding = compileArgument(initializer, scope);
  if (!type || binding.kind !== "value") return binding;
  const declared = scope.readIfClosed(scope.checker.getTypeFromTypeNode(type), type);
  return declared ? valued(coerce(binding.value, scope.types.settle(declared))) : binding;
}

function declarations(list: ts.VariableDeclarationList, scope: Scope): Flow {
  if (!(list.flags & (ts.NodeFlags.Const | ts.NodeFlags.Let)) || list.flags & ts.NodeFlags.Using)
    refuse(list, "mutation", "only const and let are supported", "Use const.");
  const lets: Definition[] = [];
  for (const declaration of list.declarations) {
    if (declaration.initializer && isFunctionNode(uncast(declaration.initializer))) continue;
    const binding = scope.compilation.refusals.attempt(
      declaration,
      () => initialValue(declaration, scope),
      () => valued(refused()),
    );
    declare(declaration, binding, scope, lets);
  }
  return defining(lets, NEXT);
}

export function returning(node: ts.Expression | undefined, body: Body): Flow {
  const { scope, yielding, returns } = body;
  if (yielding && node && body.delegates)
    return emit(compileDelegation(node, yielding, scope), { kind: "return" });
  if (yielding && node) {
    const value = compileExpr(node, scope);
    if (isVoid(value.type)) return failure(messageOf(value), body);
    refuse(node, ...RETURNED);
  }
  if (yielding || (body.isAssertion && !node)) return { kind: "return" };
  if (!node) refuse(undefined, "undefined", "this returns undefined", "Return null or a value.");
  return {
    kind: "value",
    value: returns ? compileAs(node, returns, scope) : compileExpr(node, scope),
  };
}

const messageOf = (value: Expr): string => (value.kind === "fail" ? value.message : "unreachable");

function thrownText(thrown: ts.Expression): string {
  const node = bare(thrown);
  const text = ts.isNewExpression(node) || ts.isCallExpression(node) ? node.arguments?.[0] : node;
  if (text && ts.isStringLiteralLike(text)) return text.text;
  return text && ts.isTemplateExpression(text) ? `${text.head.text}...` : "an error is thrown";
}

function failure(message: string, { yielding }: Body): Flow {
  if (yielding) return emit({ kind: "fail", message }, { kind: "return" });
  return { kind: "value", value: fail(message) };
}

function effect(node: ts.Expression, body: Body): Flow {
  const { scope, yielding } = body;
  if (ts.isYieldExpression(node) && yielding) return emit(compileYield(node, yielding, scope));
  const type = scope.checker.getTypeAtLocation(node);
  if (ts.isCallExpression(node) && type.getSymbol()?.name === "Generator") {
    inspectArguments(node, scope);
    refuse(node, ...NOT_DELEGATED);
  }
  if (ts.isCallExpression(node) && type.flags & ts.TypeFlags.Void) {
    const callee = scope.meaningOf(node.expression);
    if (callee?.kind === "function")
      return mapExits(expandAssertion(callee, node, scope), (exit) =>
        exit.kind === "value" ? failure(messageOf(exit.value), body) : NEXT,
      );
  }
  const value = compileExpr(node, scope);
  if (value.type === NEVER)
    return type.flags & ts.TypeFlags.Never ? failure(messageOf(value), body) : NEXT;
  if (isVoid(value.type)) return NEXT;
  return refuse(node, ...DROPPED);
}

function switching(node: ts.SwitchStatement, body: Body): Flow {
  const { scope } = body;
  const lets: Definition[] = [];
  const subject = shared(compileExpr(node.expression, scope), "subject", lets);
  const groups: { tests: Expr[]; isDefault: boolean; flow: Flow }[] = [];
  let open = false;
  for (const clause of node.caseBlock.clauses) {
    if (!open) groups.push({ tests: [], isDefault: false, flow: NEXT });
    const group = groups[groups.length - 1];
    if (ts.isDefaultClause(clause)) group.isDefault = true;
    else {
      const label = compileExpr(clause.expression, scope);
      const isSwitchOnTrue = subject.kind === "literal" && subject.value === true;
      group.tests.push(
        isSwitchOnTrue && label.type.kind === "bool"
          ? label
          : strictlyEqual(subject, label, clause, scope),
      );
    }
    group.flow = compileBlock(clause.statements, body);
    open = clause.statements.length === 0;
  }
  // A case that runs to its end falls into the next.
  for (let i = groups.length - 2; i >= 0; i--)
    groups[i].flow = sequence(groups[i].flow, groups[i + 1].flow);
  const last = groups.at(-1);
  const otherwise =
    groups.find((group) => group.isDefault) ?? (covers(node, subject) ? last : undefined);
  const flow = groups
    .filter((group) => group !== last || group !== otherwise)
    .reduceRight(
      (rest, group) => branch(or(...group.tests), group.flow, rest),
      otherwise?.flow ?? NEXT,
    );
  return defining(
    lets,
    mapExits(flow, (exit) => (exit.kind === "break" ? NEXT : exit)),
  );
}

/** Whether the cases name every value that the subject can have. */
function covers(node: ts.SwitchStatement, { type }: Expr): boolean {
  const labels = node.caseBlock.clauses.map(
    (clause) =>
      ts.isCaseClause(clause) &&
      ts.isStringLiteralLike(clause.expression) &&
      clause.expression.text,
  );
  return type.kind === "enum" && type.members.every((member) => labels.includes(member));
}
