/** Templates mined from the model's own tests and functions, with holes for a lemma's terms. */
import { Sort } from "../../../compiler/analysis/sorts/sort.js";
import { buildsText } from "../../../compiler/analysis/text-use.js";
import { bind, op, use } from "../../../compiler/ir/build.js";
import { sizeOf } from "../../../compiler/ir/compare.js";
import type { Expr, Op, Variable } from "../../../compiler/ir/expr.js";
import { BOOL } from "../../../compiler/ir/types.js";
import { children, freeVariables, mapChildren } from "../../../compiler/ir/walk.js";
import { isTotal } from "./idioms.js";
import { keyOf } from "./keys.js";
import type { InlinedModel } from "./inlined-model.js";
import { isScalar, TypedSort } from "./typed-sorts.js";

export interface Template {
  readonly expr: Expr;
  readonly sort: TypedSort;
  readonly holes: readonly { readonly variable: Variable; readonly sort: TypedSort }[];
  /** The template's own weight, which is added to that of the terms in its holes. */
  readonly weight: number;
  readonly readsState: boolean;
  /** Whether it tests that the set in its one hole is large enough. */
  readonly isQuorum: boolean;
}

const MAX_SIZE = 45;
const MAX_HOLES = 3;
const MAX_TEMPLATES = 80;
const MAX_TOTALS = 12;
const ARITHMETIC: readonly Op[] = ["add", "sub", "mul", "rem", "floorDiv", "truncDiv", "neg"];
const COMPARISONS: readonly Op[] = ["eq", "lt", "le", "gt", "ge"];

const isAnyOf = (node: Expr, ops: readonly Op[]): boolean =>
  node.kind === "op" && ops.includes(node.op);

/** The variable that a chain of fields starts from. */
function originOf(node: Expr): Variable | null {
  if (node.kind === "variable") return node.variable;
  if (node.kind === "field" || node.kind === "item") return originOf(node.base);
  return isAnyOf(node, ["unwrap"]) ? originOf(children(node)[0]) : null;
}

class TemplateMiner {
  readonly templates: Template[] = [];

  constructor(
    private readonly inlined: InlinedModel,
    private readonly canPrint: (expr: Expr) => boolean,
  ) {}

  /** Adds `node` as a template, with a hole for each outermost part that `isHole` picks. */
  add(node: Expr, weight: number, isHole: (part: Expr) => boolean, isQuorum = false): void {
    const { inlined } = this;
    const holes: { variable: Variable; sort: TypedSort; key: string; origin: unknown }[] = [];
    const abstracted = (part: Expr): Expr => {
      if (part === node || !isHole(part)) return mapChildren(part, abstracted);
      const [key, origin] = [keyOf(part), originOf(part) ?? part];
      const variable = { name: `$hole${holes.length}`, type: part.type };
      const same = holes.find(
        (one) => node.kind !== "call" && one.key === key && one.origin === origin,
      );
      if (!same) holes.push({ variable, sort: inlined.of(part).sort, key, origin });
      return use(same?.variable ?? variable);
    };
    const expr = abstracted(node);
    const others = [...freeVariables(expr)].filter((v) => !holes.some((b) => b.variable === v));
    if (holes.length > MAX_HOLES || others.some((one) => one !== inlined.state)) return;
    const { sort } = inlined.of(node);
    const readsState = others.length > 0;
    this.keep({ expr, sort, holes, weight: weight + others.length, readsState, isQuorum });
  }

  keep(template: Template): void {
    const { expr, sort, holes } = template;
    const isSame = (other: Template): boolean =>
      keyOf(other.expr) === keyOf(expr) &&
      other.sort.fits(sort) &&
      other.holes.every((hole, i) => hole.sort.fits(holes[i].sort));
    if (this.canPrint(expr) && !this.templates.some(isSame)) this.templates.push(template);
  }

