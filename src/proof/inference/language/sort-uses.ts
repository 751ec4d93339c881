/** How a model uses each scalar sort: whether it is ordered, and which values are constants. */
import { getOrInsert } from "../../../support/maps.js";
import type { Sort } from "../../../compiler/analysis/sorts/sort.js";
import { isOp } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { children } from "../../../compiler/ir/walk.js";
import type { InlinedModel } from "./inlined-model.js";
import { keyOf } from "./keys.js";
import type { TypedSort } from "./typed-sorts.js";

export interface SortUse {
  isOrdered: boolean;
  /** Whether the model adds to or subtracts from values of the sort. */
  isCounted: boolean;
  readonly constants: Expr[];
  /** The sets that the model loops over, and that do not depend on the state. */
  readonly domains: Expr[];
  /** The names of those loops' variables. */
  readonly names: string[];
}

const unused = (): SortUse => ({
  isOrdered: false,
  isCounted: false,
  constants: [],
  domains: [],
  names: [],
});

const isAdditive = (node: Expr): boolean => isOp(node, "add") || isOp(node, "sub");

const sumsWithin = (node: Expr): Expr[] =>
  isAdditive(node) ? [node, ...children(node).flatMap(sumsWithin)] : [];

export class SortUses {
  private readonly uses = new Map<Sort, SortUse>();

  constructor(inlined: InlinedModel) {
    const { nodes, bodies, loops, comparisons } = inlined;
    const keep = (found: Expr[], expr: Expr): unknown =>
      bodies.has(expr) || found.some((one) => keyOf(one) === keyOf(expr)) || found.push(expr);
    // Modular arithmetic, as in a ring of nodes, does not make a sort ordered.
    const modular = new Set(
      [...nodes.keys()].flatMap((node) => (isOp(node, "rem") ? sumsWithin(node.args[0]) : [])),
    );
    for (const { node, sort } of comparisons)
      if (inlined.of(node).isOpen) getOrInsert(this.uses, sort.root, unused).isOrdered = true;
    for (const [node, { sort, isOpen }] of nodes) {
      if (sort.isScalar && !isOpen && node.kind !== "fail") keep(this.of(sort).constants, node);
      if (node.kind === "bind" && node.binder === "sum") this.of(sort).isCounted = true;
      if (isOpen && isAdditive(node) && !modular.has(node))
        Object.assign(this.of(sort), { isOrdered: true, isCounted: true });
    }
    for (const { variable, domain } of loops) {
      const { sort, isOpen } = inlined.of(domain);
      const use = this.of(sort.member);
      use.names.push(variable.name);
      if (!isOpen) keep(use.domains, domain);
    }
  }

  of(sort: TypedSort): SortUse {
    return sort.isScalar ? getOrInsert(this.uses, sort.root, unused) : unused();
  }
}
