/** An expression of the IR as a TLA+ expression. */
import { spelledOut } from "../../../analysis/casts.js";
import { use } from "../../../ir/build.js";
import type { Expr, ExprOf, Variable } from "../../../ir/expr.js";
import { lookUp } from "../../shared/names.js";
import type { TlaContext, Translation } from "../context.js";
import { costlyVariables, isCheapToRepeat } from "../repeated-work.js";
import type { Call } from "../state-use.js";
import { apply, atom, conditional, except, letIn, record } from "../syntax.js";
import {
  asOperand,
  implies,
  lambda,
  relation,
  select,
  set,
  type TlaTerm,
  tuple,
} from "../syntax.js";
import { quote } from "../text.js";
import { fitsTlc, printInteger, printValue, tooLarge } from "../values.js";
import { printBinder, printFold } from "./binders.js";
import { printOp, shifted } from "./ops.js";

/** Whether `expr` is a name or a path from one, and so as cheap to repeat as to define. */
export function isPath(expr: Expr): boolean {
  if (expr.kind === "field" || expr.kind === "item") return isPath(expr.base);
  return expr.kind === "variable" || expr.kind === "parameter";
}

/** Whether a definition of `variable` would only give a second name to `value`. */
export function isAlias(variable: Variable, value: Expr): boolean {
  return isPath(value) && (value.kind !== "field" || value.name === variable.name);
}

/** A call of the operator `name`, which stands for a function or a generator. */
export function printCall(name: string, call: Call, context: TlaContext): TlaTerm {
  const args = context.model.stateUse.writtenArguments(call).map((arg) => printExpr(arg, context));
  return apply(name, args);
}

function printLiteral({ value, type, span }: ExprOf<"literal">, model: Translation): TlaTerm {
  if (typeof value !== "number") return printValue(value, type, model);
  if (!fitsTlc(value)) model.tooLarge ??= tooLarge(value, span);
  return printInteger(value);
}

function printFields(
  expr: ExprOf<"record" | "update" | "variant">,
  context: TlaContext,
): [string, TlaTerm][] {
  return expr.fields.map(({ name, value }) => [
    context.model.names.field(expr.type, name, value.type),
    printExpr(value, context),
  ]);
}

function printIf(expr: Expr, context: TlaContext): TlaTerm {
  const arms: [TlaTerm, TlaTerm][] = [];
  for (; expr.kind === "if" && !expr.isImplication; expr = expr.else)
    arms.push([printExpr(expr.condition, context), printExpr(expr.then, context)]);
  return conditional(arms, printExpr(expr, context));
}

/** Whether this is a simple `f[k]`. A `let` of one is inlined, as a TLA+ user would write it. */
const isLookup = (expr: Expr): boolean =>
  expr.kind === "op" &&
  (expr.op === "get" || expr.op === "at") &&
  isPath(expr.args[0]) &&
  [expr.args[1], shifted(expr.args[1], 1)].some(isPath);

function printLet(expr: Expr, context: TlaContext): TlaTerm {
  const { model } = context;
  const costly = model.usesEnabled ? costlyVariables({ kind: "yield", state: expr }) : null;
  const definitions: [string, TlaTerm][] = [];
  for (; expr.kind === "let"; expr = expr.body) {
    const value = printExpr(expr.value, context);
    if (isAlias(expr.variable, expr.value) || isLookup(expr.value)) {
      context = context.alias(expr.variable, value);
      continue;
    }
    const [name, inner] = context.bind(expr.variable);
    if (costly?.has(expr.variable))
      return letIn(
        definitions,
        model.helper("With", value, lambda([name], printExpr(expr.body, inner))),
      );
    definitions.push([name, value]);
    context = inner;
  }
  return letIn(definitions, printExpr(expr, context));
}

function printFunctionCall(call: ExprOf<"call">, context: TlaContext): TlaTerm {
  const { model } = context;
  const growing = model.usesEnabled && model.recursive.has(call.callee);
  const index = growing ? call.args.findIndex((arg) => !isCheapToRepeat(arg)) : -1;
  if (index < 0) return printCall(lookUp(model.names.operators, call.callee), call, context);
  const value = call.args[index];
  const variable: Variable = { name: "arg", type: value.type };
  const [name, inner] = context.bind(variable);
  const args = call.args.with(index, use(variable));
  const rest = lambda([name], printFunctionCall({ ...call, args }, inner));
  return model.helper("With", printExpr(value, context), rest);
}

export function printExpr(expr: Expr, context: TlaContext): TlaTerm {
  return context.model.sources.mark(printNode(expr, context), expr);
}

function printNode(expr: Expr, context: TlaContext): TlaTerm {
  const { model } = context;
  const { names, stateUse } = model;
  const print = (part: Expr): TlaTerm => printExpr(part, context);
  switch (expr.kind) {
    case "literal":
      return printLiteral(expr, model);
    case "variable":
      return context.termOf(expr.variable);
    case "parameter":
      return atom(lookUp(names.parameters, expr.name));
    case "call":
      return printFunctionCall(expr, context);
    case "op":
      return printOp(expr, context);
    case "collection":
      return (expr.type.kind === "set" ? set : tuple)(expr.items.map(print));
    case "record":
      return record(printFields(expr, context));
    case "update":
      return except(
        print(expr.base),
        printFields(expr, context).map(([name, value]) => [`.${name}`, value]),
      );
    case "variant":
      return record([[names.tag(expr.type), atom(quote(expr.tag))], ...printFields(expr, context)]);
    case "isVariant": {
      const tag = select(print(expr.base), `.${names.tag(expr.base.type)}`);
      return relation(tag, "=", atom(quote(expr.tag)));
    }
    case "field":
      if (expr.base.kind === "variable" && stateUse.isNext(expr.base.variable))
        return atom(`${lookUp(names.variables, expr.name)}'`);
      return stateUse.isState(expr.base)
        ? atom(lookUp(names.variables, expr.name))
        : select(print(expr.base), `.${names.field(expr.base.type, expr.name, expr.type)}`);
    case "item":
      return select(print(expr.base), `[${expr.index + 1}]`);
    case "if":
      return expr.isImplication
        ? implies(asOperand(print(expr.condition)), asOperand(print(expr.then)))
        : printIf(expr, context);
    case "let":
      return printLet(expr, context);
    case "bind":
      return printBinder(expr, context);
    case "fold":
      return printFold(expr, context);
    case "cast":
      return print(spelledOut(expr));
    case "fail":
      return model.standard("TLC", "Assert", atom("FALSE"), atom(quote(expr.message)));
  }
}
