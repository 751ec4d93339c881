/** The sets, integers and strings that a model uses and that do not depend on the state. */
import { expressionsOf } from "../../compiler/analysis/properties.js";
import { buildsText, usesTextOps } from "../../compiler/analysis/text-use.js";
import {
  bind,
  type Definition,
  int,
  isOp,
  keysOf,
  lengthOf,
  op,
  over,
  select,
  use,
} from "../../compiler/ir/build.js";
import type { Expr, Op, Variable } from "../../compiler/ir/expr.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { StepsExpr } from "../../compiler/ir/steps.js";
import { INT, setType } from "../../compiler/ir/types.js";
import { children, copied, freeVariables, mapChildren, mapSteps } from "../../compiler/ir/walk.js";
import { getOrInsert } from "../../support/maps.js";

/** Each list has no repeats, and is in the order of first use, from `init` on. */
interface Constants {
  readonly sets: readonly Expr[];
  readonly integers: readonly Expr[];
  readonly strings: readonly string[];
  /** For each template that is filled from a constant collection, the set of its results. */
  readonly builtStrings: readonly Expr[];
}

type Known = ReadonlyMap<Variable, Expr>;

const MAX_NODES = 40;
const MAX_CALLS_FOLLOWED = 30;
const INFIX: Partial<Record<Op, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  rem: "%",
  pow: "**",
  joinText: "+",
};
const METHODS: Partial<Record<Op, string>> = {
  insert: "with",
  remove: "without",
  values: "valueSet",
};

/** Prints roughly as in the source. Stored grids identify their type invariants by this text. */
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
    case "bind":
      return `${first}.${expr.binder}((${expr.variable.name}) => ${parts[1]})`;
    case "op": {
      const operand = (arg: Expr, i: number): string =>
        arg.kind === "op" && INFIX[arg.op] ? `(${parts[i]})` : parts[i];
      if (INFIX[expr.op]) return expr.args.map(operand).join(` ${INFIX[expr.op]} `);
      if (expr.op === "size" || expr.op === "length") return `${first}.${expr.op}`;
      if (expr.op === "decimal") return `String(${first})`;
      if (expr.op === "elements") return `setFrom(${first})`;
      if (expr.args[0].type.kind === "int") return `${expr.op}(${parts.join(", ")})`;
      return `${first}.${METHODS[expr.op] ?? expr.op}(${rest.join(", ")})`;
    }
    default:
      return `${"tag" in expr ? expr.tag : expr.kind}(${parts.join(", ")})`;
  }
}

/** The positions in an array of that length, as a set. */
export const positions = (length: Expr): Expr =>
  op("range", setType(INT), int(0), op("sub", INT, length, int(1)));

const nodesIn = (expr: Expr): number => children(expr).reduce((n, part) => n + nodesIn(part), 1);

/** `expr` with the known constants substituted; null if it has other variables or is too large. */
function closed(expr: Expr, known: Known): Expr | null {
  if (nodesIn(expr) > MAX_NODES || ![...freeVariables(expr)].every((v) => known.has(v)))
    return null;
  const fill = (node: Expr): Expr =>
    (node.kind === "variable" && known.get(node.variable)) || mapChildren(node, fill);
  const filled = fill(expr);
  return nodesIn(filled) > MAX_NODES ? null : filled;
}

/** Maps each variable whose value is a constant to that constant. */
function bindings(variables: readonly Variable[], values: readonly Expr[], known: Known): Known {
  const pairs = variables.map((variable, i) => [variable, closed(values[i], known)] as const);
  return new Map(pairs.filter((pair): pair is [Variable, Expr] => pair[1] !== null));
}

const afterLet = ({ variable, value }: Definition, known: Known): Known =>
  new Map([...known, ...bindings([variable], [value], known)]);

/** An expression with a binder, a branch or a cast makes a poor bound. */
const isPlain = (expr: Expr): boolean =>
  !["bind", "fold", "let", "if", "cast"].includes(expr.kind) && children(expr).every(isPlain);

function asSet(items: Expr): Expr {
  if (isOp(items, "upTo")) return positions(items.args[0]);
  if (isOp(items, "sorted")) return items.args[0];
  return items.type.kind === "seq" ? op("elements", setType(items.type.of), items) : items;
}

/** The bounds that a constant suggests, such as the length and the elements of an array. */
function derivedFrom(expr: Expr): Expr[] {
  const { type } = expr;
  if (expr.kind === "op" && expr.op === "upTo") return [positions(expr.args[0])];
  if (type.kind === "seq" && expr.kind === "collection")
    return [int(expr.items.length), { ...expr, type: setType(type.of) }];
  if (expr.kind !== "parameter" && expr.kind !== "call") return [];
  if (type.kind === "set") return [op("size", INT, expr)];
  if (type.kind === "seq") return [op("elements", setType(type.of), expr), lengthOf(expr)];
  return type.kind === "map" ? [keysOf(expr), op("values", setType(type.value), expr)] : [];
}

