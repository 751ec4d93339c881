/** Declares `stdform replay`, which reruns a saved counterexample, and prints the outcome. */
import { commandInput } from "../../bundle.js";
import type { ReplayResult, ReplayOptions } from "../../commands/replay.js";
import { renderTerminal } from "../../report/terminal.js";
import { plural } from "../../support/control.js";
import { EXIT } from "../../support/errors.js";
import { type CommandSpec, MODEL_ARGUMENT } from "../command.js";
import { type Flags, LIMITS, runOptions } from "../options.js";
import { linesOf, print, useColour } from "../print.js";

function describe({ divergence, property, states, stillViolated }: ReplayResult): string[] {
  if (!divergence) {
    const today = stillViolated ? "still violates" : "no longer violates";
    const isRun = `The trace of ${plural(states, "state")} is a run of this model.`;
    if (property === null) return [isRun];
    return [
      isRun,
      stillViolated === null
        ? `The model has no property ${property}.`
        : `It ${today} ${property}.`,
    ];
  }
  const { step, cause, changes } = divergence;
  return [
    `Step ${step} no longer holds: ${cause}.`,
    ...(changes.length > 0 ? ["From the trace's state to the nearest one in the model:"] : []),
    ...changes.map((change) => `  ${change}`),
    ...(stillViolated
      ? [`The steps that the model takes, by any rule, still violate ${property}.`]
      : []),
  ];
}

export const replay: CommandSpec = {
  name: "replay",
  summary: "run a saved counterexample; fail at the first step that no longer holds",
  arguments: [
    ["<TRACE>", "a trace from --itf or traces, or a report that has a counterexample"],
    MODEL_ARGUMENT,
  ],
  own: [
    ["--expect-fixed", "fail if the trace, or a search of its instance, violates its property"],
  ],
  shared: [...LIMITS, "json"],
  examples: ["replay trace.json model.ts", "replay bug.json model.ts --expect-fixed"],
  async action(trace: string, model: string | undefined, flags: Flags<ReplayOptions>) {
    const { replayTrace } = await import("../../commands/replay.js");
    const swapped = model !== undefined && /\.[cm]?ts$/.test(trace);
    const [file, input] = swapped ? [model, commandInput(trace)] : [trace, commandInput(model)];
    const replay = await replayTrace(file, input, runOptions<ReplayOptions>(flags));
    const { ok, search } = replay;
    const searched = search
      ? `\nThe search of the trace's instance:\n\n${renderTerminal(search, useColour())}`
      : "";
    print(flags, replay, () => linesOf(describe(replay)) + searched);
    process.exitCode = search?.exitCode ?? (ok ? EXIT.holds : EXIT.fails);
  },
};
