/**
 * Writes counterexamples in the Informal Trace Format (ITF). Each state has its step's rule and
 * choices as `quint run --mbt` writes them. Data that ITF has no field for goes under `#meta`.
 */
import type { Json, JsonObject } from "../support/json-values.js";
import { type Check, type Counterexample, type Report, type Step, violationsOf } from "./result.js";

export const TRACE_VERSION = 1;

export const ACTION_TAKEN = "mbt::actionTaken";
export const NONDET_PICKS = "mbt::nondetPicks";

/** ITF has no null, and writes every integer as a string. */
function itfValue(json: Json): Json {
  if (json === null) return { "#unserializable": "null" };
  if (typeof json === "number") return { "#bigint": String(json) };
  if (typeof json !== "object") return json;
  if (Array.isArray(json)) return json.map(itfValue);
  return Object.fromEntries(Object.entries(json).map(([key, part]) => [key, itfValue(part)]));
}

/** Quint's two `mbt::` variables. Each state has an optional value for every choice in `names`. */
function mbtVariables({ rule, choices = {} }: Step, names: readonly string[]): JsonObject {
  const pick = (name: string): Json =>
    Object.hasOwn(choices, name)
      ? { tag: "Some", value: itfValue(choices[name]) }
      : { tag: "None", value: { "#tup": [] } };
  return {
    [ACTION_TAKEN]: rule ?? "init",
    [NONDET_PICKS]: Object.fromEntries(names.map((name) => [name, pick(name)])),
  };
}

const keysOf = (records: readonly JsonObject[]): string[] => [
  ...new Set(records.flatMap((record) => Object.keys(record))),
];

/** The report's first counterexample, or null if it has none. */
export function itfOf({ checks, instances, model }: Report): JsonObject | null {
  const runOf = (one: Check): Counterexample | undefined =>
    violationsOf(one).find(({ trace }) => trace.length > 0);
  const check = checks.find(runOf);
  const violation = check && runOf(check);
  const instance = instances.find(({ label }) => label === check?.instance);
  if (!violation || !instance) return null;
  const { property, trace, loop } = violation;
  const { parameters, rules, view } = instance;
  const fields = keysOf(trace.map(({ state }) => state));
  const names = keysOf(trace.map(({ choices = {} }) => choices));
  // Omit the `mbt::` variables if the model has a field with either name.
  const hasMbt = !fields.includes(ACTION_TAKEN) && !fields.includes(NONDET_PICKS);
  return {
    "#meta": {
      format: "ITF",
      source: model.file,
      description: `A run of ${model.name} that violates ${property}`,
      stdform: {
        version: TRACE_VERSION,
        model: model.name,
        hash: model.hash,
        property,
        parameters: itfValue(parameters),
        rules,
        view,
        loopRule: loop?.rule ?? null,
        ...(loop?.argument !== undefined && { loopArgument: itfValue(loop.argument) }),
        ...(loop?.choices && { loopChoices: itfValue(loop.choices) }),
      },
    },
    vars: hasMbt ? [...fields, ACTION_TAKEN, NONDET_PICKS] : fields,
    states: trace.map((step, index) => {
      const { rule, argument, state } = step;
      return {
        "#meta": { index, rule, ...(argument !== undefined && { argument: itfValue(argument) }) },
        ...(itfValue(state) as JsonObject),
        ...(hasMbt && mbtVariables(step, names)),
      };
    }),
    ...(loop && { loop: loop.to }),
  };
}
