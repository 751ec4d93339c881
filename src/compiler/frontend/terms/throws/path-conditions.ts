/** Path conditions: abstracts boolean terms to BDDs, with atoms identified by value numbering. */
import { getOrInsert } from "../../../../support/maps.js";
import { int, integerOf, isLiteral, isOp, keysOf, not, op } from "../../../ir/build.js";
import { isUseOf } from "../../../ir/compare.js";
import type { Expr, ExprOf } from "../../../ir/expr.js";
import { BOOL } from "../../../ir/types.js";
import { rewritten } from "../../../simplifier/peephole.js";
import { isNatural } from "../naturals.js";
import { reads } from "../variables.js";
import { Bdd, FALSE, type Formula, TRUE } from "./bdd.js";
import { ValueNumbering } from "./value-numbering.js";

const constant = (holds: boolean): Formula => (holds ? TRUE : FALSE);

export class PathConditions extends Bdd {
  readonly numbering = new ValueNumbering();
  private readonly atoms = new Map<string, number>();
  private readonly terms: Expr[] = [];
  private readonly known = new Map<Expr, Formula>();
  private readonly members = new Map<string, Formula>();

  /** The atom that `key` identifies, which depends on `term`. */
  fact(key: string, term: Expr): Formula {
    return this.atom(getOrInsert(this.atoms, key, () => this.terms.push(term) - 1));
  }

  /** The terms on which the formulas depend. */
  termsIn(...all: Formula[]): Expr[] {
    return this.support(...all).map((atom) => this.terms[atom]);
  }

  formulaOf(term: Expr): Formula {
    return getOrInsert(this.known, term, () => this.translated(term));
  }

  /** The formula for "`element` is in the set or sequence". */
  has(collection: Expr, element: Expr): Formula {
    const key = `${this.numbering.of(element)} in ${this.numbering.of(collection)}`;
    const opaque = (): Formula => this.fact(key, op("has", BOOL, collection, element));
    return getOrInsert(this.members, key, () => this.hasByParts(collection, element) ?? opaque());
  }

  isNull(option: Expr): Formula {
    if (option.kind === "literal" || isOp(option, "some")) return constant(isLiteral(option, null));
    return this.opaque(op("isNull", BOOL, option));
  }

  private opaque(term: Expr): Formula {
    return this.fact(String(this.numbering.of(term)), term);
  }

  private translated(term: Expr): Formula {
    if (term.kind === "literal") return constant(term.value === true);
    const of = (part: Expr): Formula => this.formulaOf(part);
    if (term.kind === "if") return this.ite(of(term.condition), of(term.then), of(term.else));
    if (term.kind !== "op") return this.opaque(term);
    const [a, b] = term.args;
    switch (term.op) {
      case "not":
        return this.not(of(a));
      case "and":
      case "or":
        return this[term.op](...term.args.map(of));
      case "eq":
        return this.equal(a, b);
      case "lt":
        return this.less(a, b);
      case "gt":
        return this.less(b, a);
      case "ne":
      case "le":
      case "ge":
        return this.not(this.translated(not(term)));
      case "has":
        return this.has(a, b);
      case "isNull":
        return this.isNull(a);
      default:
        return term.op === "isEmpty" && isOp(a, "insert") ? FALSE : this.opaque(term);
    }
  }

  private equal(a: Expr, b: Expr): Formula {
    const [low, high] = [a, b].map((side) => this.numbering.of(side)).sort((x, y) => x - y);
    if (low === high || (a.kind === "literal" && b.kind === "literal"))
      return constant(low === high);
    return this.fact(`${low} = ${high}`, op("eq", BOOL, a, b));
  }

  /** A comparison with a constant is linked to the one with 0, so that n ≥ 1 implies n ≥ 0. */
  private less(a: Expr, b: Expr): Formula {
    const [left, right] = [integerOf(a), integerOf(b)];
    if (left !== null)
      return right === null ? this.not(this.less(b, int(left + 1))) : constant(left < right);
    if (isOp(a, "sub") && isLiteral(a.args[1], 1) && right === null)
      return this.not(this.less(b, a.args[0]));
    if (right === 0 && isNatural(a)) return FALSE;
    const own = this.opaque(op("lt", BOOL, a, b));
    return right ? this[right > 0 ? "or" : "and"](this.less(a, int(0)), own) : own;
  }

  private hasByParts(collection: Expr, element: Expr): Formula | null {
    const has = (part: Expr): Formula => this.has(part, element);
    if (collection.kind === "collection")
      return this.or(...collection.items.map((item) => this.equal(item, element)));
    if (collection.kind === "bind" && collection.binder === "filter") {
      const { variable, domain, body } = collection;
      const test = rewritten(body, (node) =>
        isUseOf(variable, node) ? element : reads(node).has(variable) ? null : node,
      );
      return this.and(has(domain), this.formulaOf(test));
    }
    return collection.kind === "op" ? this.hasByOperands(collection, element) : null;
  }

  private hasByOperands({ op: name, args: [a, b] }: ExprOf<"op">, element: Expr): Formula | null {
    const has = (part: Expr): Formula => this.has(part, element);
    switch (name) {
      case "elements":
      case "sorted":
      case "reverse":
        return has(a);
      case "upTo":
        return this.and(this.not(this.less(element, int(0))), this.less(element, a));
      case "range":
        return this.and(this.not(this.less(element, a)), this.not(this.less(b, element)));
      case "union":
      case "concat":
        return this.or(has(a), has(b));
      case "difference":
        return this.and(has(a), this.not(has(b)));
      case "insert":
      case "append":
        return this.or(has(a), this.equal(b, element));
      case "remove":
        return this.and(has(a), this.not(this.equal(b, element)));
      case "keys":
        if (a.kind === "bind" && a.binder === "toMap") return has(a.domain);
        return isOp(a, "put")
          ? this.or(has(keysOf(a.args[0])), this.equal(a.args[1], element))
          : null;
      default:
        return null;
    }
  }
}
