/** Expressions of the IR as HOL terms. */
import { select } from "../../ir/build.js";
import type { Expr, ExprOf } from "../../ir/expr.js";
import type { StateExpr } from "../../ir/model.js";
import {
  componentTypes,
  type DeclaredType,
  isRecursive,
  type RecordType,
  type Type,
  type UnionType,
} from "../../ir/types.js";
import { freeVariables, substitute } from "../../ir/walk.js";
import { align, commas, group, line, nest, softLine } from "../shared/layout.js";
import { knownAmong, knownArguments } from "./annotations.js";
import type { Locals } from "./locals.js";
import { variantsOf } from "./naming.js";
import { NEGATED_OPS, OPS } from "./ops.js";
import { apply, at, atom, bounded, caseOf, conditional, enclosed, infix } from "./term.js";
import {
  component,
  type HolTerm,
  implication,
  lambda,
  letIn,
  negative,
  PRIORITY,
  subset,
  typed,
} from "./term.js";
import { escapeString, symbols } from "./text.js";
import { typeText } from "./types.js";

export const UNDEFINED = atom("undefined");

/** Whether a `let` of this value is inlined. `simp` would keep it folded, which hinders a proof. */
function isLookUp(value: Expr): boolean {
  if (value.kind === "op" && value.op === "get")
    return value.args.every((arg) => arg.kind === "variable" || arg.kind === "parameter");
  return value.kind === "variable";
}

/** `known` says whether the surrounding term fixes the expression's type. */
export function printExpr(expr: Expr, locals: Locals, known = true): HolTerm {
  const { names } = locals;
  switch (expr.kind) {
    case "literal":
      return printLiteral(expr, locals, known);
    case "variable":
      return atom(locals.nameOf(expr.variable));
    case "parameter":
      return atom(names.parameter(expr.name));
    case "call":
      return apply(names.callee(expr.callee), ...printAll(expr.args, locals));
    case "op":
      return printOp(expr, locals, known);
    case "collection":
      return printCollection(expr, locals, known);
    case "record":
    case "update":
      return isRecursive(expr.type) ? constructed(expr, locals) : printRecord(expr, locals);
    case "variant": {
      const args = expr.fields.map((field) => printExpr(field.value, locals));
      return apply(names.member(expr.type as UnionType, expr.tag), ...args);
    }
    case "isVariant": {
      const test = names.discriminator(expr.base.type as UnionType, expr.tag);
      return apply(test, printExpr(expr.base, locals));
    }
    case "field":
      return printField(expr, locals);
    case "item":
      return component(
        printExpr(expr.base, locals, false),
        expr.index,
        componentTypes(expr.base.type).length,
      );
    case "if": {
      if (expr.isImplication)
        return implication(printExpr(expr.condition, locals), printExpr(expr.then, locals));
      const [then, otherwise] = printAlike([expr.then, expr.else], locals, known);
      return conditional(printExpr(expr.condition, locals), then, otherwise);
    }
    case "let": {
      if (isLookUp(expr.value) && freeVariables(expr.body).has(expr.variable))
        return printExpr(substitute(expr.body, expr.variable, expr.value), locals, known);
      const [name, inner] = locals.bind(expr.variable);
      const value = printExpr(expr.value, locals, false);
      return letIn(name, value, printExpr(expr.body, inner, known));
    }
    case "cast":
      return printExpr(expr.value, locals, known);
    case "bind":
      return printBinder(expr, locals, known);
    case "fold": {
      const [variables, inner] = locals.bindAll([expr.accumulator, expr.variable]);
      return apply(
        "foldl",
        lambda(variables.join(" "), printExpr(expr.body, inner)),
        printExpr(expr.initial, locals, false),
        printExpr(expr.domain, locals, false),
      );
    }
    case "fail":
      return annotated(UNDEFINED, expr.type, locals, known);
  }
}

/** The body of a function of the state, which it calls `s`. */
export const printOnState = ({ state, body }: StateExpr, locals: Locals): HolTerm =>
  printExpr(body, locals.bindAs(state, "s"));

export function printAll(exprs: readonly Expr[], locals: Locals): HolTerm[] {
  return exprs.map((expr) => printExpr(expr, locals));
}

function printAlike(exprs: readonly Expr[], locals: Locals, known: boolean): HolTerm[] {
  return knownAmong(exprs, known).map((fixed, i) => printExpr(exprs[i], locals, fixed));
}

function annotated(term: HolTerm, type: Type, { names }: Locals, known: boolean): HolTerm {
  return known ? term : typed(term, typeText(type, names));
}

function printText(value: string, type: Type, { names }: Locals): HolTerm {
  if (type.kind !== "enum") return atom(`''${escapeString(value)}''`);
  return type.members.includes(value) ? atom(names.member(type, value)) : UNDEFINED;
}

function printLiteral({ value, type }: ExprOf<"literal">, locals: Locals, known: boolean): HolTerm {
  if (typeof value === "boolean") return atom(value ? "True" : "False");
  // Isabelle reads '''' as a list of any type.
  if (value === "" && type.kind === "string") return annotated(atom("[]"), type, locals, false);
  if (typeof value === "string") return printText(value, type, locals);
  if (value === null) return annotated(atom("None"), type, locals, known);
  const digits = atom(String(Math.abs(value)));
  return annotated(value < 0 ? negative(digits) : digits, type, locals, known);
}

