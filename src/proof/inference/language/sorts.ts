/** What the model does with each sort: whether it orders it, and which values of it it names. */
import type { Expr } from "../../../compiler/ir/expr.js";
import { children } from "../../../compiler/ir/walk.js";
import { keyOf } from "./keys.js";
import { EXTREMES, ORDERING } from "./flows.js";
import type { Reading } from "./reading.js";
import { memberOf, type Shape, type Sort } from "./shapes.js";

export interface SortUse {
  isOrdered: boolean;
  /** Whether the model adds to it or takes from it. */
  isCounted: boolean;
  readonly constants: Expr[];
  /** The sets that the model runs over, and that do not depend on the state. */
  readonly domains: Expr[];
  /** What the model calls the variables that do so. */
  readonly names: string[];
}

export class Sorts {
  private readonly uses = new Map<Sort | undefined, SortUse>();

  constructor(reading: Reading) {
    const { nodes, bodies, loops } = reading;
    const keep = (found: Expr[], expr: Expr): unknown =>
      bodies.has(expr) || found.some((one) => keyOf(one) === keyOf(expr)) || found.push(expr);
    const wrapped = new Set<Expr>();
    for (const node of nodes.keys())
      if (node.kind === "op" && node.op === "rem") wrap(node.args[0], wrapped);
    for (const [node, { shape, isOpen }] of nodes) {
      if (shape.sort && !isOpen && node.kind !== "fail") keep(this.of(shape).constants, node);
      if (node.kind === "bind" && node.binder === "sum") this.of(shape).isCounted = true;
      if (node.kind !== "op" || !isOpen) continue;
      const first = reading.of(node.args[0]).shape;
      if (ORDERING.includes(node.op)) this.of(first).isOrdered = true;
      if (EXTREMES.includes(node.op)) this.of(memberOf(first)).isOrdered = true;
      // Going round a ring orders nothing.
      if ((node.op === "add" || node.op === "sub") && !wrapped.has(node))
        Object.assign(this.of(shape), { isOrdered: true, isCounted: true });
    }
    for (const { variable, domain } of loops) {
      const { shape, isOpen } = reading.of(domain);
      if (!memberOf(shape).sort) continue;
      const use = this.of(memberOf(shape));
      use.names.push(variable.name);
      if (!isOpen) keep(use.domains, domain);
    }
  }

  of({ sort }: Shape): SortUse {
    const blank = { isOrdered: false, isCounted: false, constants: [], domains: [], names: [] };
    if (sort && !this.uses.has(sort.root)) this.uses.set(sort.root, blank);
    return this.uses.get(sort?.root) ?? blank;
  }
}

function wrap(node: Expr, wrapped: Set<Expr>): void {
  if (node.kind !== "op" || (node.op !== "add" && node.op !== "sub")) return;
  wrapped.add(node);
  for (const child of children(node)) wrap(child, wrapped);
}
