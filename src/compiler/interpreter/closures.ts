/**
 * An interpreter of the IR on concrete values, by closure generation: each expression becomes a
 * function of no arguments, and each variable a cell that those functions read.
 */
import { getOrInsert } from "../../support/maps.js";
import type { Parameters } from "../../graph/instance.js";
import { mapOf, setFrom, type SetOf } from "../../runtime/index.js";
import { canonical, ValueError } from "../../runtime/intern.js";
import { spelledOut } from "../analysis/casts.js";
import { isRepresented, parametersToIr, toIr } from "../analysis/representation.js";
import { stepTestsOf } from "../analysis/step-tests.js";
import type { Expr, ExprOf, Variable } from "../ir/expr.js";
import { type FunctionDef, generatorNamed, type ModelIR } from "../ir/model.js";
import type { StepsExpr } from "../ir/steps.js";
import type { UnionType } from "../ir/types.js";
import { children, freeVariables } from "../ir/walk.js";
import { builds, exact, operationOf, TOO_LARGE, UNDEFINED, undefinedHere } from "./operations.js";

/** Returns a canonical value. Throws `UNDEFINED` where the model throws; see also `isLimit`. */
export type Thunk = () => unknown;
/** Calls `take` with each state that is yielded. It throws as a thunk does. */
type Yielder = (take: (state: unknown) => void) => void;
export interface Cell {
  value: unknown;
}

type Fields = Record<string, unknown>;
type Collection = SetOf<unknown> | readonly unknown[];

/** Whether a thunk threw because a value is too large or too deep, or a recursion too long. */
export const isLimit = (error: unknown): boolean =>
  error === TOO_LARGE || error instanceof RangeError || error instanceof ValueError;

/** Runs the thunk. Returns undefined if it has no value, or reaches a limit. */
export function attempt(thunk: Thunk): unknown {
  try {
    return thunk();
  } catch (error) {
    if (error === UNDEFINED || isLimit(error)) return undefined;
    throw error;
  }
}

/** Runs `body` with the cells bound, then restores them: a recursive call reuses its caller's. */
function binding<T>(cells: readonly Cell[], values: readonly unknown[], body: () => T): T {
  const outer = cells.map(({ value }) => value);
  cells.forEach((cell, i) => (cell.value = values[i]));
  const result = body();
  cells.forEach((cell, i) => (cell.value = outer[i]));
  return result;
}

/** As `binding`, for one cell. */
function bind<T>(cell: Cell, value: unknown, body: () => T): T {
  const outer = cell.value;
  cell.value = value;
  const result = body();
  cell.value = outer;
  return result;
}

export class Closures {
  /** The parameters of the instance in which thunks are run. */
  parameters: Parameters = {};
  private readonly cells = new Map<Variable, Cell>();
  private readonly thunks = new WeakMap<Expr, Thunk>();
  private readonly yielders = new WeakMap<StepsExpr, Yielder>();

  /** `mostElements` limits the results of operations that expand, such as `range` and `subsets`. */
  constructor(
    private readonly ir: ModelIR,
    private readonly mostElements = 20_000,
  ) {}

  cell(variable: Variable): Cell {
    return getOrInsert(this.cells, variable, () => ({ value: null }));
  }

  /** Assigns to a variable a value in the plain run's representation. */
  assign(variable: Variable, value: unknown): void {
    this.cell(variable).value = toIr(canonical(value), variable.type);
  }

  of(expr: Expr): Thunk {
    return getOrInsert(this.thunks, expr, () => {
      const isLeaf = children(expr).length === 0 && expr.kind !== "call";
      const thunk = this.generated(expr);
      return !isLeaf && freeVariables(expr).size === 0 ? this.memoised([], thunk) : thunk;
    });
  }

  ofSteps(steps: StepsExpr): Yielder {
    return getOrInsert(this.yielders, steps, () => this.yielder(steps));
  }

  private yielder(steps: StepsExpr): Yielder {
    switch (steps.kind) {
      case "yield": {
        const state = this.of(steps.state);
        return (take) => take(state());
      }
      case "choice": {
        const options = steps.options.map((option) => this.ofSteps(option));
        return (take) => options.forEach((option) => option(take));
      }
      case "if": {
        const condition = this.of(steps.condition);
        const [then, otherwise] = [this.ofSteps(steps.then), this.ofSteps(steps.else)];
        return (take) => (condition() ? then : otherwise)(take);
      }
      case "each":
      case "let": {
        const [cell, body] = [this.cell(steps.variable), this.ofSteps(steps.body)];
        const given = this.of(steps.kind === "each" ? steps.domain : steps.value);
        return (take) => {
          for (const value of steps.kind === "each" ? (given() as Collection) : [given()])
            bind(cell, value, () => body(take));
        };
      }
      case "call": {
        const callee = generatorNamed(this.ir, steps.callee);
        const [args, body] = [steps.args.map((arg) => this.of(arg)), this.ofSteps(callee.body)];
        const cells = callee.parameters.map((one) => this.cell(one));
        return (take) => binding(cells, args.map(run), () => body(take));
      }
      case "fail":
        return undefinedHere;
    }
  }

