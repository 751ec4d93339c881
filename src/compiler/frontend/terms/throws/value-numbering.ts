/** Value numbering by hash-consing: `let`-free terms with the same number have the same value. */
import { getOrInsert, serialNumber } from "../../../../support/maps.js";
import { select } from "../../../ir/build.js";
import { labelOf } from "../../../ir/compare.js";
import type { Expr, Variable } from "../../../ir/expr.js";
import { boundBy, children } from "../../../ir/walk.js";
import { simplified } from "../../../simplifier/peephole.js";
import { readsAny } from "../variables.js";

/** The enclosing bound variables, outermost first, and the numbers of the terms that use them. */
interface Binders {
  readonly bound: readonly Variable[];
  readonly known: Map<Expr, number>;
}

/** These operations change the IR type, but not the JavaScript value. */
const CONVERSIONS: readonly string[] = ["some", "unwrap", "convert"];

export class ValueNumbering {
  private readonly numbers = new Map<string | Variable, number>();
  private readonly outside: Binders = { bound: [], known: new Map() };

  /** Labels a free variable. Variables with the same label get the same value number. */
  label(variable: Variable, label: string): Variable {
    this.numbers.set(variable, this.numberFor(label));
    return variable;
  }

  of(term: Expr, around = this.outside): number {
    const isOpen = around.bound.length > 0 && readsAny(term, around.bound);
    const binders = isOpen ? around : this.outside;
    return getOrInsert(binders.known, term, () => this.anew(term, binders));
  }

  private numberFor(key: string | Variable): number {
    return serialNumber(this.numbers, key);
  }

  private anew(term: Expr, binders: Binders): number {
    const { type } = term;
    if (term.kind === "variable") {
      const level = binders.bound.lastIndexOf(term.variable);
      return this.numberFor(level < 0 ? term.variable : `bound ${level}`);
    }
    if (term.kind === "op" && CONVERSIONS.includes(term.op)) return this.of(term.args[0], binders);
    if ((term.kind === "record" || term.kind === "update") && type.kind === "record") {
      const fields = type.fields.map(({ name, type: own }) => {
        const value = simplified(select(term, name, own));
        return JSON.stringify([name, this.of(value, binders)]);
      });
      return this.numberFor(`record ${fields.sort().join()}`);
    }
    const own = boundBy(term);
    const parts = children(term).map((child, i, { length }) =>
      own.length > 0 && i === length - 1
        ? this.of(child, { bound: [...binders.bound, ...own], known: new Map() })
        : this.of(child, binders),
    );
    const label = term.kind === "collection" ? type.kind : labelOf(term);
    return this.numberFor(JSON.stringify([term.kind, label, parts]));
  }
}
