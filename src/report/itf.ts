/** Counterexamples in the Informal Trace Format. What ITF has no field for is under `#meta`. */
import type { Json, JsonObject } from "../support/json-values.js";
import { type Check, type Counterexample, type Report, violationsOf } from "./result.js";

export const TRACE_VERSION = 1;

/** ITF has no null, and writes every integer as a string. */
function itfValue(json: Json): Json {
  if (json === null) return { "#unserializable": "null" };
  if (typeof json === "number") return { "#bigint": String(json) };
  if (typeof json !== "object") return json;
  if (Array.isArray(json)) return json.map(itfValue);
  return Object.fromEntries(Object.entries(json).map(([key, part]) => [key, itfValue(part)]));
}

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
      },
    },
    vars: [...new Set(trace.flatMap(({ state }) => Object.keys(state)))],
    states: trace.map(({ rule, argument, state }, index) => ({
      "#meta": { index, rule, ...(argument !== undefined && { argument: itfValue(argument) }) },
      ...(itfValue(state) as JsonObject),
    })),
    ...(loop && { loop: loop.to }),
  };
}
