/** Spells a test out in words, as in `WriteTokenAtMostHighestSeen`, for the name of a lemma. */
import { isOp } from "../../../compiler/ir/build.js";
import type { Expr, ExprOf, Op, Variable } from "../../../compiler/ir/expr.js";
import { children } from "../../../compiler/ir/walk.js";
import { defaultedLookup, distinctValues } from "../language/idioms.js";
import { negated } from "../language/negation.js";
import { singularOf } from "./variables.js";

const INFIX: Partial<Record<Op, string>> = {
  lt: "Below",
  le: "AtMost",
  gt: "Above",
  ge: "AtLeast",
  eq: "Is",
  ne: "IsNot",
  isSubset: "Within",
  add: "Plus",
  sub: "Minus",
  mul: "Times",
  rem: "Modulo",
};
const NUMBERS = ["Zero", "One", "Two"];

export function capitalised(text: string): string {
  const words = (text === text.toUpperCase() ? text.toLowerCase() : text).split(/[^\p{L}\p{N}]+/u);
  return words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
}

/** The two texts, without saying twice a word with which one ends and the other starts. */
const joined = (first: string, second: string): string =>
  second.startsWith(first) ? second : first.endsWith(second) ? first : first + second;

/** Whether the test only says that a lookup finds something. */
const isGuard = (test: Expr): boolean =>
  isOp(test, "not")
    ? isOp(test.args[0], "isNull")
    : isOp(test, "has") && isOp(test.args[0], "keys");

export class Wording {
  /** With `isBrief`, a field is named without what it is a field of. */
  constructor(
    private readonly nameOf: (variable: Variable) => string,
    private readonly isBrief: boolean,
  ) {}

  noun(expr: Expr): string {
    const [first, second] = children(expr);
    switch (expr.kind) {
      case "literal":
        return (
          (typeof expr.value === "number" && NUMBERS[expr.value]) || capitalised(String(expr.value))
        );
      case "variable":
        return capitalised(this.nameOf(expr.variable));
      case "parameter":
        return capitalised(expr.name);
      case "call":
        return capitalised(expr.callee);
      case "field":
        return joined(this.isBrief ? "" : this.owner(first), capitalised(expr.name));
      case "variant":
        return capitalised(expr.tag);
      case "record":
        return capitalised(expr.type.kind === "record" ? expr.type.name : "");
      case "if":
        return this.noun(
          defaultedLookup(expr)?.map ?? (second.kind === "literal" ? first : second),
        );
      case "fold":
        return this.sum(expr.domain, children(expr.body).at(-1) ?? expr.body);
      case "bind":
        if (expr.binder === "sum") return this.sum(expr.domain, expr.body);
        if (expr.binder === "map") return this.noun(expr.body);
        return expr.binder === "filter"
          ? joined(this.kind(expr.body), this.noun(first))
          : this.statement(expr);
      case "op":
        if (expr.op === "size" || expr.op === "length")
          return (
            this.noun(first) + (expr.op === "length" && first.kind !== "bind" ? "Length" : "Count")
          );
        if (expr.op === "at" && second.kind === "literal") return `First${this.owner(expr)}`;
        if (expr.op === "eq" && second.type.kind === "enum") return this.kind(expr);
        if (INFIX[expr.op]) return this.noun(first) + INFIX[expr.op] + this.noun(second);
    }
    return first ? this.noun(first) : "";
  }

  statement(test: Expr): string {
    const [first] = children(test);
    if (test.kind === "isVariant") return `${this.noun(first)}Is${capitalised(test.tag)}`;
    if (test.kind === "bind") return this.quantified(test, true);
    if (test.kind === "call") return this.called(test, "");
    if (test.kind !== "op") return this.noun(test);
    const distinct = distinctValues(test);
    if (distinct) return `Distinct${this.noun(distinct)}`;
    if (test.op === "not") return this.denial(first);
    if (test.op === "isNull" || test.op === "isEmpty") return `No${this.noun(first)}`;
    if (test.op === "has") return `${this.noun(test.args[1])}In${this.noun(first)}`;
    if (test.op === "or")
      return this.implication(test.args.slice(0, -1).map(negated), test.args.slice(-1));
    if (test.op === "and") return this.all(test.args);
    if (!INFIX[test.op]) return this.noun(test);
    const [left, right] = test.args.map((side) => this.noun(side));
    if (left !== right || (test.op !== "eq" && test.op !== "ne"))
      return left + INFIX[test.op] + (left === right ? "Other" : right);
    return `${test.op === "eq" ? "Same" : "Different"}${left}`;
  }

