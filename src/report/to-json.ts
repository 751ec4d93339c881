/** Converts traces, search results and graph differences from runtime values to report JSON. */
import path from "node:path";
import { omit } from "es-toolkit";
import type { Difference } from "../graph/compare/difference.js";
import { argumentOf } from "../graph/action.js";
import type * as Runs from "../graph/trace.js";
import type { Instance, State } from "../graph/instance.js";
import { bareTrace, modelFor } from "../search/plain/load/history.js";
import type { LoadedModel } from "../search/plain/load/model.js";
import { choicesOf } from "../search/plain/choices.js";
import type { ChartEvent } from "../runtime/index.js";
import { type Json, type JsonObject, valueToJson } from "../support/json-values.js";
import { displayPath } from "../support/paths.js";
import type { Counterexample, Findings, GraphDifference, Place } from "./result.js";
import type { RankResult, Step, Tool, Witness } from "./result.js";

export function stateToJson(state: State): JsonObject {
  return valueToJson(state) as JsonObject;
}

export const argumentToJson = ({
  argument,
}: {
  readonly argument?: unknown;
}): { argument?: Json } => (argument === undefined ? {} : { argument: valueToJson(argument) });

/** The `choices` field of a step from `before`, or `{}` if the model has no such step. */
export function choicesToJson(
  model: LoadedModel,
  instance: Instance,
  before: State | null | undefined,
  step: Runs.TraceStep,
  upToView = false,
): { choices?: JsonObject } {
  const choices = before && choicesOf(model, instance, before, step, upToView);
  return choices ? { choices: stateToJson(choices) } : {};
}

/** Copies only the known fields, so that the report fits its schema whatever `chart` returns. */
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

export function traceToJson(model: LoadedModel, instance: Instance, trace: Runs.Trace): Step[] {
  const { chart } = model.definition;
  // After a step that the model cannot take, stop running rules to find choices.
  let isRun = true;
  return trace.map((own, index) => {
    const { rule, state } = own;
    const before = trace[index - 1]?.state ?? null;
    const chosen = isRun ? choicesToJson(model, instance, before, own) : {};
    isRun = index === 0 || "choices" in chosen;
    const step = { rule, ...argumentToJson(own), ...chosen, state: stateToJson(state) };
    if (!chart) return step;
    try {
      const events = chart({ rule, ...argumentOf(own), before, after: state }, instance.parameters);
      return { ...step, events: events.map(plainEvent) };
    } catch (error) {
      // An error in the model's `chart` must not hide the counterexample.
      return { ...step, events: [{ kind: "note", at: "chart", label: String(error) }] };
    }
  });
}

function witnessToJson(model: LoadedModel, instance: Instance, run: Runs.WitnessRun): Witness {
  // A run shows the history only if its property reads that.
  if (model.bare && modelFor(model, run.property) === model.bare)
    return witnessToJson(model.bare, instance, { ...run, trace: bareTrace(run.trace) });
  return {
    property: run.property,
    ...(run.arguments && { arguments: run.arguments.map((value) => valueToJson(value)) }),
    trace: traceToJson(model, instance, run.trace),
  };
}

export function violationToJson(
  model: LoadedModel,
  instance: Instance,
  violation: Runs.Violation,
): Counterexample {
  const { trace, loop, mapped, neglected } = violation;
  const witness = witnessToJson(model, instance, violation);
  const isRun = witness.trace.slice(1).every(({ choices }) => choices);
  const closing = isRun && loop && { ...loop, state: trace[loop.to].state };
  const chosen =
    closing && choicesToJson(model, instance, trace.at(-1)?.state, closing, instance.view);
  return {
    ...witness,
    loop: loop && { to: loop.to, rule: loop.rule, ...argumentToJson(loop), ...chosen },
    ...(neglected && {
      neglected: { ...omit(neglected, ["argument"]), ...argumentToJson(neglected) },
    }),
    ...(mapped && {
      mapped: {
        model: mapped.model,
        before: mapped.before && stateToJson(mapped.before),
        after: stateToJson(mapped.after),
      },
    }),
  };
}

