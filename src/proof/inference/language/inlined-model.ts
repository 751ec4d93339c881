/**
 * A model with every `let` and call inlined, and each node's inferred sort. A call of a function
 * that lemmas can name stays a call. Templates and constants for lemmas are mined from these nodes.
 */
import { getOrInsert } from "../../../support/maps.js";
import { stateExprsOf, stepExprsOf } from "../../../compiler/analysis/properties.js";
import {
  type AnalysedCall,
  SortInference,
  type SortScope,
} from "../../../compiler/analysis/sorts/inference.js";
import { type PlainNode, sortOfNode } from "../../../compiler/analysis/sorts/rules.js";
import { KEY, Sort } from "../../../compiler/analysis/sorts/sort.js";
import { op, use } from "../../../compiler/ir/build.js";
import type { Expr, ExprOf, Op, Variable } from "../../../compiler/ir/expr.js";
import type { ModelIR, Quantifier } from "../../../compiler/ir/model.js";
import type { Inspection } from "../../../compiler/ir/signatures.js";
import { BOOL } from "../../../compiler/ir/types.js";
import { children, mapChildren } from "../../../compiler/ir/walk.js";
import { ordersTexts } from "./idioms.js";
import { isScalar, TypedSort } from "./typed-sorts.js";

export interface InlinedNode {
  readonly sort: TypedSort;
  /** Whether the node depends on the state or on a variable. */
  readonly isOpen: boolean;
}

/** A constant operand of these operations is an increment or a bound, not of the result's sort. */
const STEPPING: readonly Op[] = ["add", "sub", "mul", "range"];

export class InlinedModel extends SortInference<Expr> {
  readonly separatesVariants = true;
  protected readonly maxInstances = 40;
  readonly state: Variable;
  /** All nodes, in post-order. */
  readonly nodes = new Map<Expr, InlinedNode>();
  readonly loops: Quantifier[] = [];
  /** Each node that compares values by size, with their sort. */
  readonly comparisons: { readonly node: Expr; readonly sort: Sort }[] = [];
  /** The inlined bodies of the calls that are kept. Mining skips them, as they duplicate a call. */
  readonly bodies = new Set<Expr>();
  /** The nodes of `init`. They constrain sorts, but the open ones give no templates. */
  readonly initial: ReadonlySet<Expr>;
  /** The nodes of `init` and the rules. */
  readonly ofSteps: ReadonlySet<Expr>;
  readonly ofAssumptions: ReadonlySet<Expr>;
  private readonly parameters = new Map<string, Sort>();

  constructor(
    ir: ModelIR,
    private readonly canName: (callee: string) => boolean,
  ) {
    super([...ir.functions, ...ir.generators]);
    this.state = { name: "s", type: ir.state };
    const state = this.noted(use(this.state), this.stateSort);
    const scopeOf = (...states: Variable[]): SortScope<Expr> =>
      new Map(states.map((one) => [one, state]));
    this.steps(ir.init.body, scopeOf());
    this.initial = new Set(this.nodes.keys());
    for (const rule of ir.rules) this.steps(rule.body, scopeOf(rule.state));
    this.ofSteps = new Set(this.nodes.keys());
    for (const part of ir.properties.flatMap(stateExprsOf))
      this.expr(part.body, scopeOf(part.state));
    for (const holds of ir.properties.flatMap(stepExprsOf))
      this.expr(holds.body, scopeOf(holds.state, holds.next));
    const before = this.nodes.size;
    for (const { body } of ir.assumptions) this.expr(body, scopeOf());
    this.ofAssumptions = new Set([...this.nodes.keys()].slice(before));
  }

  of(node: Expr): InlinedNode {
    return this.nodes.get(node) as InlinedNode;
  }

  inspect(how: Inspection, [sort, ...others]: readonly Sort[], node: Expr): void {
    // A string is not of the sort of its parts.
    if (how === "characters" && !ordersTexts(node)) return;
    sort.unify(...others);
    if (how === "order" || ordersTexts(node)) this.comparisons.push({ node, sort });
  }

  override expr(expr: Expr, scope: SortScope<Expr>): Expr {
    if (expr.kind === "cast") return this.expr(expr.value, scope);
    // One number may bound several sorts, so each use of a scalar parameter gets its own sort.
    if (expr.kind !== "parameter" || isScalar(expr.type)) return super.expr(expr, scope);
    const sort = getOrInsert(this.parameters, expr.name, () => new Sort());
    return this.noted({ ...expr }, sort);
  }

  protected sortOf(node: Expr): Sort {
    return this.of(node).sort.root;
  }

  protected variable(old: Variable, sort: Sort, domain?: Expr): Expr {
    const variable = { ...old };
    if (domain) this.loops.push({ variable, domain });
    return this.noted(use(variable), sort);
  }

  protected called(node: ExprOf<"call">, { args, result, body }: AnalysedCall<Expr>): Expr {
    if (body && !this.canName(node.callee)) return body;
    if (body) this.bodies.add(body);
    return this.noted({ ...node, args }, result);
  }

  protected node(old: PlainNode, operands: readonly Expr[], bound: readonly Expr[]): Expr {
    const [variable, accumulator] = bound.map((one) => (one as ExprOf<"variable">).variable);
    const next = [...operands];
    const node = {
      ...mapChildren(old, () => next.shift() as Expr),
      ...(variable && { variable }),
      ...(accumulator && { accumulator }),
    } as PlainNode;
    if (node.kind === "op" && node.op === "ne")
      return this.sorted(op("not", BOOL, this.sorted({ ...node, op: "eq" })) as PlainNode);
    return this.projected(node) ?? this.sorted(node);
  }

  /** Folds a field or item that is read directly from a constructor or an update. */
  private projected(node: PlainNode): Expr | undefined {
    if (node.kind === "item" && node.base.kind === "collection") return node.base.items[node.index];
    if (node.kind !== "field" || !("fields" in node.base)) return undefined;
    const { base, name } = node;
    const given = base.fields.find((field) => field.name === name)?.value;
    if (given || base.kind !== "update") return given;
    const older = { ...node, base: base.base };
    return this.projected(older) ?? this.sorted(older);
  }

  private sorted(node: PlainNode): Expr {
    const isStepping = node.kind === "op" && STEPPING.includes(node.op);
    const operands = children(node).map((child) =>
      isStepping && !this.of(child).isOpen ? new Sort() : this.sortOf(child),
    );
    const sort = sortOfNode(node, operands, this);
    // An array's length is the position of the element that comes next.
    if (node.kind === "op" && node.op === "length") {
      const [array] = node.args;
      if (this.of(array).isOpen && array.kind !== "bind") sort.unify(operands[0].part(KEY));
    }
    return this.noted(node, sort);
  }

  private noted(node: Expr, sort: Sort): Expr {
    const isOpen =
      node.kind === "variable" || children(node).some((child) => this.of(child).isOpen);
    this.nodes.set(node, { sort: new TypedSort(node.type, sort), isOpen });
    return node;
  }
}
