/** Resolves a model's parameters: parses the given ones, adds defaults, and tests assumptions. */
import { canonical, UnsafeInteger } from "../../../runtime/intern.js";
import { inFormOf } from "../../../runtime/native-forms.js";
import {
  messageOf,
  ModelError,
  OverflowError,
  StdformError,
  UsageError,
} from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import { readSource, splitLines } from "../../../support/source.js";
import { unknownName } from "../../../support/suggest.js";
import type { Parameters } from "../../../graph/instance.js";
import type { LoadedModel } from "./model.js";
import { kindOfValue, ParameterText, parseParameter, showParameter } from "./parameter-text.js";

export function showParameters(parameters: Parameters, names = Object.keys(parameters)): string {
  return names.map((name) => `${name}=${showParameter(parameters[name])}`).join(" ");
}

/** `given`, with a default for each other parameter. A default may read the others. */
function withDefaults({ definition }: LoadedModel, given: Parameters): Parameters {
  const defaults = Object.entries(definition.parameters ?? {});
  const values = new Map(Object.entries(given));
  const pending = new Set<string>();
  const others: Parameters = {};
  for (const [name, fallback] of defaults) {
    const get = (): unknown => {
      if (values.has(name)) return values.get(name);
      if (pending.has(name)) throw new ModelError(`the default of ${name} depends on itself`);
      pending.add(name);
      try {
        values.set(name, canonical(typeof fallback === "function" ? fallback(others) : fallback));
      } catch (error) {
        if (error instanceof StdformError) throw error;
        const setting = Object.keys(given).length > 0 ? ` for ${showParameters(given)}` : "";
        throw new UsageError(`${name} has no default${setting}: ${messageOf(error)}`);
      }
      return values.get(name);
    };
    Object.defineProperty(others, name, { get, enumerable: true });
  }
  return Object.freeze({ ...others });
}

function requireLike(value: unknown, like: unknown, subject = "it"): void {
  const [wanted, found] = [kindOfValue(like), kindOfValue(value)];
  if (wanted && found && wanted !== found) throw new Error(`${subject} must be ${wanted}`);
  if (found !== wanted || (found !== "a set" && found !== "a list")) return;
  const items = [...(like as Iterable<unknown>)];
  // Items of mixed kinds indicate a tuple, which only the compiler can check.
  if (new Set(items.map(kindOfValue)).size === 1)
    for (const item of value as Iterable<unknown>) requireLike(item, items[0], "each item");
}

function readGiven(model: LoadedModel, given: Parameters): Parameters {
  const names = Object.keys(model.definition.parameters ?? {});
  const defaults = withDefaults(model, {});
  const read = ([name, raw]: [string, unknown]): [string, unknown] => {
    if (!names.includes(name)) throw new UsageError(unknownName("parameter", name, names));
    const typed = raw instanceof ParameterText;
    try {
      const value = typed ? parseParameter(raw.text, defaults[name]) : canonical(raw);
      requireLike(value, defaults[name]);
      return [name, inFormOf(value, defaults[name])];
    } catch (error) {
      const setting = typed ? `${name}=${raw.text.replace(/\s+/g, " ")}` : name;
      throw new UsageError(`wrong parameter ${setting}: ${messageOf(error)}`);
    }
  };
  return Object.fromEntries(Object.entries(given).map(read));
}

/** " (n >= 1, at model.ts:12)" for an assumption written as a one-line arrow function. */
function assumptionSource(model: LoadedModel, assumption: unknown): string {
  const span = model.spanOf(assumption);
  if (!span) return "";
  const line = splitLines(readSource(span.file))[span.line - 1].slice(span.column - 1);
  const body = /^[^=]*=>\s*([^{\s].*?)[,;]?\s*$/.exec(line)?.[1].split(/, \w+: | \}[,)]*$/)[0];
  const text = body && span.line === span.endLine ? `${body}, ` : "";
  return ` (${text}at ${displayPath(span.file)}:${span.line})`;
}

/** A value for every parameter, checked against the model's assumptions. */
export function resolveParameters(model: LoadedModel, given: Parameters): Parameters {
  const parameters = withDefaults(model, readGiven(model, given));
  const shown = showParameters(parameters, Object.keys(given)) || "the defaults";
  for (const [name, holds] of Object.entries(model.definition.assumptions ?? {})) {
    let cause = "";
    try {
      if (holds(parameters) === true) continue;
    } catch (error) {
      cause = `: ${messageOf(error)}`;
      if (error instanceof UnsafeInteger)
        throw new OverflowError(`the assumption ${name} cannot be tested for ${shown}${cause}`);
    }
    const source = assumptionSource(model, holds);
    throw new UsageError(`the assumption ${name} fails for ${shown}${source}${cause}`);
  }
  return parameters;
}
