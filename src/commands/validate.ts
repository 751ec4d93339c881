/** The command `validate`: checks that a log is a run of the model, and says why if it is not. */
import { fileURLToPath } from "node:url";
import { requireChoice, type RunOptions } from "../checks/options.js";
import type { Session } from "../checks/session.js";
import { checkTypesBeforePass } from "../checks/static-checks.js";
import { explain } from "../conformance/explanation.js";
import { type LineMap, type LoadedMap, loadMap } from "../conformance/log/map.js";
import { LogReader, type LogSource } from "../conformance/log/read.js";
import type { LogRules } from "../conformance/unlogged.js";
import { searchLog } from "../conformance/validate/search.js";
import type { Validation } from "../conformance/validate/types.js";
import type { Instance } from "../graph/instance.js";
import { isSafety } from "../properties/core.js";
import { logViolationToJson, unexplainedToJson } from "../report/log-to-json.js";
import type { Findings } from "../report/result.js";
import { casesOf } from "../search/plain/load/grounding.js";
import { resolveInstance } from "../search/plain/load/instances.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { TransitionSystem } from "../search/plain/transition-system.js";
import type { RunControl } from "../support/control.js";
import { NoVerdictError, UsageError } from "../support/errors.js";

export interface ValidateOptions extends Omit<RunOptions, "rules" | "view" | "failFast"> {
  /** Rules that leave no line, and may be taken any number of times before one. */
  readonly hidden?: readonly string[];
  /** Turns each line into steps: a function, or a file whose default export is one. */
  readonly map?: string | URL | LineMap;
}

/** The instance with only the properties that a finite run can break. */
function forLog(model: LoadedModel, options: ValidateOptions): Instance {
  const instance = resolveInstance(model, options);
  const fits = (name: string): boolean =>
    casesOf(model, { ...instance, properties: [name] }).every(isSafety);
  const other = instance.properties.find((name) => !fits(name));
  if (options.properties && other !== undefined)
    throw new UsageError(
      `${other} is not an invariant or a property of steps, and validate checks only those`,
    );
  return { ...instance, properties: instance.properties.filter(fits) };
}

async function mapOf({ map }: ValidateOptions): Promise<LoadedMap | undefined> {
  if (typeof map === "function") return { name: "the map", convert: map, placeOf: () => "the map" };
  return map === undefined ? undefined : loadMap(map instanceof URL ? fileURLToPath(map) : map);
}

async function findingsOf(
  system: TransitionSystem,
  result: Validation,
  rules: LogRules,
  control: RunControl,
): Promise<Findings> {
  switch (result.kind) {
    case "explained":
      return { line: null, violation: null, properties: system.instance.properties };
    case "violated": {
      const violation = logViolationToJson(system, result.violation, result.run);
      return { line: result.line, violation, violations: [violation] };
    }
    case "unexplained": {
      const { impasse } = result;
      const explanation = await explain(system, impasse, rules, control);
      const unexplained = unexplainedToJson(system, impasse, explanation);
      return { line: impasse.step.line, violation: null, unexplained };
    }
    case "limit": {
      const { error, impasse } = result;
      const where = impasse ? `\nThe search was at line ${impasse.step.line}.` : "";
      throw new NoVerdictError(error.message + where);
    }
  }
}

export async function validate(
  session: Session,
  options: ValidateOptions & { readonly log: LogSource },
): Promise<void> {
  const { hidden = [] } = options;
  const instance = forLog(session.model, options);
  if (!Array.isArray(hidden)) throw new UsageError("hidden must be a list of rules");
  for (const rule of hidden as string[]) requireChoice("rule", rule, instance.rules);
  const system = new TransitionSystem(session.model, instance);
  const reader = new LogReader(system, options.log, await mapOf(options));
  await session.attempt({ kind: "validation", tool: "explorer", instance }, async (control) => {
    const limits = { ...control, maxStates: options.maxStates, hidden };
    const result = await searchLog(system, reader.batches(control), limits).finally(() =>
      reader.close(),
    );
    if (result.kind === "explained" && !reader.saysAnything)
      session.warnings.push(
        "no line has a rule, a choice or a field, so any run that is as long explains the log",
      );
    if (result.kind === "violated" && result.run.omitted > 0)
      session.notes.push("Only the end of this run was kept, so --itf and replay cannot use it.");
    const { steps, states } = result;
    return {
      log: { file: reader.file, hidden },
      steps,
      states,
      ...(await findingsOf(system, result, { hidden, named: reader.named }, control)),
    };
  });
  await checkTypesBeforePass(session);
}