  private generated(expr: Expr): Thunk {
    if (expr.kind === "cast") return this.of(spelledOut(expr));
    const parts = children(expr).map((child) => this.of(child));
    const [first, second, third] = parts;
    switch (expr.kind) {
      case "literal":
        return () => expr.value;
      case "variable": {
        const cell = this.cell(expr.variable);
        return () => cell.value;
      }
      case "parameter":
        // Not `expr.type`: the IR drops a copy such as setFrom(params.ids), which changes only the form.
        return this.ir.parameters.some(
          ({ name, type }) => name === expr.name && isRepresented(type),
        )
          ? () => parametersToIr(this.parameters, this.ir.parameters)[expr.name]
          : () => this.parameters[expr.name];
      case "field":
      case "item": {
        const name = expr.kind === "field" ? expr.name : expr.index;
        return () => {
          const value = (first() as Fields)[name];
          return value === undefined ? undefinedHere() : value;
        };
      }
      case "isVariant": {
        const { discriminant } = expr.base.type as UnionType;
        return () => (first() as Fields)[discriminant] === expr.tag;
      }
      case "record":
      case "variant":
      case "update":
        return this.memoised(parts, (values) => recordOf(expr, values));
      case "collection": {
        const { kind } = expr.type;
        if (kind === "map") return () => mapOf();
        return this.memoised(parts, kind === "set" ? setFrom : canonical);
      }
      case "if":
        return () => (first() ? second() : third());
      case "let": {
        const cell = this.cell(expr.variable);
        return () => bind(cell, first(), second);
      }
      case "op":
        return this.operation(expr, parts);
      case "bind":
        return this.binder(expr, first, second);
      case "fold": {
        const cells = [this.cell(expr.accumulator), this.cell(expr.variable)];
        const step = (soFar: unknown, item: unknown): unknown =>
          binding(cells, [soFar, item], third);
        return this.memoisedByVariables(expr, () => (first() as unknown[]).reduce(step, second()));
      }
      case "call":
        return this.call(expr, parts);
      case "fail":
        return undefinedHere;
    }
  }

  private operation(expr: ExprOf<"op">, args: readonly Thunk[]): Thunk {
    const { op } = expr;
    const [a, b = (): null => null] = args;
    if (op === "and") return () => args.every(run);
    if (op === "or") return () => args.some(run);
    if (op === "orElse") return () => a() ?? b();
    const apply = operationOf(op, expr, this.mostElements) as (...values: unknown[]) => unknown;
    return builds(op) ? this.memoised(args, (values) => apply(...values)) : () => apply(a(), b());
  }

  private binder(expr: ExprOf<"bind">, domain: Thunk, body: Thunk): Thunk {
    const cell = this.cell(expr.variable);
    const image = (value: unknown): unknown => bind(cell, value, body);
    const test = image as (value: unknown) => boolean;
    const members = domain as () => Collection;
    const collect = expr.type.kind === "set" ? setFrom : canonical;
    const whole = (work: Thunk): Thunk => this.memoisedByVariables(expr, work);
    switch (expr.binder) {
      case "all":
        return () => members().every(test);
      case "any":
        return () => members().some(test);
      case "filter":
        return () => canonical(members().filter(test));
      case "map":
        return whole(() => canonical(members().map(image)));
      case "flatMap":
        return whole(() =>
          collect([...members()].flatMap((one) => [...(image(one) as unknown[])])),
        );
      case "toMap":
        return whole(() => (domain() as SetOf<unknown>).toMap(image));
      case "sum":
        return whole(() =>
          [...members()].reduce((sum: number, one) => exact(sum + (image(one) as number)), 0),
        );
    }
  }

  private call({ callee, args: given }: ExprOf<"call">, args: readonly Thunk[]): Thunk {
    const { functions } = stepTestsOf(this.ir);
    const definition = functions.find(({ name }) => name === callee) as FunctionDef;
    const cells = definition.parameters.map((one) => this.cell(one));
    // The body is compiled at the first call, since it may contain this call itself.
    let body: Thunk | undefined;
    const apply = (values: readonly unknown[]): unknown =>
      binding(cells, values, (body ??= this.of(definition.body)));
    return given.some(({ type }) => type === this.ir.state)
      ? () => apply(args.map(run))
      : this.memoised(args, apply);
  }

  private memoisedByVariables(expr: Expr, work: Thunk): Thunk {
    const cells = Array.from(freeVariables(expr), (variable) => this.cell(variable));
    return this.memoised(
      cells.map((cell) => () => cell.value),
      work,
    );
  }

  /** Memoises `work` in a trie, keyed by the parameters and the inputs' values. */
  private memoised(inputs: readonly Thunk[], work: (values: unknown[]) => unknown): Thunk {
    const root = new Map<unknown, unknown>();
    return () => {
      const values = inputs.map(run);
      let [table, key]: [Map<unknown, unknown>, unknown] = [root, this.parameters];
      for (const value of values) {
        let next = table.get(key) as Map<unknown, unknown> | undefined;
        if (!next) table.set(key, (next = new Map()));
        table = next;
        key = value;
      }
      let result = table.get(key);
      if (result === undefined) table.set(key, (result = work(values)));
      return result;
    };
  }
}

const run = (thunk: Thunk): unknown => thunk();

/** Builds the record or variant from the values of the node's children. */
function recordOf(expr: ExprOf<"record" | "variant" | "update">, values: unknown[]): unknown {
  const [base, ...changed] = values;
  const own = expr.kind === "update" ? changed : values;
  const fields = Object.fromEntries(expr.fields.map(({ name }, i) => [name, own[i]]));
  if (expr.kind === "record") return canonical(fields);
  if (expr.kind === "update") return canonical({ ...(base as Fields), ...fields });
  return canonical({ [(expr.type as UnionType).discriminant]: expr.tag, ...fields });
}
