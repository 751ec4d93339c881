/** Turns what the tools give, in runtime values, into the JSON of a report. */
import type { Comparison, Difference } from "../graph/compare/difference.js";
import type { Reservations, Trace, Undecided, Violation } from "../graph/trace.js";
import type { Instance, State } from "../graph/instance.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import type { ChartEvent } from "../runtime/index.js";
import { type JsonObject, valueToJson } from "../support/json-values.js";
import type { Counterexample, CutRun, Findings, GraphDifference, Step, Tool } from "./result.js";

export function stateToJson(state: State): JsonObject {
  return valueToJson(state) as JsonObject;
}

/** Only the known fields, so that whatever a chart gives, the report keeps to its schema. */
function plainEvent(event: ChartEvent): ChartEvent {
  const name = (party: unknown): string | number =>
    typeof party === "number" ? party : `${party}`;
  const label = event.label === undefined ? {} : { label: String(event.label) };
  switch (event.kind) {
    case "send":
    case "receive":
    case "suspect":
      return { kind: event.kind, from: name(event.from), to: name(event.to), ...label };
    default:
      return { kind: event.kind === "crash" ? "crash" : "note", at: name(event.at), ...label };
  }
}

export function traceToJson(model: LoadedModel, instance: Instance, trace: Trace): Step[] {
  const { chart } = model.definition;
  return trace.map(({ rule, state }, index) => {
    const step = { rule, state: stateToJson(state) };
    if (!chart) return step;
    try {
      const before = trace[index - 1]?.state ?? null;
      const events = chart({ rule, before, after: state }, instance.parameters);
      return { ...step, events: events.map(plainEvent) };
    } catch (error) {
      // A fault in the drawing must not hide the counterexample.
      return { ...step, events: [{ kind: "note", at: "chart", label: String(error) }] };
    }
  });
}

export function violationToJson(
  model: LoadedModel,
  instance: Instance,
  violation: Violation | null,
): Counterexample | null {
  if (!violation) return null;
  const { property, trace, loop } = violation;
  return { property, trace: traceToJson(model, instance, trace), loop };
}

export function reservationsToJson(
  model: LoadedModel,
  instance: Instance,
  { undecided, cutShort, untriggered }: Reservations,
): Pick<Findings, keyof Reservations> {
  const toJson = ({ property, trace }: Undecided): CutRun => ({
    property,
    trace: traceToJson(model, instance, trace),
  });
  return {
    ...(undecided && { undecided: undecided.map(toJson) }),
    ...(cutShort && { cutShort }),
    ...(untriggered && { untriggered }),
  };
}

export function differencesToJson(
  model: LoadedModel,
  instance: Instance,
  tool: Tool,
  differences: readonly Difference[],
): GraphDifference[] {
  return differences.map(({ kind, onlyIn, path, rule, state, fields, otherRule }) => ({
    kind,
    onlyIn: onlyIn === "explorer" ? "explorer" : tool,
    path: traceToJson(model, instance, path),
    rule,
    state: stateToJson(state),
    fields: fields.map(({ field, explorer, other }) => ({
      field,
      explorer: valueToJson(explorer),
      other: valueToJson(other),
    })),
    otherRule,
  }));
}

export function comparisonToJson(
  model: LoadedModel,
  instance: Instance,
  tool: Tool,
  { states, transitions, otherStates, otherTransitions, differences }: Comparison,
): Findings {
  return {
    states,
    transitions,
    otherStates,
    otherTransitions,
    differences: differencesToJson(model, instance, tool, differences),
  };
}
