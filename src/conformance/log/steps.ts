/** Checks that what a log says of a step has the form of one, and uses only the model's names. */
import { types } from "node:util";
import { BagOf, MapOf, SetOf } from "../../runtime/index.js";
import { MAX_DEPTH } from "../../runtime/intern.js";
import { type ChoiceNames, choiceNamesOf } from "../../search/plain/load/choices/names.js";
import type { TransitionSystem } from "../../search/plain/transition-system.js";
import { UsageError } from "../../support/errors.js";
import { type Json, type JsonObject, valueToJson } from "../../support/json-values.js";
import { getOrInsert } from "../../support/maps.js";
import { unknownName } from "../../support/suggest.js";
import { modelValueOf } from "../observation.js";
import type { LogStep } from "../validate/types.js";

/** What is known of one step. A value is written as in a report, or is a set, a map or a bag. */
export interface LoggedStep {
  readonly rule?: string;
  readonly choices?: object;
  /** Some fields of the state after the step. */
  readonly state?: object;
}

const KEYS = ["rule", "choices", "state"];

const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function kindOf(value: unknown): string {
  if (value === null || value === undefined || typeof value === "boolean") return String(value);
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

/**
 * A copy of a value as a report writes it. Nothing is interned, since that would never be freed.
 * As in `JSON.stringify`, a field that is undefined is left out.
 */
export function jsonOf(value: unknown, path: string, depth = 0): Json {
  if (depth > 4 * MAX_DEPTH)
    throw new UsageError("a value is nested too deeply, or contains itself");
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (Number.isSafeInteger(value)) return value as number;
  const list = (items: Iterable<unknown>): Json[] =>
    Array.from(items, (item, i) => jsonOf(item, `${path}[${i}]`, depth + 1));
  if (Array.isArray(value)) return list(value);
  if (value instanceof SetOf || types.isSet(value)) return { "#set": list(value) };
  if (value instanceof MapOf || types.isMap(value)) return { "#map": list(value) };
  if (value instanceof BagOf) return { "#bag": list(value) };
  // What is left is undefined, a record, or no value, for which this has the message.
  if (Object.prototype.toString.call(value) !== "[object Object]")
    return valueToJson(modelValueOf(value, path || "the step"));
  const fields = Object.entries(value as object).filter(([, field]) => field !== undefined);
  return Object.fromEntries(
    fields.map(([name, field]) => [
      name,
      jsonOf(field, path ? `${path}.${name}` : name, depth + 1),
    ]),
  );
}

export class StepChecker {
  private readonly rules: ReadonlySet<unknown>;
  private readonly fields: ReadonlySet<string>;
  private readonly choices = new Map<string, ChoiceNames>();

  constructor(private readonly system: TransitionSystem) {
    this.rules = new Set(system.instance.rules);
    this.fields = new Set(system.fields);
  }

  /** Throws a UsageError, which does not name the line. The search checks the values. */
  check(json: unknown, line: number, text: string | undefined): LogStep {
    if (!isObject(json))
      throw new UsageError(`a step is an object with rule, choices or state, not ${kindOf(json)}`);
    for (const key in json)
      if (!KEYS.includes(key)) throw new UsageError(unknownName("key", key, KEYS));
    const { rule, choices, state } = json;
    if (rule !== undefined && !this.rules.has(rule))
      throw new UsageError(
        typeof rule === "string"
          ? unknownName("rule", rule, this.system.instance.rules)
          : `rule must be a rule's name, not ${kindOf(rule)}; leave it out if it is not known`,
      );
    for (const name in this.record("choices", choices)) this.requireChoice(name, rule as string);
    for (const name in this.record("state", state))
      if (!this.fields.has(name))
        throw new UsageError(unknownName("field", name, this.system.fields));
    return { line, text, rule, choices, state } as LogStep;
  }

  private record(key: string, value: unknown): JsonObject | undefined {
    if (value === undefined || isObject(value)) return value;
    throw new UsageError(`${key} must be an object from names to values, not ${kindOf(value)}`);
  }

  private choicesOf(rule: string): ChoiceNames {
    return getOrInsert(this.choices, rule, () => choiceNamesOf(this.system.model, rule));
  }

  private requireChoice(name: string, rule: string | undefined): void {
    const rules = rule === undefined ? this.system.instance.rules : [rule];
    if (rules.some((one) => this.choicesOf(one).has(name))) return;
    const known = [...new Set(rules.flatMap((one) => this.choicesOf(one).names))];
    throw new UsageError(
      (rule === undefined ? "" : `in ${rule}: `) + unknownName("choice", name, known),
    );
  }
}
