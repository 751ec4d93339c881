/** Turns the IR into closures, since a search tests its guesses on millions of plain values. */
import { isRepresented, parametersToIr } from "../../compiler/analysis/representation.js";
import type { Expr, ExprOf, Op, Variable } from "../../compiler/ir/expr.js";
import type { FunctionDef, ModelIR } from "../../compiler/ir/model.js";
import { children, freeVariables, mapChildren } from "../../compiler/ir/walk.js";
import type { Parameters } from "../../graph/instance.js";
import { type MapOf, setFrom, type SetOf } from "../../runtime/index.js";
import { canonical } from "../../runtime/intern.js";
import { Circuit, FALSE, TooLarge } from "../symbolic/circuit.js";
import { Evaluator } from "../symbolic/evaluator.js";
import { ARITHMETIC, ORDERS } from "../symbolic/integers.js";
import { putTogether, takeApart } from "../symbolic/layout.js";
import { isKnown, known } from "../symbolic/values.js";

/** Gives a canonical value, or throws `UNDEFINED`. */
export type Thunk = () => unknown;
export interface Cell {
  value: unknown;
}

/** One object serves every throw, since a stack trace would cost more than the rest. */
export const UNDEFINED = new Error("a partial operation has no value");
const MAX_WORK = 200_000;

function undefinedHere(): never {
  throw UNDEFINED;
}

/** Undefined if the thunk has no value. */
export function attempt(thunk: Thunk): unknown {
  try {
    return thunk();
  } catch (error) {
    if (error === UNDEFINED) return undefined;
    throw error;
  }
}

type Table = MapOf<unknown, unknown>;
type Collection = SetOf<unknown> | readonly unknown[];

const DIRECT: Partial<Record<Op, (a: never, b: never) => unknown>> = {
  ...ORDERS,
  not: (a: boolean) => !a,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  some: (a) => a,
  unwrap: (a: unknown) => a ?? undefinedHere(),
  isNull: (a) => a === null,
  size: (set: SetOf<unknown>) => set.size,
  isEmpty: (set: SetOf<unknown>) => set.size === 0,
  has: (set: SetOf<unknown>, element) => set.has(element),
  isSubset: (a: SetOf<unknown>, b: SetOf<unknown>) => a.isSubsetOf(b),
  keys: (map: Table) => map.keys(),
  get: (map: Table, key) => (map.has(key) ? map.get(key) : undefinedHere()),
  length: (array: unknown[]) => array.length,
  at: (array: unknown[], i: number) => (i >= 0 && i < array.length ? array[i] : undefinedHere()),
  elements: (array: unknown[]) => setFrom(array),
};

export class Closures {
  /** Those of the instance in which thunks are run. */
  parameters: Parameters = {};
  private readonly cells = new Map<Variable, Cell>();
  private readonly thunks = new WeakMap<Expr, Thunk>();
  private readonly evaluators = new Map<Parameters, Evaluator>();

  constructor(private readonly ir: ModelIR) {}

  cell(variable: Variable): Cell {
    const cell = this.cells.get(variable) ?? { value: null };
    this.cells.set(variable, cell);
    return cell;
  }

  of(expr: Expr): Thunk {
    let thunk = this.thunks.get(expr);
    if (!thunk) {
      const isConstant =
        children(expr).length > 0 || expr.kind === "call" ? freeVariables(expr).size === 0 : false;
      thunk = this.direct(expr) ?? this.interpreted(expr);
      this.thunks.set(expr, (thunk = isConstant ? this.remembered([], thunk) : thunk));
    }
    return thunk;
  }

