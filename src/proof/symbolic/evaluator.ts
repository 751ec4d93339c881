/**
 * Symbolic evaluation of the IR into a Boolean circuit, with state merging: both branches of an
 * `if` are evaluated, and their values are merged. Beside each value it tracks the condition under
 * which the model throws. Collections are bounded, and recursion is unrolled.
 */
import { parametersToIr } from "../../compiler/analysis/representation.js";
import { spelledOut } from "../../compiler/analysis/casts.js";
import { stepTestsOf } from "../../compiler/analysis/step-tests.js";
import type { Expr, ExprOf, Variable } from "../../compiler/ir/expr.js";
import type { FunctionDef, ModelIR, StateExpr } from "../../compiler/ir/model.js";
import { mapsText } from "../../compiler/ir/text.js";
import { sameType } from "../../compiler/ir/types.js";
import type { Parameters } from "../../graph/instance.js";
import { getOrInsert } from "../../support/maps.js";
import { byLength, packed } from "./arrays.js";
import { type Bit, type Circuit, FALSE, TooLarge, TRUE } from "./circuit.js";
import { count, noteSum, type OrThrow, sum } from "./arithmetic.js";
import { partsOf, WHOLE } from "./layout.js";
import { either, merge } from "./merge.js";
import { oneOrThrow, operate } from "./operations.js";
import { inOrder, setWith } from "./tables.js";
import { always, atomsOf, bitOf, blank, fromBit, fromEntries, fromMembers } from "./values.js";
import { fromParts, fromSlots, type Guarded, known, membersOf, slotsOf } from "./values.js";
import { casesOf, provided, type Sym, variantsOf } from "./values.js";

const MAX_CALL_DEPTH = 120;

/** Whether a scalar or an array's length is unknown, so a recursion on it needs a case split. */
const isOpenEnded = (sym: Sym): boolean =>
  sym.kind === "atom" || (sym.kind === "array" && sym.slots.some(({ when }) => when !== TRUE));

/** An evaluator must not be used again after it has thrown TooLarge. */
export class SymbolicEvaluator {
  readonly functions: ReadonlyMap<string, FunctionDef>;
  private readonly bound = new Map<Variable, Sym | undefined>();
  private readonly constants = new Map<string, OrThrow>();
  /** The condition under which the current evaluation has thrown so far. */
  private throws = FALSE;
  private depth = 0;

  constructor(
    readonly circuit: Circuit,
    readonly ir: ModelIR,
    private readonly parameters: Parameters,
  ) {
    this.functions = new Map(stepTestsOf(ir).functions.map((one) => [one.name, one]));
  }

  /** The result of `work`, and the condition under which it throws. */
  attempt<T>(work: () => T): { value: T; throws: Bit } {
    const outer = this.throws;
    this.throws = FALSE;
    const result = { value: work(), throws: this.throws };
    this.throws = outer;
    return result;
  }

  apply({ state, body }: StateExpr, value: Sym): OrThrow {
    return this.attempt(() => this.binding([state], [value], () => this.value(body)));
  }

  /** Does `work` under a path condition: its throws count only if `condition` holds. */
  under<T>(condition: Bit, work: () => T): T {
    const { value, throws } = this.attempt(work);
    this.throwWhere(this.circuit.and(condition, throws));
    return value;
  }

  throwWhere(condition: Bit): void {
    this.throws = this.circuit.or(this.throws, condition);
  }

  binding<T>(variables: readonly Variable[], values: readonly Sym[], work: () => T): T {
    const shadowed = variables.map((variable) => this.bound.get(variable));
    variables.forEach((variable, i) => this.bound.set(variable, values[i]));
    const result = work();
    variables.forEach((variable, i) => this.bound.set(variable, shadowed[i]));
    return result;
  }

  /** The value of a binder's body for one element, which is present if `when` holds. */
  valueWith(when: Bit, variables: readonly Variable[], values: readonly Sym[], body: Expr): Sym {
    return this.under(when, () => this.binding(variables, values, () => this.value(body)));
  }

