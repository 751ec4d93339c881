/** Runs the paper's calculus beside the model, and decides the paper's claims on the two graphs. */
import { compareGraphs } from "../graph/compare/compare.js";
import type { Comparison, GraphSink } from "../graph/compare/difference.js";
import { buildGraph } from "../search/plain/explore.js";
import type { Instance } from "../graph/instance.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import type { RunControl } from "../support/control.js";
import { requireCalculus } from "./applies.js";
import { bisimilarity } from "./claims/bisimilarity.js";
import type { Claim, Worlds } from "./claims/claim.js";
import { completeness, type Counterparts, soundness } from "./claims/correspondence.js";
import { Lemmas } from "./claims/lemmas.js";
import { initialConfiguration } from "./consensus/encoding.js";
import { expectedRule } from "./consensus/rule-names.js";
import { consensusSystem, reportedState, type System } from "./consensus/system.js";
import { CalculusGraph, type Observer } from "./graph.js";
import { paced } from "./paced.js";
import { seededChoice } from "./random.js";

export { calculusApplies } from "./applies.js";
export type { Claim, ClaimName } from "./claims/claim.js";

export interface CalculusOptions {
  /** Fixes the random congruent terms and orders of evaluation. */
  readonly seed?: number;
  /** Runs this in place of the paper's encoding. */
  readonly system?: System;
}

export interface CalculusResult {
  /** The model's graph against the image of the calculus's under SF. */
  readonly comparison: Comparison;
  readonly claims: readonly Claim[];
}

const DEFAULT_SEED = 1;

/** Gives the sink the image of the calculus under SF, and tries the lemmas on the way. */
async function feedImage(
  { system, calculus, model }: Worlds,
  lemmas: Lemmas,
  counterparts: Counterparts,
  sink: GraphSink,
  control: RunControl,
): Promise<void> {
  // Configuration 0 has no trusted immortal; its successors are the initial states.
  const initial = calculus.firstEdge(1);
  const feedState = (place: number): void => {
    const index = place + 1;
    const configuration = calculus.configuration(index);
    const form = system.forms.stateOf(configuration);
    const state = form ? { ...form } : reportedState(system, configuration);
    lemmas.checkStandardForm(configuration, form, index);
    counterparts[index] = model.find(state);
    sink.state(index, state, index <= initial);
  };
  const feedEdges = (place: number): void => {
    const index = place + 1;
    for (let edge = calculus.firstEdge(index); edge < calculus.firstEdge(index + 1); edge++)
      sink.edge(index, calculus.edgeName(edge), calculus.edgeTarget(edge));
  };
  await paced(() => calculus.states - 1, feedState, "standard forms", control);
  await paced(() => calculus.states - 1, feedEdges, "comparing steps", control);
}

/** Throws a UsageError if `calculusApplies` gives a reason. */
export async function crosscheckCalculus(
  model: LoadedModel,
  instance: Instance,
  options: CalculusOptions = {},
  control: RunControl = {},
): Promise<CalculusResult> {
  const parameters = requireCalculus(model, instance);
  const { seed = DEFAULT_SEED, system = consensusSystem(parameters) } = options;
  const graph = await buildGraph(model, instance, control);
  const lemmas = new Lemmas(system.forms, seededChoice(seed));
  const observer: Observer = {
    name: (step, target) => expectedRule(system.forms, step, target),
    discover: (step, index) => lemmas.checkConfluence(step.result, index),
  };
  const start = initialConfiguration(parameters);
  lemmas.checkConfluence(start, 1);
  const calculus = await CalculusGraph.explore(system.interpreter, start, observer, control);

  const worlds: Worlds = { system, calculus, model: graph };
  const counterparts = new Int32Array(calculus.states).fill(-1);
  const feed = (sink: GraphSink): Promise<void> =>
    feedImage(worlds, lemmas, counterparts, sink, control);
  const comparison = await compareGraphs(graph, feed, control);
  const allRules = instance.rules.length === Object.keys(model.definition.rules).length;
  const claims = [
    soundness(worlds, counterparts),
    completeness(worlds, counterparts),
    ...lemmas.claims(worlds, seed),
    await bisimilarity(worlds, allRules, control),
  ];
  return { comparison, claims };
}
