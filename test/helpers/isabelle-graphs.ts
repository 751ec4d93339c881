import { compileModel } from "./compile.js";
import { compareGraphs } from "../../src/graph/compare/compare.js";
import type { Instance } from "../../src/graph/instance.js";
import { buildGraph } from "../../src/search/plain/explore.js";
import { actionsOf } from "../../src/search/plain/load/grounding.js";
import { declaredInstances } from "../../src/search/plain/load/instances.js";
import { type LoadedModel, loadModel } from "../../src/search/plain/load/model.js";
import { Safety } from "../../src/search/plain/safety.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { withIsabelleGraphs } from "../../src/tools/isabelle/graph.js";
import type { Isabelle } from "../../src/tools/isabelle/run.js";

export interface ModelCase {
  readonly file: string;
  /** By default, those that the model declares. */
  readonly instances?: (model: LoadedModel) => Instance[];
}

/** Compares every instance of every model with Isabelle's graph, in one session. */
export async function crosscheckInIsabelle(
  cases: readonly ModelCase[],
  options: { isabelle: Isabelle; spec?: string },
) {
  const names = new Set<string>();
  const jobs = cases.flatMap(({ file, instances = declaredInstances }, i) => {
    const model = loadModel(file);
    const compiled = compileModel(file);
    const ir = names.has(compiled.name) ? { ...compiled, name: `${compiled.name}${i}` } : compiled;
    names.add(ir.name);
    return instances(model).map((instance) => ({
      file,
      model,
      ir,
      instance,
      actions: actionsOf(model, instance),
    }));
  });
  return withIsabelleGraphs(jobs, options, async (read) => {
    const results = [];
    for (const [i, { file, model, instance }] of jobs.entries()) {
      let broken: string[] = [];
      const comparison = await compareGraphs(
        await buildGraph(model, instance, {}),
        async (sink) => {
          const graph = await read(i, sink);
          // Only what the plain run confirms counts as broken, so a false alarm shows too.
          broken = graph.broken.map(({ property, state }) => {
            const system = new TransitionSystem(model, { ...instance, properties: [property] });
            return (
              new Safety(system).brokenBy(null, state)?.name ?? `${property}, but only in Isabelle`
            );
          });
        },
      );
      results.push({ file, label: instance.label, broken, ...comparison });
    }
    return results;
  });
}
