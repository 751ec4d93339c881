/** Proposes ranks for a liveness property, from the sampled graphs and the vocabulary of lemmas. */
import { maxBy, minBy, sumBy, uniq } from "es-toolkit";
import { quantifiersOf } from "../../../compiler/analysis/properties.js";
import type { Liveness } from "../../../compiler/analysis/ranks.js";
import { toIr } from "../../../compiler/analysis/representation.js";
import type { ImportEmitter } from "../../../compiler/import-emitter.js";
import { int, ite, op } from "../../../compiler/ir/build.js";
import type { Expr } from "../../../compiler/ir/expr.js";
import type { ModelIR, RankingDef, StateExpr } from "../../../compiler/ir/model.js";
import { INT } from "../../../compiler/ir/types.js";
import { copied } from "../../../compiler/ir/walk.js";
import type { Instance } from "../../../graph/instance.js";
import type { LoadedModel } from "../../../search/plain/load/model.js";
import { canonical } from "../../../runtime/intern.js";
import { type RunControl, yieldToEventLoop } from "../../../support/control.js";
import { isFailure } from "../../../support/errors.js";
import { SampledGraph } from "../../liveness/graphs.js";
import { longRunsOf } from "../../sampling/long-runs.js";
import { type RunSample, sampleOf } from "../../sampling/samples.js";
import { sizesOf } from "../../sampling/sizes.js";
import { magnitude } from "../../sampling/small-instances.js";
import { likelyTypeInvariants } from "../../type-invariants/likely.js";
import type { Prefix } from "../language/terms.js";
import { Vocabulary } from "../language/vocabulary.js";
import { type Entry, RankFitter } from "./fit.js";
import { spread } from "../../sampling/spread.js";
import { Scenes } from "./scenes.js";
import { prefixOf, rankLanguageOf } from "./measures.js";
import { pendingChoices } from "./pending.js";

/** Its expressions read the vocabulary's state, and the variables of `prefix`. */
export interface FoundRank {
  readonly property: Liveness;
  readonly rank: readonly Expr[];
  readonly pending: Expr | null;
  readonly prefix: Prefix;
  readonly vocabulary: Vocabulary;
}

/** What a search for ranks has beyond the model. */
export interface RankContext {
  readonly emitter: ImportEmitter;
  /** The properties that the rank may build on. */
  readonly others: readonly Liveness[];
  /** Instances in which an earlier rank or lemma has failed. */
  readonly missed: readonly Instance[];
}

/** The most ranks that are proposed with one `pending`. */
const MAX_RANKS = 4;
const LARGEST_SIZE = 5;
/** The graph of an instance grows from this many of its sampled states, up to this many edges. */
const [SEEDS, MAX_EDGES] = [150, 2000];

function exprOf({ terms, guard }: Entry): Expr {
  const sum = terms
    .toSorted(([a], [b]) => b - a)
    .map(([coefficient, { expr }]) => {
      if (expr.type.kind === "bool") return ite(expr, int(coefficient), int(0));
      return coefficient === 1 ? expr : op("mul", INT, int(coefficient), expr);
    })
    .reduce((a, b) => op("add", INT, a, b));
  return guard ? ite(guard.expr, sum, int(0)) : sum;
}

/** The rank as the compiler would give it for the property. */
export function rankingFrom({
  property,
  rank,
  pending,
  prefix,
  vocabulary,
}: FoundRank): RankingDef {
  const own = quantifiersOf(property).map((one, i) => [prefix[i].variable, one.variable] as const);
  const part = (body: Expr): StateExpr => {
    const state = { ...vocabulary.inlined.state };
    return { state, body: copied(body, new Map([[vocabulary.inlined.state, state], ...own])) };
  };
  return { rank: rank.map(part), pending: pending && part(pending) };
}

/** Samples of the small instances, and then of the large and the unusual ones. */
export async function rankSamplesOf(
  model: LoadedModel,
  ir: ModelIR,
  missed: readonly Instance[],
  control: RunControl,
): Promise<RunSample[]> {
  const { all, varied, skewed } = await sizesOf(model, ir);
  // A limit of 0 often changes what the rules do, which shows only if the rest is not as small.
  const lopsided = ir.parameters.flatMap(
    ({ name: least }) =>
      minBy(all, ({ parameters }) =>
        sumBy(ir.parameters, ({ name }) =>
          name === least
            ? 100 * magnitude(parameters[name])
            : Math.abs(magnitude(parameters[name]) - 3),
        ),
      ) ?? [],
  );
  const samples: RunSample[] = [];
  for (const instance of uniq([...varied, ...lopsided, ...skewed(LARGEST_SIZE), ...missed])) {
    const sample = await sampleOf(model, instance, control);
    if (!isFailure(sample)) samples.push(sample);
  }
  return [...samples, ...(await longRunsOf(model, ir, control))];
}

/** The ranks that fit the samples, best first. The model has no history. */
export async function* ranksFor(
  model: LoadedModel,
  ir: ModelIR,
  property: Liveness,
  { emitter, others, missed }: RankContext,
  control: RunControl,
): AsyncGenerator<FoundRank> {
  control.progress?.(`searching for a rank for ${property.name}`);
  const samples = await rankSamplesOf(model, ir, missed, control);
  const vocabulary = new Vocabulary(
    { ...ir, properties: [property] },
    await likelyTypeInvariants(model, ir, control),
    (callee) => emitter.written(callee),
    samples.map(({ system }) => system.instance.parameters),
  );
  const prefix = prefixOf(property, vocabulary);
  const variables = prefix.map(({ variable }) => variable);
  const { closures, inlined } = vocabulary;
  const graphs = new Scenes(property, closures, inlined.state, variables, others);
  for (const { system, states } of samples) {
    await yieldToEventLoop(control);
    const [initial, seeds] = [spread(system.initialStates(), SEEDS), spread(states, SEEDS)].map(
      (all) => all.map((state) => toIr(canonical(state), ir.state)),
    );
    const graph = new SampledGraph(
      ir,
      closures,
      system.instance,
      [...spread(initial, SEEDS / 10), ...seeds],
      MAX_EDGES,
    );
    graphs.add(graph, new Set(initial));
  }
  const language = rankLanguageOf(vocabulary, prefix);
  for (const { pending, problem } of pendingChoices(graphs, language.tests)) {
    let { measures } = language;
    for (let count = 0; count < MAX_RANKS; count++) {
      const fitter = new RankFitter(graphs, { ...language, measures }, problem, control);
      const entries = await fitter.fit();
      if (!entries) break;
      const rank = entries.length > 0 ? entries.map(exprOf) : [int(0)];
      yield { property, rank, pending, prefix, vocabulary };
      // The heaviest term is the likeliest to fit by accident, so the next rank does without it.
      const used = entries.flatMap(({ terms }) => terms.map(([, measure]) => measure));
      const heaviest = maxBy(used, ({ weight }) => weight);
      if (!heaviest) break;
      measures = measures.filter((one) => !graphs.agree(one.expr, heaviest.expr));
    }
  }
}