/** For a set of records, the set of the values of each field that is a string or an integer. */
function columnsOf(set: Expr): Expr[] {
  const { type } = set;
  if (type.kind !== "set" || type.of.kind !== "record") return [];
  return type.of.fields
    .filter((field) => field.type.kind === "string" || field.type.kind === "int")
    .map((field) => over("map", "x", set, (row) => select(row, field.name, field.type)));
}

class Collector {
  readonly sets = new Map<string, Expr>();
  readonly integers = new Map<string, Expr>([["0", int(0)]]);
  readonly strings = new Set<string>();
  private readonly followed = new Map<string, Set<string>>();

  constructor(private readonly ir: ModelIR) {}

  model(): this {
    const { init, rules, properties } = this.ir;
    for (const { body } of [init, ...rules]) this.steps(body, new Map());
    for (const body of properties.flatMap(expressionsOf)) this.expr(body, new Map());
    return this;
  }

  /** What is known within a node. */
  protected within(node: Expr | StepsExpr, known: Known): Known {
    return node.kind === "let" ? afterLet(node, known) : known;
  }

  private steps(steps: StepsExpr, known: Known): void {
    const inner = this.within(steps, known);
    mapSteps(
      steps,
      (expr) => (this.expr(expr, known), expr),
      (child) => (this.steps(child, inner), child),
    );
    if (steps.kind === "call") this.follow(steps.callee, steps.args, known);
  }

  protected expr(expr: Expr, known: Known): void {
    const constant = closed(expr, known);
    if (constant && isPlain(constant)) this.note(constant);
    const inner = this.within(expr, known);
    for (const child of children(expr)) this.expr(child, inner);
    if (expr.kind === "call") this.follow(expr.callee, expr.args, known);
  }

  private follow(name: string, args: readonly Expr[], known: Known): void {
    const callee = [...this.ir.functions, ...this.ir.generators].find((one) => one.name === name);
    if (!callee) return;
    const isRecursive = "recursive" in callee && callee.recursive;
    const inner: Known = isRecursive ? new Map() : bindings(callee.parameters, args, known);
    const key = [...inner].map(([{ name }, value]) => `${name}=${showExpr(value)}`).join();
    const seen = getOrInsert(this.followed, name, () => new Set());
    if (seen.has(key) || seen.size >= MAX_CALLS_FOLLOWED) return;
    seen.add(key);
    if ("returns" in callee) this.expr(callee.body, inner);
    else this.steps(callee.body, inner);
  }

  private note(expr: Expr): void {
    const { type } = expr;
    if (expr.kind === "fail" || (expr.kind === "collection" && expr.items.length === 0)) return;
    if (expr.kind === "literal" && type.kind === "string") this.strings.add(expr.value as string);
    if (type.kind === "int") getOrInsert(this.integers, showExpr(expr), () => expr);
    if (type.kind === "set") getOrInsert(this.sets, showExpr(expr), () => expr);
    for (const one of derivedFrom(expr)) this.note(one);
  }
}

/** Finds the strings that templates make from the members of a constant collection. */
class TemplateCollector extends Collector {
  /** By the text of the collection, and then by their own. */
  private readonly images = new Map<string, Map<string, Expr>>();
  private readonly domains = new Map<Variable, Expr>();
  private readonly parts = new Set<Expr>();

  /** The results of each template, and then those of all templates over one collection. */
  results(): Expr[] {
    return [...this.images.values()].flatMap((images) => {
      const all = [...images.values()];
      return all.length > 1 ? [...all, all.reduce((a, b) => op("union", a.type, a, b))] : all;
    });
  }

  /** A variable that ranges over a constant collection counts as known. */
  protected override within(node: Expr | StepsExpr, known: Known): Known {
    const domain = "domain" in node && closed(node.domain, known);
    if (!domain || freeVariables(domain).size > 0) return super.within(node, known);
    const member = { name: "x", type: node.variable.type };
    this.domains.set(member, asSet(domain));
    return new Map([...known, [node.variable, use(member)]]);
  }

  protected override expr(expr: Expr, known: Known): void {
    if (buildsText(expr)) for (const part of children(expr)) this.parts.add(part);
    const template = buildsText(expr) && !this.parts.has(expr) && closed(expr, known);
    const [member, ...others] = template && isPlain(template) ? freeVariables(template) : [];
    const domain = this.domains.get(member);
    if (template && domain && others.length === 0) {
      const image = copied(bind("map", member, domain, template));
      getOrInsert(this.images, showExpr(domain), () => new Map()).set(showExpr(image), image);
    }
    super.expr(expr, known);
  }
}

const collected = new WeakMap<ModelIR, Constants>();

/** The model's constants. The constraint and the view are left out, as proofs ignore both. */
export function constantsOf(ir: ModelIR): Constants {
  return getOrInsert(collected, ir, () => {
    const { sets, integers, strings } = new Collector(ir).model();
    const builtStrings = usesTextOps(ir) ? new TemplateCollector(ir).model().results() : [];
    const named = [...sets.values()];
    return {
      sets: [...named, ...named.flatMap(columnsOf), ...builtStrings],
      integers: [...integers.values()],
      strings: [...strings],
      builtStrings,
    };
  });
}
