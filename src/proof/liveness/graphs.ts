/** The state graphs of small instances, in the IR's values: whole if they are small, else in part. */
import { uniq } from "es-toolkit";
import { toIr } from "../../compiler/analysis/representation.js";
import { attempt, Closures } from "../../compiler/interpreter/closures.js";
import type { Expr, Variable } from "../../compiler/ir/expr.js";
import { argumentIn, type ModelIR, type Quantifier } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { type RunControl, yieldToEventLoop } from "../../support/control.js";
import { isFailure } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { sampleOf } from "../sampling/samples.js";
import { sizesOf } from "../sampling/sizes.js";

export type Bindings = readonly (readonly [Variable, unknown])[];

export interface Edge {
  readonly rule: string;
  /** Undefined unless the rule is from `eachOf`. */
  readonly argument: unknown;
  readonly to: unknown;
}

/** Limits count work, not time, so that a model has the same schedule on every machine. */
const MAX_EDGES = 4_000;
const LARGEST_SIZE = 5;
/** A prime. Taking states this far apart spreads a part of the sample over all of its runs. */
const STRIDE = 7919;

export class SampledGraph {
  /** Reachable states. Their edges may lead to others. */
  readonly states: unknown[] = [];
  private knownInitial?: Set<unknown>;
  private readonly edges = new Map<unknown, Edge[]>();

  constructor(
    private readonly ir: ModelIR,
    private readonly closures: Closures,
    readonly instance: Instance,
    seeds: readonly unknown[],
    maxEdges = MAX_EDGES,
  ) {
    const queue = new Set(seeds);
    let work = 0;
    for (const state of queue) {
      this.states.push(state);
      const edges = this.edgesFrom(state);
      for (const { to } of edges) queue.add(to);
      if ((work += 1 + edges.length) > maxEdges) break;
    }
  }

  get initial(): ReadonlySet<unknown> {
    if (this.knownInitial) return this.knownInitial;
    const found = new Set<unknown>();
    this.bind([]);
    attempt(() => this.closures.ofSteps(this.ir.init.body)((state) => found.add(state)));
    return (this.knownInitial = found);
  }

  /** Undefined where the expression throws. */
  value(expr: Expr, bindings: Bindings): unknown {
    this.bind(bindings);
    return attempt(this.closures.of(expr));
  }

  /** All the values of nested quantifiers. */
  valuesOf(over: readonly Quantifier[], outer: Bindings = []): Bindings[] {
    if (over.length === outer.length) return [outer];
    const { variable, domain } = over[outer.length];
    const values = [...((this.value(domain, outer) ?? []) as Iterable<unknown>)];
    return values.flatMap((value) => this.valuesOf(over, [...outer, [variable, value]]));
  }

  /** Includes the steps that keep the state. A rule that throws gives the steps before the throw. */
  edgesFrom(state: unknown): readonly Edge[] {
    return getOrInsert(this.edges, state, () =>
      this.ir.rules.flatMap((rule) => {
        const each = argumentIn(rule);
        const run = this.closures.ofSteps((each ?? rule).body);
        return this.valuesOf(each ? [each] : []).flatMap((bound) => {
          const found = new Set<unknown>();
          this.bind([[rule.state, state], ...bound]);
          attempt(() => run((to) => found.add(to)));
          return Array.from(found, (to) => ({ rule: rule.name, argument: bound[0]?.[1], to }));
        });
      }),
    );
  }

  private bind(bindings: Bindings): void {
    this.closures.parameters = this.instance.parameters;
    for (const [variable, value] of bindings) this.closures.cell(variable).value = value;
  }
}

/** Smallest first. The last ones are larger than any that `induct` searches. */
export async function sampledGraphs(
  model: LoadedModel,
  ir: ModelIR,
  control: RunControl,
): Promise<SampledGraph[]> {
  const { varied, skewed } = await sizesOf(model, ir);
  const closures = new Closures(ir);
  const graphs: SampledGraph[] = [];
  for (const instance of uniq([...varied, ...skewed(LARGEST_SIZE)])) {
    await yieldToEventLoop(control);
    const sample = await sampleOf(model, instance, control);
    if (isFailure(sample)) continue;
    const seeds = sample.states.map((_, i, all) => toIr(all[(i * STRIDE) % all.length], ir.state));
    graphs.push(new SampledGraph(ir, closures, instance, seeds));
  }
  return graphs;
}
