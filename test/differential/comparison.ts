/** Runs trials in Node and in each tool, and gathers the outcomes. */
import path from "node:path";
import type { ModelIR } from "../../src/compiler/ir/model.js";
import type { Instance } from "../../src/graph/instance.js";
import { isSafety } from "../../src/properties/core.js";
import { actionsOf } from "../../src/search/plain/load/grounding.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import type { LoadedModel } from "../../src/search/plain/load/model.js";
import { writeFiles } from "../../src/support/files.js";
import { faultsOf } from "../compiler/frontend/well-formed.js";
import { behavioursInNode } from "./bare/node.js";
import { type Behaviour, crashed } from "./behaviour.js";
import type { Job, Judge } from "./judges/judge.js";
import { inReference } from "./judges/reference.js";
import { differs, type Outcome, outcomeIn, Tally } from "./outcomes.js";
import type { Case, Trial } from "./trials.js";

export const REFERENCE = "reference";

const limitOf = (node: Behaviour): number => 2 * node.size + 100;

function jobOf(model: LoadedModel, ir: ModelIR, reference: Behaviour, limit: number): Job {
  const instance: Instance = {
    ...resolveInstance(model),
    rules: ir.rules.map(({ name }) => name),
    properties: ir.properties.filter(isSafety).map(({ name }) => name),
  };
  const known = instance.rules.filter((name) => Object.hasOwn(model.definition.rules, name));
  const actions = instance.rules.flatMap((rule) =>
    known.includes(rule) ? actionsOf(model, { ...instance, rules: [rule] }) : [{ rule }],
  );
  return { model, ir, instance, actions, reference, limit };
}

function referenceOf({ model }: Trial, node: Behaviour): Behaviour {
  try {
    return model ? inReference(model, resolveInstance(model), limitOf(node)) : new Map();
  } catch (error) {
    return crashed(error);
  }
}

export class Comparison {
  /** By the name of the tool. The reference run is always among them. */
  readonly tallies: Record<string, Tally>;
  /** A line for each case and tool that differ. */
  readonly differences: string[] = [];

  /** Each case that differs is written into `folder`, as a model of its own. */
  constructor(
    private readonly judges: Readonly<Record<string, Judge>>,
    private readonly folder: string,
  ) {
    const names = [REFERENCE, ...Object.keys(judges)];
    this.tallies = Object.fromEntries(names.map((name) => [name, new Tally()]));
  }

  async add(trials: readonly Trial[]): Promise<this> {
    const nodes = await behavioursInNode(trials.map(({ file }) => file));
    const runs = trials.map((trial, i) => {
      const { model, ir } = trial;
      const reference = referenceOf(trial, nodes[i]);
      const job = model && ir && jobOf(model, ir, reference, limitOf(nodes[i]));
      return { trial, job, node: nodes[i], reference };
    });
    for (const { trial, node, reference } of runs)
      for (const one of trial.cases) {
        const behaviours = { node, reference, tool: reference };
        await this.note(REFERENCE, one, one.unloaded ?? outcomeIn(one.states(node), behaviours));
      }
    const jobs = runs.flatMap(({ job }) => job ?? []);
    const faults = jobs.map(({ ir }) => faultsOf(ir).at(0));
    for (const [name, judge] of Object.entries(this.judges)) {
      const found = await judge.run(jobs).catch((error) => jobs.map(() => crashed(error)));
      for (const { trial, job, node, reference } of runs) {
        const index = jobs.indexOf(job as Job);
        const behaviours = { node, reference, tool: found[index] };
        const illFormed = faults[index] && differs(`has an ill-formed IR: ${faults[index]}`);
        for (const one of trial.cases) {
          const leeway = { isGraphOnly: judge.isGraphOnly, mayStop: one.mayStop };
          const early = one.unloaded ?? one.uncompiled ?? illFormed;
          await this.note(name, one, early || outcomeIn(one.states(node), behaviours, leeway));
        }
      }
    }
    return this;
  }

  private async note(tool: string, one: Case, found: Outcome): Promise<void> {
    const outcome = (found.kind === "differs" && (await one.vetoed?.())) || found;
    this.tallies[tool].add(outcome);
    if (outcome.kind !== "differs") return;
    const folder = path.join(this.folder, one.name);
    writeFiles(folder, one.files());
    this.differences.push(`${folder}: ${tool} ${outcome.detail}`);
  }
}
