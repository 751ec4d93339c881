/** Isabelle as a `GraphSource`, for cross-checks. */
import type { State } from "../../graph/instance.js";
import { checkedOn } from "../../properties/core.js";
import { actionsOf } from "../../search/plain/load/grounding.js";
import type { StateGraph } from "../../graph/graph.js";
import { TransitionSystem } from "../../search/plain/transition-system.js";
import type { GraphSource, SourceClaim, SourceHost } from "../../search/source.js";
import { findIsabelle } from "./find.js";
import type { IsabelleGraph } from "./graph-reader.js";
import { withIsabelleGraphs } from "./graph.js";
import type { Isabelle } from "./run.js";

/** Tests each invariant's translation by comparing its values in Isabelle and the plain run. */
function invariantClaims(
  system: TransitionSystem,
  graph: StateGraph,
  { broken }: IsabelleGraph,
): SourceClaim[] {
  return system.instance.properties.flatMap((name) => {
    const tests = checkedOn("state", system.cases).filter((one) => one.name === name);
    const holds = (state: State): boolean =>
      tests.every((test) => system.holds(name, test.holds, state));
    const refuted = broken.find(({ property }) => property === name)?.state;
    if (tests.length === 0 && !refuted) return [];
    const holdsAt = (index: number): boolean => holds(graph.state(index));
    let index = refuted ? graph.find(refuted) : 0;
    if (refuted) {
      if (!holds(refuted)) return [];
    } else {
      while (index < graph.states && holdsAt(index)) index++;
      if (index === graph.states) return [];
    }
    const run = refuted && index < 0 ? [{ rule: null, state: refuted }] : graph.pathTo(index);
    const [yes, no] = refuted ? ["TypeScript", "Isabelle"] : ["Isabelle", "TypeScript"];
    return {
      name: `the translation of ${name}`,
      holds: false,
      detail: `${name} is true of this state in ${yes}, and false in ${no}.`,
      trace: run,
    };
  });
}

export function isabelleOf(host: SourceHost): Promise<Isabelle> {
  return host.tool("isabelle", (control) => findIsabelle({ path: host.options.isabelle }, control));
}

export const source: GraphSource = {
  // All instances share one Isabelle session, since starting one is most of the cost.
  async open(host, instances, use, control) {
    const jobs = [];
    for (const instance of instances)
      jobs.push({
        ir: await host.ir(instance),
        instance,
        actions: actionsOf(host.model, instance),
      });
    const options = { isabelle: await isabelleOf(host), spec: host.options.spec };
    await withIsabelleGraphs(
      jobs,
      options,
      (read) =>
        use(async ({ instance, reference, sink }) => {
          const answers = await read(instances.indexOf(instance), sink);
          return async ({ differences }) =>
            differences.length > 0
              ? []
              : invariantClaims(new TransitionSystem(host.model, instance), reference, answers);
        }),
      control,
    );
  },
};
