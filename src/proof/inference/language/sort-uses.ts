/** How a model uses each scalar sort: whether it is ordered, and which values are constants. */
import { getOrInsert } from "../../../support/maps.js";
import type { Sort } from "../../../compiler/analysis/sorts/sort.js";
import { get, int, isOp, select } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import { children } from "../../../compiler/ir/walk.js";
import type { InlinedModel } from "./inlined-model.js";
import { defaultedLookup, ordersTexts } from "./idioms.js";
import { keyOf } from "./keys.js";
import type { TypedSort } from "./typed-sorts.js";

export interface SortUse {
  /** Whether they are numbers that the model compares by size, or counts with. */
  isOrdered: boolean;
  /** Whether they are strings that it compares with `<`, or sorts. */
  isOrderedText: boolean;
  /** Whether the model adds to or subtracts from values of the sort. */
  isCounted: boolean;
  /** Whether they can go down, or up by varying amounts, unlike a clock or a serial number. */
  isBalance: boolean;
  /** Whether the model compares or mixes them with the size of a collection. */
  isSize: boolean;
  readonly constants: Expr[];
  /** The constants that the model adds to or subtracts from values of the sort. */
  readonly offsets: Expr[];
  /** Those of them, except literals, by which a value that the state holds goes up or down. */
  readonly increments: Expr[];
  /** The sets that the model loops over, and that do not depend on the state. */
  readonly domains: Expr[];
  /** The names of those loops' variables. */
  readonly names: string[];
}

const unused = (): SortUse => ({
  isOrdered: false,
  isOrderedText: false,
  isCounted: false,
  isBalance: false,
  isSize: false,
  constants: [],
  offsets: [],
  increments: [],
  domains: [],
  names: [],
});

const isAdditive = (node: Expr): boolean => isOp(node, "add") || isOp(node, "sub");

/** Whether a sum or difference is the next number, or a position near an array's end. */
function isStepping(node: Expr): boolean {
  const [first, second] = children(node);
  if (isOp(first, "length")) return true;
  return isOp(node, "add") && (first.kind === "literal" || second.kind === "literal");
}

const sumsWithin = (node: Expr): Expr[] =>
  isAdditive(node) ? [node, ...children(node).flatMap(sumsWithin)] : [];

/** The old and the new value of each field or entry that the node replaces. */
function changesBy(node: Expr): [before: Expr, after: Expr][] {
  if (node.kind === "update")
    return node.fields.map(({ name, value }) => [select(node.base, name, value.type), value]);
  if (!isOp(node, "put")) return [];
  const [map, key, value] = node.args;
  const first = children(value).at(0);
  return [[first && defaultedLookup(first) ? first : get(map, key), value]];
}

/** The numbers that one test of the rules compares with, and that nothing else uses. */
function limitsOf({ nodes, ofSteps, ofAssumptions }: InlinedModel): Set<string> {
  const uses = new Map<string, Set<string | null>>();
  for (const node of nodes.keys())
    for (const part of ofAssumptions.has(node) ? [] : children(node)) {
      if (part.kind !== "parameter") continue;
      const isTest = node.kind === "op" && ["lt", "le", "gt", "ge"].includes(node.op);
      const other = children(node).find((one) => one !== part);
      getOrInsert(uses, part.name, () => new Set()).add(
        isTest && other && ofSteps.has(node) ? keyOf(other) : null,
      );
    }
  return new Set([...uses].flatMap(([name, all]) => (all.size > 1 || all.has(null) ? [] : name)));
}

export class SortUses {
  private readonly uses = new Map<Sort, SortUse>();
  /** By the sort of a map: the value that the model takes for a missing entry. */
  private readonly fallbacks = new Map<Sort, Expr>();
  /** The sorts of the collections whose size the model takes. */
  private readonly measured = new Set<Sort>();

  /** The parameters that only cut runs short, as in `if (s.log.length >= p.maxLog) return`. */
  private readonly limits: ReadonlySet<string>;

  constructor(inlined: InlinedModel) {
    this.limits = limitsOf(inlined);
    const { nodes, bodies, loops, comparisons } = inlined;
    const keep = (found: Expr[], expr: Expr): unknown =>
      bodies.has(expr) || found.some((one) => keyOf(one) === keyOf(expr)) || found.push(expr);
    // Modular arithmetic, as in a ring of nodes, does not make a sort ordered.
    const modular = new Set(
      [...nodes.keys()].flatMap((node) => (isOp(node, "rem") ? sumsWithin(node.args[0]) : [])),
    );
    for (const { node, sort } of comparisons) {
      const order = ordersTexts(node) ? "isOrderedText" : "isOrdered";
      if (inlined.of(node).isOpen) getOrInsert(this.uses, sort.root, unused)[order] = true;
    }
    for (const [node, { sort, isOpen }] of nodes) {
      if (sort.isScalar && !isOpen && node.kind !== "fail") keep(this.of(sort).constants, node);
      if (node.kind === "bind" && node.binder === "sum")
        Object.assign(this.of(sort), { isCounted: true, isBalance: true });
      if (isOpen && isAdditive(node) && !modular.has(node)) {
        Object.assign(this.of(sort), { isOrdered: true, isCounted: true });
        if (!isStepping(node)) this.of(sort).isBalance = true;
        for (const part of children(node))
          if (!inlined.of(part).isOpen) keep(this.of(sort).offsets, part);
      }
      for (const [before, after] of changesBy(node)) {
        const [first, second] = isAdditive(after) ? children(after) : [];
        const isStep = first && keyOf(first) === keyOf(before) && second.kind !== "literal";
        if (isStep && !inlined.of(second).isOpen)
          keep(this.of(inlined.of(after).sort).increments, second);
      }
      const lookup = defaultedLookup(node);
      if (lookup && sort.isScalar && !inlined.of(lookup.fallback).isOpen)
        this.fallbacks.set(inlined.of(lookup.map).sort.root, lookup.fallback);
      if (isOp(node, "size") || isOp(node, "length")) {
        const [whole] = isOp(node.args[0], "keys") ? node.args[0].args : node.args;
        this.measured.add(inlined.of(whole).sort.root);
        this.of(sort).isSize = true;
      }
    }
    for (const { variable, domain } of loops) {
      const { sort, isOpen } = inlined.of(domain);
      const use = this.of(sort.member);
      use.names.push(variable.name);
      if (!isOpen) keep(use.domains, domain);
    }
  }

  /** What a missing entry of a map counts as. For a count that is 0, unless the model says more. */
  fallbackOf(map: TypedSort): Expr | undefined {
    if (map.type.kind !== "map" || map.type.form === "bag") return undefined;
    return this.fallbacks.get(map.root) ?? (this.of(map.value).isCounted ? int(0) : undefined);
  }

  isLimit(expr: Expr): boolean {
    return expr.kind === "parameter" && this.limits.has(expr.name);
  }

  isMeasured(collection: TypedSort): boolean {
    return this.measured.has(collection.root);
  }

  of(sort: TypedSort): SortUse {
    return sort.isScalar ? getOrInsert(this.uses, sort.root, unused) : unused();
  }
}
