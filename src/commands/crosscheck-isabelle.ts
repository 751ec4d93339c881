import { compareGraphs } from "../graph/compare/compare.js";
import type { StateGraph } from "../graph/graph.js";
import { Machine } from "../search/plain/machine.js";
import { buildGraph } from "../search/plain/explore.js";
import type { Instance } from "../graph/instance.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { comparisonToJson, traceToJson } from "../report/findings.js";
import type { Claim, Findings } from "../report/result.js";
import type { RunControl } from "../support/control.js";
import type { GraphReader, IsabelleGraph } from "../tools/isabelle/graph.js";
import type { Session, Task } from "../checks/session.js";

/** A theorem is only as good as the translation of its property, so that is compared too. */
function invariantClaims(machine: Machine, graph: StateGraph, { broken }: IsabelleGraph): Claim[] {
  return machine.properties.flatMap(([name, invariant]) => {
    if (typeof invariant !== "function") return [];
    const refuted = broken.find(({ property }) => property === name)?.state;
    const holdsAt = (index: number): boolean => machine.holds(name, invariant, graph.state(index));
    let index = refuted ? graph.find(refuted) : 0;
    if (refuted) {
      if (!machine.holds(name, invariant, refuted)) return [];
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
      witnesses: [traceToJson(machine.model, machine.instance, run)],
    };
  });
}

async function compareOne(
  model: LoadedModel,
  instance: Instance,
  read: (sink: Parameters<GraphReader>[1]) => Promise<IsabelleGraph>,
  control: RunControl,
): Promise<Findings> {
  const graph = await buildGraph(model, instance, control);
  const answers: IsabelleGraph[] = [];
  const comparison = await compareGraphs(graph, async (sink) => answers.push(await read(sink)));
  const same = comparison.differences.length === 0;
  return {
    ...comparisonToJson(model, instance, "isabelle", comparison),
    claims: same ? invariantClaims(new Machine(model, instance), graph, answers[0]) : [],
  };
}

/** All instances share one Isabelle session, since starting one is most of the cost. */
export async function crosscheckInIsabelle(
  session: Session,
  instances: readonly Instance[],
  spec?: string,
): Promise<void> {
  const { AgreementError, withIsabelleGraphs } = await import("../tools/isabelle/graph.js");
  const jobs = [];
  for (const instance of instances) jobs.push({ ir: await session.ir(instance), instance });
  const taskOf = (instance: Instance): Task => ({ kind: "crosscheck", tool: "isabelle", instance });
  let done = 0;
  const compareAll = async (read: GraphReader): Promise<void> => {
    for (; done < instances.length; done++)
      await session.attempt(taskOf(instances[done]), (control) =>
        compareOne(session.model, instances[done], (sink) => read(done, sink), control),
      );
  };
  try {
    const options = { isabelle: await session.isabelle(), spec };
    await withIsabelleGraphs(jobs, options, compareAll, session.controlFor("cross-check"));
  } catch (error) {
    if (done === instances.length) throw error;
    for (const instance of instances.slice(done))
      await session.attempt(taskOf(instance), async () => {
        if (!(error instanceof AgreementError)) throw error;
        const name = "the agreement of `step` with the model";
        return { claims: [{ name, holds: false, detail: error.message, witnesses: [] }] };
      });
  }
}