  private direct(expr: Expr): Thunk | null {
    const parts = (): Thunk[] => children(expr).map((child) => this.of(child));
    switch (expr.kind) {
      case "literal":
        return () => expr.value;
      case "variable": {
        const cell = this.cell(expr.variable);
        return () => cell.value;
      }
      case "parameter":
        return isRepresented(expr.type)
          ? () => parametersToIr(this.parameters, this.ir.parameters)[expr.name]
          : () => this.parameters[expr.name];
      case "field":
      case "item": {
        const [[base], name] = [parts(), expr.kind === "field" ? expr.name : expr.index];
        return () => {
          const value = (base() as Record<string, unknown>)[name];
          return value === undefined ? undefinedHere() : value;
        };
      }
      case "isVariant": {
        const [[base], { type }] = [parts(), expr.base];
        if (type.kind !== "union") return () => takeApart(type, base())[0] === expr.tag;
        return () => (base() as Record<string, unknown>)[type.discriminant] === expr.tag;
      }
      case "record":
      case "variant": {
        const tag = expr.kind === "variant" ? expr.tag : "";
        const fields = parts();
        return this.remembered(fields, () =>
          putTogether(
            expr.type,
            tag,
            fields.map((one) => one()),
          ),
        );
      }
      case "collection": {
        const items = parts();
        return expr.type.kind === "tuple"
          ? this.remembered(items, () => canonical(items.map((one) => one())))
          : null;
      }
      case "if": {
        const [condition, then, otherwise] = parts();
        return () => (condition() ? then() : otherwise());
      }
      case "let": {
        const [[value, body], cell] = [parts(), this.cell(expr.variable)];
        return () => ((cell.value = value()), body());
      }
      case "op":
        return this.operation(expr.op, parts());
      case "bind":
        return this.binder(expr, parts());
      case "call":
        return this.call(expr, parts());
      default:
        return null;
    }
  }

  private operation(op: Op, args: readonly Thunk[]): Thunk | null {
    const [a, b = (): number => 0] = args;
    if (op === "and") return () => args.every((arg) => arg());
    if (op === "or") return () => args.some((arg) => arg());
    const [direct, calculate] = [DIRECT[op], ARITHMETIC[op]];
    if (direct) return () => direct(a() as never, b() as never);
    if (!calculate) return null;
    return () => {
      const result = calculate(a() as number, b() as number);
      return Number.isSafeInteger(result) ? result + 0 : undefinedHere();
    };
  }

  private binder(
    { binder, variable, type }: ExprOf<"bind">,
    [domain, body]: Thunk[],
  ): Thunk | null {
    const cell = this.cell(variable);
    const test = (value: unknown): boolean => ((cell.value = value), body() as boolean);
    if (binder === "all") return () => (domain() as Collection).every(test);
    if (binder === "any") return () => (domain() as Collection).some(test);
    if (binder !== "filter" || type.kind !== "set") return null;
    return () => (domain() as SetOf<unknown>).filter(test);
  }

  private call({ callee, args: given }: ExprOf<"call">, args: readonly Thunk[]): Thunk | null {
    const definition = this.ir.functions.find(({ name }) => name === callee) as FunctionDef;
    if (definition.recursive) return null;
    const [cells, body] = [
      definition.parameters.map((one) => this.cell(one)),
      this.of(definition.body),
    ];
    const run = (): unknown => {
      args.map((arg) => arg()).forEach((value, i) => (cells[i].value = value));
      return body();
    };
    return given.some(({ type }) => type === this.ir.state) ? run : this.remembered(args, run);
  }

  /** The rarer constructs are left to the interpreter. */
  private interpreted(expr: Expr): Thunk {
    const isWhole = "variable" in expr || (expr.kind === "op" && expr.op === "orElse");
    const variables = isWhole
      ? [...freeVariables(expr)]
      : children(expr).map(({ type }) => ({ name: "", type }));
    const uses = variables.map((variable): Expr => ({
      kind: "variable",
      variable,
      type: variable.type,
    }));
    const inputs = (isWhole ? uses : children(expr)).map((one) => this.of(one));
    const pending = [...uses];
    const body = isWhole ? expr : mapChildren(expr, () => pending.shift() as Expr);
    return this.remembered(inputs, () => {
      const { parameters, evaluators } = this;
      const evaluator =
        evaluators.get(parameters) ?? new Evaluator(new Circuit(), this.ir, parameters);
      evaluators.set(parameters, evaluator);
      const values = inputs.map((input) => known(input()));
      evaluator.circuit.allow(MAX_WORK);
      try {
        const { value, throws } = evaluator.attempt(() =>
          evaluator.binding(variables, values, () => evaluator.value(body)),
        );
        return throws === FALSE && isKnown(value) ? value.value : undefinedHere();
      } catch (error) {
        throw error instanceof TooLarge ? UNDEFINED : error;
      }
    });
  }

  private remembered(inputs: readonly Thunk[], work: Thunk): Thunk {
    const root = new Map<unknown, unknown>();
    return () => {
      let [table, key]: [Map<unknown, unknown>, unknown] = [root, this.parameters];
      for (const input of inputs) {
        let next = table.get(key) as Map<unknown, unknown> | undefined;
        if (!next) table.set(key, (next = new Map()));
        table = next;
        key = input();
      }
      let value = table.get(key);
      if (value === undefined) table.set(key, (value = work()));
      return value;
    };
  }
}
