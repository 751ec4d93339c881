/** Counterexamples in the Informal Trace Format. What ITF has no field for is under `#meta`. */
import type { Json, JsonObject } from "../support/json-values.js";
import type { Report } from "./result.js";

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
  const check = checks.find(({ violation }) => violation);
  const instance = instances.find(({ label }) => label === check?.instance);
  if (!check?.violation || !instance) return null;
  const { property, trace, loop } = check.violation;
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
      },
    },
    vars: Object.keys(trace[0].state),
    states: trace.map(({ rule, state }, index) => ({
      "#meta": { index, rule },
      ...(itfValue(state) as JsonObject),
    })),
    ...(loop && { loop: loop.to }),
  };
}