  implication(premises: readonly Expr[], conclusions: readonly Expr[]): string {
    const then = conclusions.map((one) => this.statement(one)).join("Or");
    const given = premises.map((one) => this.statement(one)).join("And");
    return premises.length > 0 ? `${given}Implies${then}` : then;
  }

  /** The word for what a field is read from. Empty for the state. */
  private owner(base: Expr): string {
    if (isOp(base, "unwrap")) return this.owner(base.args[0]);
    if (base.kind === "field") return capitalised(base.name);
    const isEntry = isOp(base, "get") || isOp(base, "at");
    return isEntry
      ? singularOf(this.owner(base.args[0]) || this.noun(base.args[0]))
      : this.noun(base);
  }

  /** The adjective for the members that pass a test, such as `Active`. */
  private kind(test: Expr): string {
    const parts = children(test);
    if (isOp(test, "and"))
      return parts
        .filter((one) => !isGuard(one))
        .map((one) => this.kind(one))
        .join("");
    if (test.kind === "isVariant") return capitalised(test.tag);
    if (test.kind === "field") return capitalised(test.name);
    const value = parts.at(1);
    return isOp(test, "eq") && value?.kind === "literal" ? this.noun(value) : "";
  }

  private sum(domain: Expr, body: Expr): string {
    // Two sums of one field differ in what they range over.
    const summand = new Wording(this.nameOf, true).noun(body);
    return `SumOf${joined(this.noun(domain), summand)}`;
  }

  /** A helper's name stands after its first argument, as in `NodeBetweenOriginAndFirst`. */
  private called(call: ExprOf<"call">, negation: string): string {
    const [subject = "", ...others] = call.args.map((arg) => this.noun(arg)).filter(Boolean);
    return subject + negation + this.noun(call) + (this.isBrief ? "" : others.join("And"));
  }

  private all(tests: readonly Expr[]): string {
    const telling = tests.filter((one, i) => i === tests.length - 1 || !isGuard(one));
    return telling.map((one) => this.statement(one)).join("And");
  }

  private denial(test: Expr): string {
    const [first, second] = children(test);
    if (test.kind === "bind") return this.quantified(test, false);
    if (test.kind === "call") return this.called(test, "Not");
    if (test.kind === "isVariant") return `${this.noun(first)}IsNot${capitalised(test.tag)}`;
    if (isOp(test, "has")) return `${this.noun(second)}NotIn${this.noun(first)}`;
    if (isOp(test, "isNull") || isOp(test, "isEmpty")) return `Has${this.noun(first)}`;
    return `Not${this.statement(test)}`;
  }

  private quantified({ binder, domain, body }: ExprOf<"bind">, holds: boolean): string {
    if (binder === "all") return (holds ? "" : "Not") + this.statement(body);
    const [own, sought] = isOp(body, "eq") ? body.args : [];
    if (sought && own.kind === "variable")
      return `${this.noun(sought)}${holds ? "In" : "NotIn"}${this.noun(domain)}`;
    // A pattern is named by the fields that it matches.
    const matched = (isOp(body, "and") ? body.args : [body]).map((one) => {
      const [field, value] = isOp(one, "eq") ? one.args : [];
      return value && value.kind !== "literal" && field.kind === "field"
        ? capitalised(field.name)
        : null;
    });
    const which = matched.includes(null)
      ? this.statement(body)
      : `${singularOf(this.noun(domain))}With${matched.join("And")}`;
    return (holds ? "Some" : "No") + which;
  }
}