  node(node: Expr): void {
    const { inlined } = this;
    const isOpen = (part: Expr): boolean => inlined.of(part).isOpen;
    if (node.kind === "call") {
      const isArgument = (part: Expr): boolean => part.type !== inlined.state.type;
      const sets = node.args.filter(({ type }) => type.kind === "set");
      const isQuorum = node.type.kind === "bool" && sets.length === 1 && node.args.length === 1;
      if (node.type !== inlined.state.type)
        this.add(node, node.type.kind === "bool" ? 0 : 1, isArgument, isQuorum);
    }
    if (node.kind === "parameter" && !isScalar(node.type)) this.add(node, 1, () => false);
    if (!isOpen(node) || sizeOf(node) > MAX_SIZE) return;
    const isArithmetic = (part: Expr): boolean => isAnyOf(part, ARITHMETIC);
    const isCount = (part: Expr): boolean => isAnyOf(part, ["size"]) && isOpen(part);
    const counted: Expr[] = [];
    const within = (part: Expr): unknown =>
      isCount(part)
        ? counted.push(children(part)[0])
        : isArithmetic(part) && children(part).forEach(within);
    if (node.type.kind === "bool" && (node.kind === "call" || isAnyOf(node, COMPARISONS)))
      children(node).forEach(within);
    for (const set of counted) this.add(node, 0.5, (part) => part === set, true);
    if (inlined.bodies.has(node) || node.kind === "call") return;
    if (isArithmetic(node)) return this.add(node, 1, (part) => isOpen(part) && !isArithmetic(part));
    if (buildsText(node)) return this.add(node, 1, (part) => isOpen(part) && !buildsText(part));
    if (isAnyOf(node, ["startsWith", "endsWith"])) return this.add(node, 0.5, isOpen);
    if (isInformative(node)) this.addOverChoices(node);
  }

  /** Adds `node` with a hole for each value that a loop around it chooses. */
  addOverChoices(node: Expr): void {
    const free = freeVariables(node);
    this.add(node, 0.5, (part) => {
      const origin = originOf(part);
      return origin !== null && origin !== this.inlined.state && free.has(origin);
    });
  }

  /** Treats a constant family of sets that the model loops over as a quorum system. */
  family(domain: Expr): void {
    const { inlined } = this;
    const sort = inlined.of(domain).sort.member;
    if (sort.type.kind !== "set" || isAnyOf(domain, ["subsets"]) || freeVariables(domain).size > 0)
      return;
    const [quorum, variable] = ["quorum", "$hole0"].map((name) => ({ name, type: sort.type }));
    const body = op("isSubset", BOOL, use(quorum), use(variable));
    this.keep({
      expr: bind("any", quorum, domain, body),
      sort: new TypedSort(BOOL, new Sort()),
      holes: [{ variable, sort }],
      weight: 1,
      readsState: false,
      isQuorum: true,
    });
  }
}

/** Whether the node expresses something that the basic atoms cannot. */
function isInformative(node: Expr): boolean {
  if (node.kind === "bind") return ["all", "any", "sum"].includes(node.binder);
  if (isAnyOf(node, ["isSubset", "min", "max"])) return true;
  const computes = (part: Expr): boolean =>
    isAnyOf(part, [...ARITHMETIC, "size"]) || part.kind === "bind" || children(part).some(computes);
  return isAnyOf(node, [...COMPARISONS, "isEmpty", "has"]) && computes(node);
}

/** The model's counts and sums, be they spelt out or in a function. */
export function totalsOf(inlined: InlinedModel, canPrint: (expr: Expr) => boolean): Template[] {
  const miner = new TemplateMiner(inlined, canPrint);
  const readsMany = ({ type }: Expr): boolean => !isScalar(type) && type.kind !== "bool";
  for (const [node, { isOpen }] of inlined.nodes) {
    if (!isOpen || node.type.kind !== "int" || inlined.bodies.has(node)) continue;
    if (node.kind === "call" && node.args.some(readsMany)) miner.node(node);
    else if (isTotal(node) && sizeOf(node) <= MAX_SIZE) miner.addOverChoices(node);
  }
  return miner.templates.slice(0, MAX_TOTALS);
}

export function templatesOf(inlined: InlinedModel, canPrint: (expr: Expr) => boolean): Template[] {
  const miner = new TemplateMiner(inlined, canPrint);
  const partsOfKind = (isOfKind: (node: Expr) => boolean): Expr[] =>
    [...inlined.nodes.keys()].filter(isOfKind).flatMap(children).filter(isOfKind);
  const inner = new Set(
    [(node: Expr) => isAnyOf(node, ARITHMETIC), buildsText].flatMap(partsOfKind),
  );
  for (const [node, { isOpen }] of inlined.nodes)
    if (!inner.has(node) && !(isOpen && inlined.initial.has(node))) miner.node(node);
  for (const { domain } of inlined.loops) miner.family(domain);
  return miner.templates.toSorted((a, b) => a.weight - b.weight).slice(0, MAX_TEMPLATES);
}
