/** Compares the verdicts that the plain run, the fast engine and TLC give a random model. */
import { writeFileSync } from "node:fs";
import path from "node:path";
import { compileModel } from "../helpers/compile.js";
import { checkedOn } from "../../src/properties/core.js";
import type { Violation } from "../../src/graph/trace.js";
import { searchFast } from "../../src/search/fast/search.js";
import { search } from "../../src/search/plain/explore.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { violates } from "../../src/search/plain/counterexample.js";
import { messageOf } from "../../src/support/errors.js";
import type { Tlc } from "../../src/tools/tlc/find.js";
import { runTlc, seek } from "../../src/tools/tlc/run.js";
import { REFINED, temporalModel } from "./temporal-models.js";

async function violationsByTool(file: string, tlc: Tlc) {
  const [model, ir] = [loadModel(file), compileModel(file)];
  const instance = resolveInstance(model);
  const system = new TransitionSystem(model, instance);
  const control = { workers: 1 };
  const byTlc = async (property: string): Promise<Violation | null> => {
    const sought = checkedOn("goal", system.cases).filter(({ name }) => name === property);
    if (sought.length === 0)
      return (await runTlc(ir, { ...instance, properties: [property] }, { tlc }, control))
        .violation;
    for (const one of sought)
      if (!(await seek({ ir, instance, tlc }, one, control)))
        return { property, trace: [], loop: null };
    return null;
  };
  const found = {
    plain: (await search(model, instance)).violations ?? [],
    fast: (await searchFast(model, ir, instance, control)).violations ?? [],
    tlc: (await Promise.all(instance.properties.map(byTlc))).filter((one) => one !== null),
  };
  return { found, system };
}

export async function compareVerdicts(seed: number, folder: string, tlc: Tlc) {
  const file = path.join(folder, `temporal${seed}.ts`);
  writeFileSync(path.join(folder, "other.ts"), REFINED);
  writeFileSync(file, temporalModel(seed));
  try {
    const { found, system } = await violationsByTool(file, tlc);
    const names = (all: readonly Violation[]) =>
      all
        .map(({ property }) => property)
        .sort()
        .join();
    const faults = Object.entries(found).flatMap(([tool, all]) => [
      ...(names(all) === names(found.plain)
        ? []
        : [`${file}: the plain run breaks [${names(found.plain)}], and ${tool} [${names(all)}]`]),
      ...all
        .filter((one) => one.trace.length > 0 && !violates(system, one))
        .map(({ property }) => `${file}: ${tool}'s run does not break ${property}`),
    ]);
    return { holds: !names(found.plain).includes("Live"), faults };
  } catch (error) {
    return { holds: false, faults: [`${file}: ${messageOf(error)}`] };
  }
}
