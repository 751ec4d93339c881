/** Reads a saved counterexample, from an ITF trace or a report. */
import { omit } from "es-toolkit";
import type { Violation } from "../graph/trace.js";
import type { Parameters, State } from "../graph/instance.js";
import { canonical, ValueError } from "../runtime/intern.js";
import { valueFromJson } from "../support/json-values.js";
import { ACTION_TAKEN, firstRunOf, NONDET_PICKS, PARAMETER, TRACE_VERSION } from "./itf.js";
import { fromItf, modelName, withBigints } from "./itf-values.js";
import { checkedReport, isReport, readJson, refuseFile } from "./stored.js";
import { requireSchema, requireVersion } from "./stored.js";

/** A run, with what is needed to take it again. */
export interface SavedTrace extends Omit<Violation, "property"> {
  /** The property that it violates, if it is a counterexample. */
  readonly property?: string;
  readonly model: string;
  readonly source: string;
  readonly parameters: Parameters;
  readonly view: boolean;
}

interface Action {
  readonly rule?: string | null;
  readonly argument?: unknown;
}

/** A saved trace whose values are still as its file has them, and how to decode those. */
interface Encoded extends Pick<SavedTrace, "model" | "source" | "property" | "view"> {
  readonly parameters: unknown;
  readonly trace: readonly (Action & { readonly state: unknown })[];
  readonly loop: (Action & { readonly to: number }) | null;
  readonly decodeFields: (fields: never) => unknown;
  readonly decodeArgument: (argument: never) => unknown;
}

type Names = Pick<SavedTrace, "model" | "property">;
type ItfState = { readonly "#meta": Action } & Readonly<Record<string, unknown>>;

interface Itf<Meta> {
  readonly "#meta": { readonly source: string } & Meta;
  readonly params: readonly string[];
  readonly vars: readonly string[];
  readonly states: readonly ItfState[];
  readonly loop?: number;
}

interface Loop {
  readonly loopRule?: string | null;
  readonly loopArgument?: unknown;
}

type Version1 = Itf<{ readonly stdform: Loop & Names & Pick<Encoded, "parameters" | "view"> }>;
type Version2 = Itf<Loop & Names & { readonly view: string }>;

const AS_IN_REPORTS = { decodeFields: valueFromJson, decodeArgument: valueFromJson };

/** Replay ignores choices, so renaming a loop variable is harmless. */
const MBT = [ACTION_TAKEN, NONDET_PICKS];

const loopOf = (to: number | undefined, { loopRule, loopArgument }: Loop): Encoded["loop"] =>
  to === undefined ? null : { to, rule: loopRule, argument: loopArgument };

function ofReport(file: string, json: unknown): Encoded {
  const run = firstRunOf(checkedReport(file, json));
  if (!run) refuseFile(file, "is a report with no counterexample");
  const { name, file: source } = run.model;
  return { ...run, ...run.instance, model: name, source, ...AS_IN_REPORTS };
}

function ofVersion1({ "#meta": { source, stdform }, states, loop }: Version1): Encoded {
  const trace = states.map(({ "#meta": action, ...state }) => ({
    ...action,
    state: MBT.every((name) => name in state) ? omit(state, MBT) : state,
  }));
  return { ...stdform, source, trace, loop: loopOf(loop, stdform), ...AS_IN_REPORTS };
}

function ofVersion2(file: string, itf: Version2): Encoded {
  const { "#meta": meta, params, vars, loop } = itf;
  const states = itf.states.map(withBigints);
  for (const [index, state] of states.entries()) {
    const declared = ["#meta", ...vars, ...(index === 0 ? params : [])];
    const refuse = (cause: string): never =>
      refuseFile(file, `is a damaged trace: state ${index + 1} ${cause}`);
    for (const name of declared) if (!Object.hasOwn(state, name)) refuse(`lacks ${name}`);
    for (const name of Object.keys(state))
      if (!declared.includes(name) && !params.includes(name))
        refuse(`has ${name}, which is not in vars`);
  }
  const fields = vars.filter((name) => !MBT.includes(name));
  const entries = (state: ItfState, names: readonly string[]): [string, unknown][] =>
    names.map((name) => [
      modelName(name.startsWith(PARAMETER) ? name.slice(PARAMETER.length) : name),
      state[name],
    ]);
  return {
    ...meta,
    view: meta.view === "true",
    parameters: entries(states[0], params),
    trace: states.map((state) => ({ ...state["#meta"], state: entries(state, fields) })),
    loop: loopOf(loop, meta),
    decodeFields: (named: [string, unknown][]) =>
      canonical(Object.fromEntries(named.map(([name, json]) => [name, fromItf(json)]))),
    decodeArgument: (text: string) => fromItf(JSON.parse(text)),
  };
}

function ofItf(file: string, json: unknown): Encoded {
  const { "#meta": meta, states } = (json ?? {}) as Partial<Itf<{ stdform?: unknown }>>;
  if (!meta?.stdform)
    refuseFile(
      file,
      Array.isArray(states)
        ? "is another tool's trace: it does not name its rules and parameters as stdform does"
        : "is not a trace; write one with --itf",
    );
  if (typeof meta.stdform === "object") {
    requireSchema(file, "trace", json, "trace-1");
    return ofVersion1(json as Version1);
  }
  requireVersion(file, "trace", Number(meta.stdform), TRACE_VERSION);
  requireSchema(file, "trace", json);
  return ofVersion2(file, json as Version2);
}

/** Reads an ITF trace that stdform wrote, or the first counterexample of a report. */
export function readSavedTrace(file: string): SavedTrace {
  const json = readJson(file);
  const saved = isReport(json) ? ofReport(file, json) : ofItf(file, json);
  const { model, source, property, view, loop, decodeFields, decodeArgument } = saved;
  const decoded = (decode: (part: never) => unknown, part: unknown, where: string): unknown => {
    try {
      return decode(part as never);
    } catch (error) {
      if (!(error instanceof ValueError || error instanceof SyntaxError)) throw error;
      refuseFile(file, `is a damaged trace: in ${where}, ${error.message}`);
    }
  };
  const actionOf = (
    { rule = null, argument }: Action,
    where: string,
  ): Action & { rule: string | null } => ({
    rule,
    ...(argument !== undefined && { argument: decoded(decodeArgument, argument, where) }),
  });
  const trace = saved.trace.map((step, index) => ({
    ...actionOf(step, `step ${index + 1}`),
    state: decoded(decodeFields, step.state, `state ${index + 1}`) as State,
  }));
  if (trace.some(({ rule }, index) => (rule === null) !== (index === 0)))
    refuseFile(file, "is a damaged trace: each state but the first must name a rule");
  if (loop && loop.to >= trace.length)
    refuseFile(file, "is a damaged trace: it loops to a state that it does not have");
  return {
    model,
    source,
    property,
    parameters: decoded(decodeFields, saved.parameters, "its parameters") as Parameters,
    view,
    trace,
    loop: loop && { to: loop.to, ...actionOf(loop, "its loop") },
  };
}
