/** Expressions of the IR as HOL terms. */
import { select } from "../../ir/build.js";
import type { Expr, ExprOf, FieldValue } from "../../ir/expr.js";
import {
  type DeclaredType,
  isRecursive,
  type RecordType,
  type Type,
  type UnionType,
} from "../../ir/types.js";
import { freeVariables, substitute } from "../../ir/walk.js";
import { align, group, nest, softLine } from "../shared/layout.js";
import { knownAmong, knownArguments } from "./annotations.js";
import type { Locals } from "./locals.js";
import type { Naming } from "./naming.js";
import { NEGATED_OPS, OPS } from "./ops.js";
import { apply, at, atom, bounded, caseOf, conditional, enclosed, fields, infix } from "./term.js";
import {
  implication,
  lambda,
  letIn,
  negative,
  PRIORITY,
  subset,
  type HolTerm,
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

/** In each method `known` says whether the surrounding term fixes the expression's type. */
export class TermPrinter {
  constructor(readonly names: Naming) {}

  print(expr: Expr, locals: Locals, known = true): HolTerm {
    const { names } = this;
    switch (expr.kind) {
      case "literal":
        return this.literal(expr, known);
      case "variable":
        return atom(locals.nameOf(expr.variable));
      case "parameter":
        return atom(names.parameter(expr.name));
      case "call":
        return apply(names.callee(expr.callee), ...this.printAll(expr.args, locals));
      case "op":
        return this.operation(expr, locals, known);
      case "collection":
        return this.collection(expr, locals, known);
      case "record": {
        if (isRecursive(expr.type)) return this.constructed(expr, locals);
        const values = fields("=", this.fieldTerms(expr.type, expr.fields, locals));
        return atom(align(group(symbols("⦇"), nest(1, values), symbols("⦈"))));
      }
      case "update": {
        if (isRecursive(expr.type)) return this.constructed(expr, locals);
        const base = at(PRIORITY.update, this.print(expr.base, locals));
        const values = fields(":=", this.fieldTerms(expr.type, expr.fields, locals));
        const doc = [base, group(symbols("⦇"), nest(2, softLine, values), symbols("⦈"))];
        return { doc, priority: PRIORITY.update };
      }
      case "variant": {
        const args = expr.fields.map((field) => this.print(field.value, locals));
        return apply(names.member(expr.type as UnionType, expr.tag), ...args);
      }
      case "isVariant": {
        const test = names.discriminator(expr.base.type as UnionType, expr.tag);
        return apply(test, this.print(expr.base, locals));
      }
      case "field":
        return this.field(expr, locals);
      case "item":
        return this.item(expr, locals);
      case "if": {
        if (expr.isImplication)
          return implication(this.print(expr.condition, locals), this.print(expr.then, locals));
        const [then, otherwise] = this.printAlike([expr.then, expr.else], locals, known);
        return conditional(this.print(expr.condition, locals), then, otherwise);
      }
      case "let": {
        if (isLookUp(expr.value) && freeVariables(expr.body).has(expr.variable))
          return this.print(substitute(expr.body, expr.variable, expr.value), locals, known);
        const [name, inner] = locals.bind(expr.variable);
        const value = this.print(expr.value, locals, false);
        return letIn(name, value, this.print(expr.body, inner, known));
      }
      case "cast":
        return this.print(expr.value, locals, known);
      case "bind":
        return this.binding(expr, locals, known);
      case "fold": {
        const [variables, inner] = locals.bindAll([expr.accumulator, expr.variable]);
        return apply(
          "foldl",
          lambda(variables.join(" "), this.print(expr.body, inner)),
          this.print(expr.initial, locals, false),
          this.print(expr.domain, locals, false),
        );
      }
      case "fail":
        return this.annotated(UNDEFINED, expr.type, known);
    }
  }

  printAll(exprs: readonly Expr[], locals: Locals): HolTerm[] {
    return exprs.map((expr) => this.print(expr, locals));
  }

  private printAlike(exprs: readonly Expr[], locals: Locals, known: boolean): HolTerm[] {
    return knownAmong(exprs, known).map((fixed, i) => this.print(exprs[i], locals, fixed));
  }

  private annotated(term: HolTerm, type: Type, known: boolean): HolTerm {
    return known ? term : typed(term, typeText(type, this.names));
  }

  private text(value: string, type: Type): HolTerm {
    if (type.kind !== "enum") return atom(`''${escapeString(value)}''`);
    return type.members.includes(value) ? atom(this.names.member(type, value)) : UNDEFINED;
  }

  private literal({ value, type }: ExprOf<"literal">, known: boolean): HolTerm {
    if (typeof value === "boolean") return atom(value ? "True" : "False");
    // Isabelle reads '''' as a list of any type.
    if (value === "" && type.kind === "string") return this.annotated(atom("[]"), type, false);
    if (typeof value === "string") return this.text(value, type);
    if (value === null) return this.annotated(atom("None"), type, known);
    const digits = atom(String(Math.abs(value)));
    return this.annotated(value < 0 ? negative(digits) : digits, type, known);
  }

  private collection(
    { items, type }: ExprOf<"collection">,
    locals: Locals,
    known: boolean,
  ): HolTerm {
    if (type.kind === "map") return this.annotated(atom("empty_table"), type, known);
    if (type.kind === "tuple") {
      const terms = items.map((item) => this.print(item, locals, known));
      return enclosed("(", terms, ")");
    }
    const [open, close] = type.kind === "set" ? "{}" : "[]";
    const term = enclosed(open, this.printAlike(items, locals, known), close);
    return this.annotated(term, type, known || items.length > 0);
  }

  /** A record that contains itself is a datatype, which has no syntax for an update. */
  private constructed(expr: ExprOf<"record" | "update">, locals: Locals): HolTerm {
    const type = expr.type as RecordType;
    const args = type.fields.map(({ name, type: part }): Expr => {
      const given = expr.fields.find((field) => field.name === name)?.value;
      return given ?? select((expr as ExprOf<"update">).base, name, part);
    });
    return apply(this.names.maker(type), ...this.printAll(args, locals));
  }

  private fieldTerms(
    type: Type,
    values: readonly FieldValue[],
    locals: Locals,
  ): [string, HolTerm][] {
    return values.map(({ name, value }) => [
      this.names.member(type as DeclaredType, name),
      this.print(value, locals),
    ]);
  }

  private field({ base, name, type }: ExprOf<"field">, locals: Locals): HolTerm {
    const selector =
      base.type.kind === "union"
        ? this.names.selector(base.type, name, type)
        : this.names.member(base.type as DeclaredType, name);
    if (selector === undefined) return this.annotated(UNDEFINED, type, false);
    // A record's selector also takes its extensions, so it does not fix the type.
    return apply(selector, this.print(base, locals, false));
  }

  private item({ base, index }: ExprOf<"item">, locals: Locals): HolTerm {
    let rest = this.print(base, locals, false);
    for (let i = 0; i < index; i++) rest = apply("snd", rest);
    const isLast = base.type.kind === "tuple" && index === base.type.items.length - 1;
    return isLast ? rest : apply("fst", rest);
  }

  private operation(expr: ExprOf<"op">, locals: Locals, known: boolean): HolTerm {
    const argsOf = (op: ExprOf<"op">): HolTerm[] =>
      knownArguments(op, known).map((fixed, i) => this.print(op.args[i], locals, fixed));
    const [first] = expr.args;
    if (expr.op === "not" && first.kind === "op") {
      const negated = NEGATED_OPS[first.op];
      if (negated) return negated(argsOf(first), first);
    }
    if (expr.op !== "convert" && expr.op !== "tagOf") return OPS[expr.op](argsOf(expr), expr);
    const term = this.conversion(first, expr.type, locals);
    return this.annotated(term, expr.type, known && expr.op === "convert");
  }

  /** A string, a member of an enum or a union's tag, as the same text at `target`. */
  private conversion(source: Expr, target: Type, locals: Locals): HolTerm {
    const { type } = source;
    const subject = this.print(source, locals, false);
    const branch = (tag: string, arity: number): [string, HolTerm] => [
      this.names.member(type as DeclaredType, tag) + " _".repeat(arity),
      this.text(tag, target),
    ];
    if (type.kind === "enum")
      return caseOf(
        subject,
        type.members.map((member) => branch(member, 0)),
      );
    if (type.kind === "union")
      return caseOf(
        subject,
        type.variants.map((variant) => branch(variant.tag, variant.fields.length)),
      );
    if (target.kind !== "enum") return subject;
    const pairs = target.members.map((member) =>
      enclosed("(", [this.text(member, type), this.text(member, target)], ")"),
    );
    return apply("the", apply("map_of", enclosed("[", pairs, "]"), subject));
  }

  private binding(expr: ExprOf<"bind">, locals: Locals, known: boolean): HolTerm {
    const [name, inner] = locals.bind(expr.variable);
    const domain = this.print(expr.domain, locals, false);
    const body = this.print(expr.body, inner, known || expr.body.type.kind === "bool");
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
}
