/** The command `crosscheck`: compares one tool's graph of an instance with the plain run's. */
import { crosscheckInstances, FAST, ISABELLE, TLC } from "../checks/crosscheck.js";
import { requireChoice, requireCount, type RunOptions } from "../checks/options.js";
import { runSession } from "../checks/run.js";
import type { ModelInput } from "../checks/model-input.js";
import { viewIsTrusted } from "../checks/view.js";
import type { Report } from "../report/result.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import type { SourceNames, SourceOptions } from "../search/source.js";

export interface CrosscheckOptions extends RunOptions, SourceOptions {
  /** By default, TLC. */
  readonly against?: keyof SourceNames;
}

export function runCrosscheck(input: ModelInput, options: CrosscheckOptions): Promise<Report> {
  return runSession("crosscheck", input, options, async (session) => {
    const { against = TLC.name } = options;
    const sources = [TLC, ISABELLE, ...input.sources, FAST];
    const names = sources.map(({ name }) => name);
    requireChoice("tool", against, names);
    requireCount("the seed", options.seed, 0);
    const instance = resolveInstance(session.model, options);
    if (await viewIsTrusted(session, instance))
      await crosscheckInstances(session, sources[names.indexOf(against)], [instance]);
  });
}
