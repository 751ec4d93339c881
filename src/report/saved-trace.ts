/** Reads a saved counterexample, from an ITF trace or a report. */
import type { Violation } from "../graph/trace.js";
import type { Parameters, State } from "../graph/instance.js";
import { ValueError } from "../runtime/intern.js";
import { valueFromJson } from "../support/json-values.js";
import { ACTION_TAKEN, itfOf, NONDET_PICKS, TRACE_VERSION } from "./itf.js";
import { checkedReport, isReport, readJson, refuseFile } from "./stored.js";
import { requireSchema, requireVersion } from "./stored.js";

/** A counterexample, with what is needed to run it again. */
export interface SavedTrace extends Violation {
  readonly model: string;
  readonly source: string;
  readonly parameters: Parameters;
  readonly view: boolean;
}

interface Itf {
  readonly "#meta": {
    readonly source: string;
    readonly stdform: Pick<SavedTrace, "model" | "property" | "view"> & {
      readonly version: number;
      readonly parameters: unknown;
      readonly loopRule: string | null;
      readonly loopArgument?: unknown;
    };
  };
  readonly states: readonly {
    readonly "#meta": { readonly rule: string | null; readonly argument?: unknown };
  }[];
  readonly loop?: number;
}

function checkedItf(file: string): Itf {
  const json = readJson(file);
  const itf = isReport(json) ? itfOf(checkedReport(file, json)) : json;
  if (itf === null && isReport(json)) refuseFile(file, "is a report with no counterexample");
  const { "#meta": meta, states } = (itf ?? {}) as Partial<Itf>;
  if (!meta?.stdform)
    refuseFile(
      file,
      Array.isArray(states)
        ? "is another tool's trace: it does not name its rules and parameters as stdform does"
        : "is not a trace; write one with --itf",
    );
  requireVersion(file, "trace", meta.stdform.version, TRACE_VERSION);
  requireSchema(file, "trace", itf);
  return itf as Itf;
}

/** Drops the `mbt::` variables. Replay ignores choices, so renaming a loop variable is harmless. */
function withoutMbt(state: Readonly<Record<string, unknown>>): object {
  const { [ACTION_TAKEN]: action, [NONDET_PICKS]: picks, ...own } = state;
  return action === undefined || picks === undefined ? state : own;
}

/** Reads an ITF trace that stdform wrote, or the first counterexample of a report. */
export function readSavedTrace(file: string): SavedTrace {
  const { "#meta": meta, states, loop } = checkedItf(file);
  const { model, property, parameters, view, loopRule, loopArgument } = meta.stdform;
  const record = (json: unknown, where: string): State => {
    try {
      return valueFromJson(json) as State;
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      refuseFile(file, `is a damaged trace: in ${where}, ${error.message}`);
    }
  };
  const given = (argument: unknown, where: string): State =>
    argument === undefined ? {} : record({ argument }, where);
  const trace = states.map(({ "#meta": { rule, argument }, ...state }, index) => {
    if ((rule === null) !== (index === 0))
      refuseFile(file, "is a damaged trace: each state but the first must name a rule");
    return {
      rule,
      ...given(argument, `step ${index + 1}`),
      state: record(withoutMbt(state), `state ${index + 1}`),
    };
  });
  if (loop !== undefined && loop >= trace.length)
    refuseFile(file, "is a damaged trace: it loops to a state that it does not have");
  return {
    model,
    source: meta.source,
    property,
    parameters: record(parameters, "its parameters"),
    view,
    trace,
    loop:
      loop === undefined ? null : { to: loop, rule: loopRule, ...given(loopArgument, "its loop") },
  };
}