  bit(expr: Expr): Bit {
    return bitOf(this.value(expr));
  }

  value(expr: Expr): Sym {
    const { circuit: c } = this;
    const { type } = expr;
    c.spend(1);
    switch (expr.kind) {
      case "literal":
        return known(expr.value);
      case "variable":
        return this.bound.get(expr.variable) as Sym;
      case "parameter":
        return known(parametersToIr(this.parameters, this.ir.parameters)[expr.name]);
      case "call":
        return this.call(this.functions.get(expr.callee) as FunctionDef, this.values(expr.args));
      case "op":
        return this.operation(expr);
      case "collection": {
        const items = this.values(expr.items);
        if (type.kind === "tuple") return fromParts(type, WHOLE, items);
        return type.kind === "seq"
          ? fromSlots(items.map(always))
          : setWith(c, type, items.map(always));
      }
      case "record":
      case "variant": {
        const parts = expr.fields.map(({ value }) => this.value(value));
        return fromParts(type, expr.kind === "variant" ? expr.tag : WHOLE, parts);
      }
      case "update": {
        const [{ value: old }] = variantsOf(type, this.value(expr.base)).values();
        const changed = new Map(expr.fields.map(({ name, value }) => [name, this.value(value)]));
        const parts = partsOf(type, WHOLE).map(({ name }, i) => changed.get(name) ?? old[i]);
        return fromParts(type, WHOLE, parts);
      }
      case "isVariant":
        return fromBit(
          variantsOf(expr.base.type, this.value(expr.base)).get(expr.tag)?.when ?? FALSE,
        );
      case "field":
        return this.part(expr, expr.name);
      case "item":
        return this.part(expr, String(expr.index));
      case "if": {
        const condition = this.bit(expr.condition);
        if (Math.abs(condition) === TRUE)
          return this.value(condition === TRUE ? expr.then : expr.else);
        const then = this.under(condition, () => this.value(expr.then));
        const otherwise = this.under(-condition, () => this.value(expr.else));
        return either(c, type, condition, then, otherwise);
      }
      case "let":
        return this.binding([expr.variable], [this.value(expr.value)], () => this.value(expr.body));
      case "bind":
        return this.bind(expr);
      case "fold": {
        const variables = [expr.accumulator, expr.variable];
        const result = slotsOf(this.value(expr.domain)).reduce((soFar, { when, value }) => {
          const next = this.valueWith(when, variables, [soFar, value], expr.body);
          return either(c, type, when, next, soFar);
        }, this.value(expr.initial));
        if (type.kind === "int") noteSum(c, result);
        return result;
      }
      case "cast":
        return this.value(spelledOut(expr));
      case "fail":
        return this.taken({ value: known(blank(type)), throws: TRUE });
    }
  }

  values(exprs: readonly Expr[]): Sym[] {
    return exprs.map((expr) => this.value(expr));
  }

  /** Records the condition under which the result throws, if any, and returns its value. */
  private taken(result: Sym | OrThrow): Sym {
    if (!("throws" in result)) return result;
    this.throwWhere(result.throws);
    return result.value;
  }

  private call(callee: FunctionDef, args: readonly Sym[]): Sym {
    const { circuit: c, constants } = this;
    if (args.length === 0) {
      const evaluate = (): OrThrow => this.attempt(() => this.value(callee.body));
      return this.taken(getOrInsert(constants, callee.name, evaluate));
    }
    // Merged code units can spell far more strings than there are cases, so those are split too.
    const splits = callee.recursive ? this.depth === 0 : mapsText(callee);
    const open = splits ? args.findIndex(isOpenEnded) : -1;
    if (open >= 0) {
      const arg = args[open];
      const cases = arg.kind === "array" ? byLength(c, arg.slots) : casesOf(arg);
      const results = cases.map(({ when, value }) => ({
        when,
        value: this.under(when, () => this.call(callee, args.with(open, value))),
      }));
      return merge(c, callee.returns, results);
    }
    const nesting = callee.recursive ? 1 : 0;
    if (this.depth >= MAX_CALL_DEPTH) throw new TooLarge(`${callee.name} recurs too deeply`);
    this.depth += nesting;
    const result = this.binding(callee.parameters, args, () => this.value(callee.body));
    this.depth -= nesting;
    return result;
  }

