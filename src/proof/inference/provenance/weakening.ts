/**
 * Turns a fact that held once into its consequences, of which some may hold for ever. An equation
 * falls into one for each part, and one of ordered values into the two inequalities.
 */
import { uniqBy } from "es-toolkit";
import {
  hasKey,
  isNull,
  isOp,
  lengthOf,
  literal,
  not,
  op,
  select,
} from "../../../compiler/ir/build.js";
import type { Expr, ExprOf, Op } from "../../../compiler/ir/expr.js";
import { BOOL, isRecursive } from "../../../compiler/ir/types.js";
import { children } from "../../../compiler/ir/walk.js";
import { keyOf } from "../language/keys.js";
import { equation } from "../language/membership.js";
import { negated } from "../language/negation.js";
import { type Fragment, isPosition, type LemmaTerm, type Terms } from "../language/terms.js";
import { folded } from "./cases.js";

const ORDERS: readonly Op[] = ["lt", "le", "gt", "ge"];
/** Ruling out one status says less than keeping another, so it is tried later. */
const EXCLUSION_WEIGHT = 1.25;

const isText = (expr: Expr, text: string): boolean =>
  expr.kind === "literal" && expr.value === text;

const isStatusTest = (test: Expr, name: Op): test is Expr & { kind: "op" } =>
  isOp(test, name) && test.args[0].type.kind === "enum" && test.args[1].kind === "literal";

export class Weakening {
  private readonly known: ReadonlyMap<string, LemmaTerm>;

  constructor(private readonly terms: Terms) {
    this.known = new Map(terms.all.map((term) => [keyOf(term.expr), term]));
  }

  /** The fact and its weaker forms, as atoms. */
  atomsOf(fact: Expr): Fragment[] {
    return this.consequences(fact)
      .filter(({ kind }) => kind !== "literal")
      .map((expr) => ({
        expr,
        guards: uniqBy(this.guardsOf(expr), keyOf),
        uses: 0,
        weight: isStatusTest(expr, "ne") ? EXCLUSION_WEIGHT : 1,
      }));
  }

  /** Whether the atom tells how far something has come: it tests a status, or compares two counters. */
  isProgress(atom: Expr): boolean {
    if (isOp(atom, "not")) return atom.args[0].kind === "field";
    if (atom.kind !== "op") return atom.kind === "isVariant" || this.known.has(keyOf(atom));
    if (isStatusTest(atom, "eq")) return true;
    const { op: name, args } = atom as ExprOf<"op">;
    return ["eq", ...ORDERS].includes(name) && args.every((one) => this.isOrdered(one));
  }

  private isOrdered(term: Expr): boolean {
    const sort = this.known.get(keyOf(term))?.sort;
    return sort !== undefined && this.terms.vocabulary.sorts.of(sort).isOrdered;
  }

  private consequences(fact: Expr): Expr[] {
    if (fact.kind !== "op") return [fact];
    const [a, b] = fact.args;
    if (fact.op === "eq") return this.equalities(a, b);
    if (fact.op === "lt") return [fact, op("le", BOOL, a, b)];
    return fact.op === "gt" ? [op("lt", BOOL, b, a), op("le", BOOL, b, a)] : [fact];
  }

  private equalities(a: Expr, b: Expr): Expr[] {
    const { type } = a;
    if (keyOf(a) === keyOf(b)) return [];
    // One spelling serves an equation and its mirror image.
    if (a.kind === "literal" || (b.kind !== "literal" && keyOf(a) > keyOf(b))) [a, b] = [b, a];
    const inner = (part: (whole: Expr) => Expr): Expr[] =>
      this.equalities(folded(part(a)), folded(part(b)));
    const whole = equation(a, b);
    if (type.kind === "option") {
      if (b.kind === "literal") return [isNull(a)];
      const present = inner((one) => op("unwrap", type.of, one));
      const isSet = [a, b].map((one) => not(folded(isNull(one))));
      return [...([a, b].some((one) => isOp(one, "some")) ? [] : [whole]), ...isSet, ...present];
    }
    if (type.kind === "seq") return inner(lengthOf);
    if (type.kind === "enum" && b.kind === "literal") {
      const others = type.members.filter((status) => !isText(b, status));
      return [whole, ...others.map((status) => negated(equation(a, literal(status, type))))];
    }
    if ([a, b].some(({ kind }) => kind === "collection")) return [];
    if (type.kind === "record" && !isRecursive(type))
      return [whole, ...type.fields.flatMap((f) => inner((one) => select(one, f.name, f.type)))];
    const isOrdered = type.kind === "int" && [a, b].some((side) => this.isOrdered(side));
    return [...(isOrdered ? [op("le", BOOL, a, b), op("le", BOOL, b, a)] : []), whole];
  }

  /** The tests under which the expression has a value, outside its loops and branches. */
  private guardsOf(expr: Expr): readonly Expr[] {
    const known = this.known.get(keyOf(expr));
    if (known) return known.guards;
    const parts = children(expr);
    const isLazy = "body" in expr || expr.kind === "if" || isOp(expr, "and") || isOp(expr, "or");
    const inner = (isLazy ? parts.slice(0, 1) : parts).flatMap((part) => this.guardsOf(part));
    if (isOp(expr, "unwrap")) return [...inner, not(isNull(parts[0]))];
    if (isOp(expr, "get")) return [...inner, hasKey(parts[0], parts[1])];
    return isOp(expr, "at") ? [...inner, ...isPosition(parts[0], parts[1])] : inner;
  }
}