function rankToJson(model: LoadedModel, instance: Instance, check: Runs.RankCheck): RankResult {
  const { fault, ...rest } = check;
  if (!fault) return rest;
  const { trace, arguments: values, ...details } = fault;
  const run = witnessToJson(model, instance, {
    property: check.property,
    trace,
    arguments: values,
  });
  return {
    ...rest,
    fault: { ...details, ...(values && { arguments: run.arguments }), trace: run.trace },
  };
}

export function outcomesToJson(
  model: LoadedModel,
  instance: Instance,
  outcomes: Runs.Outcomes,
): Findings {
  const { violation, witnesses, undecided, cutShort, untriggered, vacuous, exhausted, obstacle } =
    outcomes;
  const violations = (outcomes.violations ?? (violation ? [violation] : [])).map((one) =>
    violationToJson(model, instance, one),
  );
  const runs = (all: readonly Runs.WitnessRun[]): Witness[] =>
    all.map((one) => witnessToJson(model, instance, one));
  return {
    violation: violations.at(0) ?? null,
    ...(violation && { violations }),
    ...(exhausted && { exhausted }),
    ...(obstacle && { obstacle: obstacle.message }),
    ...(witnesses && { witnesses: runs(witnesses) }),
    ...(outcomes.ranks && { ranks: outcomes.ranks.map((one) => rankToJson(model, instance, one)) }),
    ...(undecided && { undecided: runs(undecided) }),
    ...(cutShort && { cutShort }),
    ...(untriggered && { untriggered }),
    ...(vacuous && { vacuous }),
  };
}

export const portablePath = (file: string): string => displayPath(file).split(path.sep).join("/");

/** The line on which a rule or a property is written. */
export function placeOf(model: LoadedModel, written: unknown): Place | null {
  const parts =
    typeof written === "function"
      ? [written]
      : Object.values({ ...(written as object), domain: null });
  const span = parts.map((part) => model.spanOf(part)).find(Boolean);
  return span ? { file: portablePath(span.file), line: span.line } : null;
}

function symmetryToJson({ interchangeable, broken }: Runs.Symmetry): Findings["symmetry"] {
  return {
    interchangeable: interchangeable.map(({ name, values }) => ({
      name,
      values: values.map((value) => valueToJson(value)),
    })),
    broken: broken.map(({ name, cause, span }) => ({
      name,
      cause,
      place: { file: portablePath(span.file), line: span.line },
    })),
  };
}

export function searchToJson(
  model: LoadedModel,
  instance: Instance,
  result: Runs.SearchResult,
): Findings {
  const { states, transitions, depth, rules, constrained, symmetry, chanceOfMiss } = result;
  return {
    states,
    transitions,
    depth,
    rules,
    constrained,
    properties: instance.properties,
    ...(symmetry && { symmetry: symmetryToJson(symmetry) }),
    ...(chanceOfMiss !== undefined && { chanceOfMiss }),
    ...outcomesToJson(model, instance, result),
  };
}

export function differencesToJson(
  model: LoadedModel,
  instance: Instance,
  tool: Tool,
  differences: readonly Difference[],
): GraphDifference[] {
  return differences.map(({ kind, onlyIn, path, rule, state, fields, otherRule, argument }) => ({
    kind,
    onlyIn: onlyIn === "explorer" ? "explorer" : tool,
    path: traceToJson(model, instance, path),
    rule,
    ...argumentToJson({ argument }),
    ...(kind === "transition" &&
      choicesToJson(model, instance, path.at(-1)?.state, { rule, argument, state }, instance.view)),
    state: stateToJson(state),
    fields: fields.map(({ field, explorer, other }) => ({
      field,
      explorer: valueToJson(explorer),
      other: valueToJson(other),
    })),
    otherRule,
  }));
}
