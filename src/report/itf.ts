/**
 * Writes runs in the Informal Trace Format (ITF), which Apalache's "ADR-015" specifies. Each state
 * has its step's rule and choices as `quint run --mbt` writes them. What ITF has no field for goes
 * under `#meta`, as strings: the Rust reader takes nothing else there.
 */
import { type Json, type JsonObject, valueFromJson } from "../support/json-values.js";
import { itfName, toItf, withItfIntegers } from "./itf-values.js";
import type { Check, Counterexample, InstanceResult, Report, StepAction } from "./result.js";
import { violationsOf } from "./result.js";

export const TRACE_VERSION = 2;

export const ACTION_TAKEN = "mbt::actionTaken";
export const NONDET_PICKS = "mbt::nondetPicks";
/** The prefix of a parameter that has the name of a variable. */
export const PARAMETER = "param::";

/** A run of an instance, in a report's terms. */
export interface Run extends Pick<Counterexample, "trace" | "loop"> {
  /** The property that it violates, if it is a counterexample. */
  readonly property?: string;
  readonly model: Pick<Report["model"], "name" | "file" | "hash" | "optionalFields">;
  readonly instance: InstanceResult;
  /** Choices to list even if no step makes them, so that several traces have one type. */
  readonly choiceNames?: readonly string[];
}

type Fields = ReadonlyMap<string, unknown>;

const fieldsOf = (record: JsonObject = {}): Fields =>
  new Map(Object.entries(valueFromJson(record) as object).map(([k, v]) => [itfName(k), v]));

const namesIn = (records: readonly Fields[]): string[] => [
  ...new Set(records.flatMap((record) => [...record.keys()])),
];

const recordOf = (names: readonly string[], field: (name: string) => Json): JsonObject =>
  Object.fromEntries(names.map((name) => [name, field(name)]));

const asText = (json: Json): string => JSON.stringify(toItf(valueFromJson(json)));

/** Quint's `Option`. */
const optionOf = (fields: Fields, name: string): Json =>
  fields.has(name)
    ? { tag: "Some", value: toItf(fields.get(name)) }
    : { tag: "None", value: { "#tup": [] } };

function loopMeta({ rule, argument, choices }: StepAction): JsonObject {
  return {
    ...(rule !== null && { loopRule: rule }),
    ...(argument !== undefined && { loopArgument: asText(argument) }),
    ...(choices && { loopChoices: asText(choices) }),
  };
}

export function itfOfRun(run: Run): JsonObject {
  const { model, instance, property, trace, loop, choiceNames = [] } = run;
  const states = trace.map(({ state }) => fieldsOf(state));
  const picks = trace.map(({ choices }) => fieldsOf(choices));
  const fields = [...new Set([...namesIn(states), ...(model.optionalFields ?? []).map(itfName)])];
  const chosen = [...new Set([...choiceNames.map(itfName), ...namesIn(picks)])];
  const parameters = [...fieldsOf(instance.parameters)].map(
    ([name, value]) => [fields.includes(name) ? PARAMETER + name : name, toItf(value)] as const,
  );
  return {
    "#meta": {
      format: "ITF",
      source: model.file,
      description: `A run of ${model.name}${property === undefined ? "" : ` that violates ${property}`}`,
      stdform: String(TRACE_VERSION),
      model: model.name,
      hash: model.hash,
      ...(property !== undefined && { property }),
      rules: JSON.stringify(instance.rules),
      view: String(instance.view),
      ...(loop && loopMeta(loop)),
    },
    params: parameters.map(([name]) => name),
    vars: [...fields, ACTION_TAKEN, NONDET_PICKS],
    states: trace.map(({ rule, argument }, index) =>
      withItfIntegers({
        "#meta": {
          index,
          ...(rule !== null && { rule }),
          ...(argument !== undefined && { argument: asText(argument) }),
        },
        ...(index === 0 && Object.fromEntries(parameters)),
        ...recordOf(fields, (name) => toItf(states[index].get(name))),
        [ACTION_TAKEN]: rule ?? "init",
        [NONDET_PICKS]: recordOf(chosen, (name) => optionOf(picks[index], name)),
      }),
    ),
    ...(loop && { loop: loop.to }),
  };
}

/** The report's first counterexample that is a whole run, or null if it has none. */
export function firstRunOf({ checks, instances, model }: Report): Run | null {
  const runOf = (one: Check): Counterexample | undefined =>
    violationsOf(one).find(({ trace, omitted }) => trace.length > 0 && !omitted);
  const check = checks.find(runOf);
  const violation = check && runOf(check);
  const instance = instances.find(({ label }) => label === check?.instance);
  return violation && instance ? { ...violation, model, instance } : null;
}

export function itfOf(report: Report): JsonObject | null {
  const run = firstRunOf(report);
  return run && itfOfRun(run);
}
