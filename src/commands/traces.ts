/** The command `traces`: writes the runs that `conform` would plan as ITF, for other languages. */
import path from "node:path";
import { memoize } from "es-toolkit";
import type { ModelInput } from "../checks/model-input.js";
import { withControl } from "../checks/options.js";
import { type PlannedRunOptions, systemToPlan } from "../checks/plan.js";
import { checkTypes } from "../checks/static-checks.js";
import { Planner } from "../conformance/drive/planner.js";
import { plannedRuns } from "../conformance/traces.js";
import { type Coverage, edgeToJson } from "../report/conformance.js";
import { itfOfRun } from "../report/itf.js";
import { stateToJson, portablePath } from "../report/to-json.js";
import { namesInFolder, writeTraces } from "../report/trace-folder.js";
import { UsageError } from "../support/errors.js";

export interface TracesOptions extends PlannedRunOptions {
  /** The folder to write to. */
  readonly out: string;
}

export interface TracesResult {
  readonly ok: true;
  readonly coverage: Coverage;
  /** Whether the graph was searched whole, so that `coverage.of` is exact. */
  readonly wholeGraph: boolean;
  readonly runs: number;
  readonly steps: number;
  /** The path of each run's file. */
  readonly files: readonly string[];
}

export function traces(input: ModelInput, options: TracesOptions): Promise<TracesResult> {
  const { out, timeout, signal, progress } = options;
  if (typeof out !== "string" || out === "")
    throw new UsageError("name the folder for the traces, with --out DIR or the option out");
  namesInFolder(out);
  return withControl({ timeout, signal, progress }, async (control) => {
    const system = await systemToPlan("traces", input, options, control);
    const planner = await Planner.of(system, options, control);
    const runs = await plannedRuns(planner, control);
    await checkTypes(system.model, control);
    const { definition, file, hash, optionals } = system.model;
    const steps = runs.flatMap((run) => run.slice(1));
    const common = {
      model: {
        name: definition.name,
        file: portablePath(file),
        hash,
        optionalFields: optionals?.fields,
      },
      instance: { ...system.instance, parameters: stateToJson(system.instance.parameters) },
      choiceNames: [...new Set(steps.flatMap(({ choices }) => Object.keys(choices)))],
      loop: null,
    };
    const coverage = planner.coverage();
    const toJson = memoize(edgeToJson);
    const names = writeTraces(out, runs, (run) =>
      itfOfRun({ ...common, trace: run.map((edge) => toJson(edge)) }),
    );
    return {
      ok: true,
      coverage,
      wholeGraph: planner.graph.isWhole,
      runs: runs.length,
      steps: steps.length,
      files: names.map((name) => path.join(out, name)),
    };
  });
}
