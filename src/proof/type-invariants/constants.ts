/** The sets, integers and strings that a model uses and that do not depend on the state. */
import { expressionsOf } from "../../compiler/analysis/properties.js";
import { int, keysOf, op } from "../../compiler/ir/build.js";
import type { Expr, Op, Variable } from "../../compiler/ir/expr.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { StepsExpr } from "../../compiler/ir/steps.js";
import { INT, setType } from "../../compiler/ir/types.js";
import { children, freeVariables, mapChildren, mapSteps } from "../../compiler/ir/walk.js";
import { getOrInsert } from "../../support/maps.js";

/** Each list has no repeats, and is in the order of first use, from `init` on. */
interface Constants {
  readonly sets: readonly Expr[];
  readonly integers: readonly Expr[];
  readonly strings: readonly string[];
}

type Known = ReadonlyMap<Variable, Expr>;

const MAX_NODES = 40;
const MAX_CALLS_FOLLOWED = 30;
const INFIX: Partial<Record<Op, string>> = { add: "+", sub: "-", mul: "*", rem: "%", pow: "**" };
const METHODS: Partial<Record<Op, string>> = {
  insert: "with",
  remove: "without",
  values: "valueSet",
};

/** Much as the model writes it. A stored grid names its type invariants by this text. */
export function showExpr(expr: Expr): string {
  const parts = children(expr).map(showExpr);
  const [first, ...rest] = parts;
  switch (expr.kind) {
    case "literal":
      return JSON.stringify(expr.value);
    case "parameter":
      return expr.name;
    case "variable":
      return expr.variable.name;
    case "call":
      return parts.length > 0 ? `${expr.callee}(${parts.join(", ")})` : expr.callee;
    case "collection":
      return expr.type.kind === "set" ? `setOf(${parts.join(", ")})` : `[${parts.join(", ")}]`;
    case "field":
      return `${first}.${expr.name}`;
    case "item":
      return `${first}[${expr.index}]`;
    case "op": {
      const operand = (arg: Expr, i: number): string =>
        arg.kind === "op" && INFIX[arg.op] ? `(${parts[i]})` : parts[i];
      if (INFIX[expr.op]) return expr.args.map(operand).join(` ${INFIX[expr.op]} `);
      if (expr.op === "size" || expr.op === "length") return `${first}.${expr.op}`;
      if (expr.op === "elements") return `setFrom(${first})`;
      if (expr.args[0].type.kind === "int") return `${expr.op}(${parts.join(", ")})`;
      return `${first}.${METHODS[expr.op] ?? expr.op}(${rest.join(", ")})`;
    }
    default:
      return `${"tag" in expr ? expr.tag : expr.kind}(${parts.join(", ")})`;
  }
}

const nodesIn = (expr: Expr): number => children(expr).reduce((n, part) => n + nodesIn(part), 1);

/** `expr` without the variables that stand for constants, or null if it has others or is long. */
function closed(expr: Expr, known: Known): Expr | null {
  if (nodesIn(expr) > MAX_NODES || ![...freeVariables(expr)].every((v) => known.has(v)))
    return null;
  const fill = (node: Expr): Expr =>
    (node.kind === "variable" && known.get(node.variable)) || mapChildren(node, fill);
  const filled = fill(expr);
  return nodesIn(filled) > MAX_NODES ? null : filled;
}

/** An expression with a binder, a branch or a cast makes a poor bound. */
const isPlain = (expr: Expr): boolean =>
  !["bind", "fold", "let", "if", "cast"].includes(expr.kind) && children(expr).every(isPlain);

class Collector {
  readonly sets = new Map<string, Expr>();
  readonly integers = new Map<string, Expr>([["0", int(0)]]);
  readonly strings = new Set<string>();
  private readonly followed = new Map<string, Set<string>>();

  constructor(private readonly ir: ModelIR) {}

  steps(steps: StepsExpr, known: Known): void {
    const inner =
      steps.kind === "let" ? this.bound([steps.variable], [steps.value], known, known) : known;
    mapSteps(
      steps,
      (expr) => (this.expr(expr, known), expr),
      (child) => (this.steps(child, inner), child),
    );
    if (steps.kind === "call") this.follow(steps.callee, steps.args, known);
  }

  expr(expr: Expr, known: Known): void {
    const constant = closed(expr, known);
    if (constant && isPlain(constant)) this.note(constant);
    const inner =
      expr.kind === "let" ? this.bound([expr.variable], [expr.value], known, known) : known;
    for (const child of children(expr)) this.expr(child, inner);
    if (expr.kind === "call") this.follow(expr.callee, expr.args, known);
  }

  private bound(
    variables: readonly Variable[],
    values: readonly Expr[],
    known: Known,
    start: Known,
  ): Known {
    const result = new Map(start);
    variables.forEach((variable, i) => {
      const value = closed(values[i], known);
      if (value) result.set(variable, value);
    });
    return result;
  }

  private follow(name: string, args: readonly Expr[], known: Known): void {
    const callee = [...this.ir.functions, ...this.ir.generators].find((one) => one.name === name);
    if (!callee) return;
    const isRecursive = "recursive" in callee && callee.recursive;
    const inner = isRecursive ? new Map() : this.bound(callee.parameters, args, known, new Map());
    const key = Array.from(
      inner,
      ([variable, value]) => `${variable.name}=${showExpr(value)}`,
    ).join();
    const seen = this.followed.get(name) ?? new Set();
    if (seen.has(key) || seen.size >= MAX_CALLS_FOLLOWED) return;
    this.followed.set(name, seen.add(key));
    if ("returns" in callee) this.expr(callee.body, inner);
    else this.steps(callee.body, inner);
  }

  private note(expr: Expr): void {
    const { type } = expr;
    if (expr.kind === "fail" || (expr.kind === "collection" && expr.items.length === 0)) return;
    if (expr.kind === "literal" && type.kind === "string") this.strings.add(expr.value as string);
    if (type.kind === "int") getOrInsert(this.integers, showExpr(expr), () => expr);
    if (type.kind === "set") getOrInsert(this.sets, showExpr(expr), () => expr);
    if (expr.kind === "op" && expr.op === "upTo") {
      this.note(op("range", setType(INT), int(0), op("sub", INT, expr.args[0], int(1))));
    } else if (type.kind === "seq" && expr.kind === "collection") {
      this.note(int(expr.items.length));
      this.note({ ...expr, type: setType(type.of) });
    } else if (expr.kind === "parameter" || expr.kind === "call") {
      if (type.kind === "set") this.note(op("size", INT, expr));
      if (type.kind === "seq")
        [op("elements", setType(type.of), expr), op("length", INT, expr)].forEach((one) =>
          this.note(one),
        );
      if (type.kind === "map")
        [keysOf(expr), op("values", setType(type.value), expr)].forEach((one) => this.note(one));
    }
  }
}

const collected = new WeakMap<ModelIR, Constants>();

/** The constraint and the view are left out, since a proof knows neither. */
export function constantsOf(ir: ModelIR): Constants {
  return getOrInsert(collected, ir, () => collect(ir));
}

function collect(ir: ModelIR): Constants {
  const collector = new Collector(ir);
  for (const { body } of [ir.init, ...ir.rules]) collector.steps(body, new Map());
  for (const body of ir.properties.flatMap(expressionsOf)) collector.expr(body, new Map());
  const { sets, integers, strings } = collector;
  return {
    sets: [...sets.values()],
    integers: [...integers.values()],
    strings: [...strings],
  };
}
