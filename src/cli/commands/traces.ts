/** Declares `stdform traces`, which writes runs of a model as ITF, and prints their coverage. */
import { commandInput } from "../../bundle.js";
import type { RunOptions } from "../../checks/options.js";
import type { TracesOptions } from "../../commands/traces.js";
import { PLAN_DEFAULTS } from "../../conformance/drive/plan-options.js";
import { formatCount, plural } from "../../support/control.js";
import { EXIT } from "../../support/errors.js";
import type { CommandSpec } from "../command.js";
import { type Flags, runOptions, wholeNumber } from "../options.js";
import { linesOf, print } from "../print.js";

type Options = TracesOptions & RunOptions;

export const traces: CommandSpec = {
  name: "traces",
  summary: "write runs that take every transition, as ITF, to drive a system in any language",
  own: [
    ["--out <DIR>", "the folder for the traces; required"],
    [
      "--seed <N>",
      `the same seed gives the same runs (default: ${PLAN_DEFAULTS.seed})`,
      wholeNumber,
    ],
    [
      "--runs <N>",
      `the most runs (default: no limit; if random, ${formatCount(PLAN_DEFAULTS.runs)})`,
      wholeNumber,
    ],
    [
      "--max-steps <N>",
      `the most steps in a run (default: no limit; if random, mostly ${PLAN_DEFAULTS.maxSteps})`,
      wholeNumber,
    ],
    [
      "--max-transitions <N>",
      `a larger graph gets random runs (default: ${formatCount(PLAN_DEFAULTS.maxTransitions)})`,
      wholeNumber,
    ],
  ],
  shared: ["param", "timeout", "json"],
  hidden: ["workers"],
  examples: ["traces model.ts --out traces", "traces model.ts --out traces -p n=5 --runs 20"],
  async action(model: string | undefined, flags: Flags<Options>) {
    const command = await import("../../commands/traces.js");
    const { showCoverage } = await import("../../report/conformance.js");
    const result = await command.traces(commandInput(model), runOptions<Options>(flags));
    const { coverage, wholeGraph, runs, steps } = result;
    print(flags, result, () =>
      linesOf([
        `${showCoverage(coverage, wholeGraph, runs)}.`,
        `Wrote ${plural(runs, "trace")}, with ${plural(steps, "step")} in all, to ${flags.out}.`,
      ]),
    );
    process.exitCode = EXIT.holds;
  },
};