  private part({ base, type }: ExprOf<"field" | "item">, name: string): Sym {
    const whole = this.value(base);
    if (whole.kind === "known" && base.type.kind !== "union")
      return known((whole.value as Record<string, unknown>)[name]);
    const options = [...variantsOf(base.type, whole)].flatMap(([tag, { when, value }]) => {
      const index = partsOf(base.type, tag).findIndex(
        (part) => part.name === name && sameType(part.type, type),
      );
      return index < 0 ? [] : [{ when, value: value[index] }];
    });
    return this.taken(oneOrThrow(this.circuit, type, options));
  }

  /** A short-circuit conjunction: a test can throw only if those before it have passed. */
  private allInTurn<T>(items: readonly T[], test: (item: T) => Bit): Bit {
    const { circuit: c } = this;
    const passed: Bit[] = [];
    let [reached, counted] = [TRUE, 0];
    for (const item of items) {
      const { value, throws } = this.attempt(() => test(item));
      if (throws !== FALSE) {
        [reached, counted] = [c.all([reached, ...passed.slice(counted)]), passed.length];
        this.throwWhere(c.and(reached, throws));
      }
      if (value === FALSE) return FALSE;
      passed.push(value);
    }
    return c.all(passed);
  }

  private operation(expr: ExprOf<"op">): Sym {
    const { op, args, type } = expr;
    if (op === "and") return fromBit(this.allInTurn(args, (arg) => this.bit(arg)));
    if (op === "or") return fromBit(-this.allInTurn(args, (arg) => -this.bit(arg)));
    if (op !== "orElse") return this.taken(operate(this.circuit, op, expr, this.values(args)));
    const some = variantsOf(args[0].type, this.value(args[0])).get(WHOLE);
    if (!some) return this.value(args[1]);
    if (some.when === TRUE) return some.value[0];
    const fallback = this.under(-some.when, () => this.value(args[1]));
    return either(this.circuit, type, some.when, some.value[0], fallback);
  }

  private bind({ binder, variable, domain, body, type }: ExprOf<"bind">): Sym {
    const { circuit: c } = this;
    const isArray = domain.type.kind === "seq";
    const items = (isArray ? slotsOf : inOrder)(this.value(domain));
    const image = ({ when, value }: Guarded): Sym =>
      this.valueWith(when, [variable], [value], body);
    const images = (): Guarded[] => items.map((item) => ({ when: item.when, value: image(item) }));
    switch (binder) {
      case "all":
        return fromBit(this.allInTurn(items, (item) => c.or(-item.when, bitOf(image(item)))));
      case "any":
        return fromBit(-this.allInTurn(items, (item) => -c.and(item.when, bitOf(image(item)))));
      case "filter": {
        const kept = items.map((item) => ({ ...item, when: c.and(item.when, bitOf(image(item))) }));
        return isArray ? packed(c, type, kept) : fromMembers(type, kept);
      }
      case "map":
        return isArray ? fromSlots(images()) : setWith(c, type, images());
      case "flatMap": {
        const parts = images().flatMap(({ when, value }) =>
          provided(c, when, (isArray ? slotsOf : membersOf)(value)),
        );
        return isArray ? packed(c, type, parts) : setWith(c, type, parts);
      }
      case "toMap":
        return fromEntries(type, new Map(images().map((entry, i) => [items[i].value, entry])));
      case "sum": {
        const terms = images();
        const isFlag = ({ value }: Guarded): boolean =>
          [...atomsOf(value).keys()].every((n) => n === 0 || n === 1);
        if (!terms.every(isFlag)) return this.taken(sum(c, terms));
        const ones = terms.map(({ when, value }) => c.and(when, atomsOf(value).get(1) ?? FALSE));
        return count(c, ones);
      }
    }
  }
}
