/** Enumerates small values of a model's parameters that meet its assumptions. */
import { sumBy } from "es-toolkit";
import type { Instance, Parameters } from "../../graph/instance.js";
import { MapOf, setFrom, SetOf } from "../../runtime/index.js";
import { idOf } from "../../runtime/intern.js";
import { resolveInstance } from "../../search/plain/load/instances.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { caught, StdformError } from "../../support/errors.js";

const MAX_TRIES = 3000;
const MAX_FOUND = 150;
const SMALL = [0, 1, 2, 3, 4, 5, 6, 7, 8];

/** A parameter value's contribution to the size of an instance. */
export function magnitude(value: unknown): number {
  // Negative numbers rank last, as they are seldom intended.
  if (typeof value === "number") return value < 0 ? SMALL.length - value : value;
  if (value instanceof SetOf || value instanceof MapOf) return value.size;
  return Array.isArray(value) ? value.length : 0;
}

export const sizeOf = ({ parameters }: Instance): number =>
  sumBy(Object.values(parameters), magnitude);

function resolved(model: LoadedModel, given: Parameters): Instance | null {
  const parameters = Object.fromEntries(Object.entries(given).filter(([, v]) => v !== undefined));
  const instance = caught(() => resolveInstance(model, { parameters }), StdformError);
  return instance instanceof StdformError ? null : instance;
}

/** Values of the type of `usual`, small ones first. */
function valuesLike(usual: unknown, numbers: readonly number[]): unknown[] {
  if (typeof usual === "boolean") return [usual, !usual];
  if (typeof usual === "number")
    return [...new Set([...SMALL, usual, ...numbers])].sort((a, b) => magnitude(a) - magnitude(b));
  if (!(usual instanceof SetOf) && !Array.isArray(usual)) return [usual];
  const items: unknown[] = [...usual];
  if (items.length > 0 && items.every((item) => typeof item === "number"))
    while (items.length < 4) items.push(Math.max(...(items as number[])) + 1);
  const lengths = new Set([...SMALL.filter((n) => n > 0 && n <= items.length), magnitude(usual)]);
  return Array.from(lengths, (n) => items.slice(0, n)).map((some) =>
    usual instanceof SetOf ? setFrom(some) : some,
  );
}

/** Each parameter's candidate values. `undefined` leaves its default to be computed. */
function optionsOf(model: LoadedModel): [string, unknown[]][] {
  const { parameters = {}, assumptions = {} } = model.definition;
  const unchecked = { ...model, definition: { ...model.definition, assumptions: {} } };
  const usual = resolved(unchecked, {})?.parameters ?? {};
  // The numbers in an assumption such as n >= 100 suggest values to try.
  const written = String(Object.values(assumptions)).match(/\b\d+\b/g) ?? [];
  const numbers = written.map(Number).flatMap((n) => [n, n + 1, -n - 1]);
  return Object.entries(parameters).map(([name, fallback]) => {
    if (typeof fallback !== "function") return [name, valuesLike(usual[name] ?? fallback, numbers)];
    const others = typeof usual[name] === "object" ? [] : valuesLike(usual[name], numbers);
    return [name, [undefined, ...others]];
  });
}

/** The ways to choose from lists of these lengths so that the positions add up to `total`. */
function* positions(lengths: readonly number[], total: number): Generator<number[]> {
  const [first, ...rest] = lengths;
  if (lengths.length === 0) return yield [];
  const room = sumBy(rest, (length) => length - 1);
  for (let i = Math.max(0, total - room); i <= Math.min(total, first - 1); i++)
    for (const others of positions(rest, total - i)) yield [i, ...others];
}

/** The instances that meet the assumptions, smallest first; none if the search finds none. */
export function smallInstances(model: LoadedModel): Instance[] {
  const options = optionsOf(model);
  const found = new Map<number, Instance>();
  const consider = (parameters: Parameters): void => {
    const instance = resolved(model, parameters);
    if (instance && !found.has(idOf(instance.parameters)))
      found.set(idOf(instance.parameters), instance);
  };
  const setting = (choose: (values: unknown[], index: number) => unknown): Parameters =>
    Object.fromEntries(options.map(([name, values], i) => [name, choose(values, i)]));

  consider({});
  // With many parameters, the enumeration by size below would not reach these instances.
  const near = (values: unknown[], size: number): unknown =>
    values[0] === undefined
      ? undefined
      : (values.find((v) => magnitude(v) >= size) ?? values.at(-1));
  for (const size of [1, 2, 3, 4]) consider(setting((values) => near(values, size)));
  options.forEach(([name, values], one) => {
    consider(setting((all, i) => near(all, i === one ? 4 : 2)));
    const defaults = setting((all, i) =>
      all[0] === undefined ? undefined : model.definition.parameters?.[options[i][0]],
    );
    for (const value of values) consider({ ...defaults, [name]: value });
  });
  for (const { parameters = {} } of model.definition.instances ?? []) consider(parameters);

  const lengths = options.map(([, values]) => values.length);
  const enough = found.size + MAX_FOUND;
  let tries = 0;
  search: for (let total = 0; total <= sumBy(lengths, (n) => n - 1); total++)
    for (const chosen of positions(lengths, total)) {
      if (++tries > MAX_TRIES || found.size >= enough) break search;
      consider(setting((values, i) => values[chosen[i]]));
    }
  return [...found.values()].sort((a, b) => sizeOf(a) - sizeOf(b));
}