function printCollection(
  { items, type }: ExprOf<"collection">,
  locals: Locals,
  known: boolean,
): HolTerm {
  if (type.kind === "map") return annotated(atom("empty_table"), type, locals, known);
  if (type.kind === "tuple") {
    const terms = items.map((item) => printExpr(item, locals, known));
    return enclosed("(", terms, ")");
  }
  const [open, close] = type.kind === "set" ? "{}" : "[]";
  const term = enclosed(open, printAlike(items, locals, known), close);
  return annotated(term, type, locals, known || items.length > 0);
}

/** A recursive record is a datatype, which has no update syntax, so its constructor is applied. */
function constructed(expr: ExprOf<"record" | "update">, locals: Locals): HolTerm {
  const type = expr.type as RecordType;
  const args = type.fields.map(({ name, type: part }): Expr => {
    const given = expr.fields.find((field) => field.name === name)?.value;
    return given ?? select((expr as ExprOf<"update">).base, name, part);
  });
  return apply(locals.names.maker(type), ...printAll(args, locals));
}

/** `⦇a = x, …⦈` or `r⦇a := x, …⦈`. */
function printRecord(expr: ExprOf<"record" | "update">, locals: Locals): HolTerm {
  const values = expr.fields.map(({ name, value }) =>
    group(
      `${locals.names.member(expr.type as RecordType, name)} ${expr.kind === "record" ? "=" : ":="}`,
      nest(2, line, at(PRIORITY.binder, printExpr(value, locals))),
    ),
  );
  const [open, fields, close] = [symbols("⦇"), commas(values), symbols("⦈")];
  if (expr.kind === "record") return atom(align(group(open, nest(1, fields), close)));
  const base = at(PRIORITY.update, printExpr(expr.base, locals));
  return { doc: [base, group(open, nest(2, softLine, fields), close)], priority: PRIORITY.update };
}

function printField({ base, name, type }: ExprOf<"field">, locals: Locals): HolTerm {
  const selector =
    base.type.kind === "union"
      ? locals.names.selector(base.type, name, type)
      : locals.names.member(base.type as DeclaredType, name);
  if (selector === undefined) return annotated(UNDEFINED, type, locals, false);
  // A record's selector also accepts extensions of the record, so it does not fix the type.
  return apply(selector, printExpr(base, locals, false));
}

function printOp(expr: ExprOf<"op">, locals: Locals, known: boolean): HolTerm {
  const argsOf = (op: ExprOf<"op">): HolTerm[] =>
    knownArguments(op, known).map((fixed, i) => printExpr(op.args[i], locals, fixed));
  const [first] = expr.args;
  if (expr.op === "not" && first.kind === "op") {
    const negated = NEGATED_OPS[first.op];
    if (negated) return negated(argsOf(first), first);
  }
  if (expr.op !== "convert" && expr.op !== "tagOf") return OPS[expr.op](argsOf(expr), expr);
  const term = conversion(first, expr.type, locals);
  return annotated(term, expr.type, locals, known && expr.op === "convert");
}

/** Converts a string, an enum member or a union's tag to the same text at type `target`. */
function conversion(source: Expr, target: Type, locals: Locals): HolTerm {
  const { type } = source;
  const subject = printExpr(source, locals, false);
  if (type.kind === "enum" || type.kind === "union") {
    const branches = variantsOf(type).map(({ tag, fields }): [string, HolTerm] => [
      locals.names.member(type, tag) + " _".repeat(fields.length),
      printText(tag, target, locals),
    ]);
    return caseOf(subject, branches);
  }
  if (target.kind !== "enum") return subject;
  const pairs = target.members.map((member) =>
    enclosed("(", [printText(member, type, locals), printText(member, target, locals)], ")"),
  );
  return apply("the", apply("map_of", enclosed("[", pairs, "]"), subject));
}

function printBinder(expr: ExprOf<"bind">, locals: Locals, known: boolean): HolTerm {
  const [name, inner] = locals.bind(expr.variable);
  const domain = printExpr(expr.domain, locals, false);
  const body = printExpr(expr.body, inner, known || expr.body.type.kind === "bool");
  const onSeq = expr.domain.type.kind === "seq";
  const set = onSeq ? apply("set", domain) : domain;
  const mapped = apply("map", lambda(name, body), domain);
  switch (expr.binder) {
    case "all":
    case "any":
      return bounded(expr.binder === "all" ? "∀" : "∃", name, set, body);
    case "filter":
      return onSeq ? apply("filter", lambda(name, body), domain) : subset(name, set, body);
    case "map":
      return onSeq ? mapped : infix(lambda(name, body), "`", set);
    case "flatMap":
      return onSeq ? apply("concat", mapped) : bounded("⋃", name, set, body);
    case "toMap":
      return apply("tabulate", set, lambda(name, body));
    case "sum":
      return bounded("∑", name, set, body);
  }
}
