/** The library's `conform`: drives a running system through a model's steps, and compares the two. */
import type { ModelInput } from "../checks/model-input.js";
import { requireSeconds, withControl } from "../checks/options.js";
import { type PlannedRunOptions, systemToPlan } from "../checks/plan.js";
import { checkTypes } from "../checks/static-checks.js";
import { drive, requireDriver } from "../conformance/drive/drive.js";
import type { AnyDriver, Driver, Untyped } from "../conformance/drive/driver.js";
import type { ModelTypes } from "../conformance/model-types.js";
import { Planner } from "../conformance/drive/planner.js";
import { type ConformResult, conformResultOf } from "../report/conformance.js";

const DEFAULT_CALL_TIMEOUT = 5;

interface Limits extends PlannedRunOptions {
  /** The seconds after which one call of the driver counts as hung. */
  readonly callTimeout?: number;
}

export interface ConformOptions<
  System,
  Types extends ModelTypes = Untyped,
  State = Types["state"],
  Parameters = Types["parameters"],
  Seen = { readonly [Field in keyof Types["state"]]?: unknown },
>
  extends Driver<System, Types, State, Parameters, Seen>, Limits {
  readonly parameters?: string extends keyof Types["parameters"]
    ? object
    : Partial<Types["parameters"]>;
}

export function conform(input: ModelInput, options: AnyDriver & Limits): Promise<ConformResult> {
  const { callTimeout = DEFAULT_CALL_TIMEOUT, timeout, signal, progress } = options;
  requireSeconds("callTimeout", callTimeout);
  return withControl({ timeout, signal, progress }, async (control) => {
    const system = await systemToPlan("conform", input, options, control);
    requireDriver(options, system.instance.rules);
    const planner = await Planner.of(system, options, control);
    const driven = await drive(planner, options, callTimeout, control);
    if (!driven.diverged || system.model.insertionOrder.conflict())
      await checkTypes(system.model, control);
    return conformResultOf(planner, driven);
  });
}
