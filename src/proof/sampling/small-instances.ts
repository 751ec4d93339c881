/** Enumerates small values of a model's parameters that meet its assumptions. */
import { sumBy } from "es-toolkit";
import type { Field } from "../../compiler/ir/types.js";
import type { Instance, Parameters } from "../../graph/instance.js";
import { MapOf, setFrom, SetOf } from "../../runtime/index.js";
import { idOf } from "../../runtime/intern.js";
import { isNative, isNativeSet } from "../../runtime/native.js";
import { resolveInstance } from "../../search/plain/load/instances.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { caught, StdformError } from "../../support/errors.js";
import { seededRandom } from "../../support/random.js";
import { type Recipe, Resizer, STYLES } from "./resize.js";

const MAX_TRIES = 3000;
const MAX_FOUND = 150;
const SMALL = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const LENGTHS = [1, 2, 3, 4, 5];
/** The numbers within a small instance's records. */
const AMOUNTS = [1, 2, 3];

/** Stands for a value of this size, which is made once the sizes of the others are known. */
export class Resized {
  constructor(readonly size: number) {}
}

/** A parameter value's contribution to the size of an instance. */
export function magnitude(value: unknown): number {
  // Negative numbers rank last, as they are seldom intended.
  if (typeof value === "number") return value < 0 ? SMALL.length - value : value;
  if (typeof value === "bigint") return magnitude(Number(value));
  if (
    value instanceof SetOf ||
    value instanceof MapOf ||
    isNative(value) ||
    value instanceof Resized
  )
    return value.size;
  if (typeof value !== "object" || value === null) return 0;
  if (Array.isArray(value)) return value.length;
  return Math.max(Object.keys(value).length, ...Object.values(value).map(magnitude));
}

export const sizeOf = ({ parameters }: Instance): number =>
  sumBy(Object.values(parameters), magnitude);

function resolved(model: LoadedModel, given: Parameters): Instance | null {
  const parameters = Object.fromEntries(Object.entries(given).filter(([, v]) => v !== undefined));
  const instance = caught(() => resolveInstance(model, { parameters }), StdformError);
  return instance instanceof StdformError ? null : instance;
}

/** The default parameters, even if they break an assumption. */
export function defaultsOf(model: LoadedModel): Parameters {
  const unchecked = { ...model, definition: { ...model.definition, assumptions: {} } };
  return resolved(unchecked, {})?.parameters ?? {};
}

/** The instance with each `Resized` filled in, in the first style that meets the assumptions. */
export function instanceWith(
  model: LoadedModel,
  resizer: Resizer,
  given: Parameters,
  filling: Omit<Recipe, "sizes" | "style">,
  styles: readonly Recipe["style"][] = STYLES,
): Instance | null {
  const sizes = Object.fromEntries(
    Object.entries(given).flatMap(([name, v]) => (v instanceof Resized ? [[name, v.size]] : [])),
  );
  if (Object.keys(sizes).length === 0) return resolved(model, given);
  for (const style of styles) {
    const instance = resolved(model, { ...given, ...resizer.make({ ...filling, sizes, style }) });
    if (instance) return instance;
  }
  return null;
}

const isSmallNumbers = (value: unknown): boolean =>
  (value instanceof SetOf || isNativeSet(value) || Array.isArray(value)) &&
  [...value].every((item) => SMALL.includes(item));

/** Values of the type of `usual`, small ones first. */
function valuesLike(usual: unknown, numbers: readonly number[]): unknown[] {
  if (typeof usual === "boolean") return [usual, !usual];
  if (typeof usual === "bigint")
    return (valuesLike(Number(usual), numbers) as number[]).map(BigInt);
  if (typeof usual === "number")
    return [...new Set([...SMALL, usual, ...numbers])].sort((a, b) => magnitude(a) - magnitude(b));
  if (typeof usual !== "object" || usual === null) return [usual];
  if (!isSmallNumbers(usual)) return LENGTHS.map((size) => new Resized(size));
  const items = [...(usual as Iterable<number>)];
  while (items.length > 0 && items.length < 4) items.push(Math.max(...items) + 1);
  const lengths = new Set([...SMALL.filter((n) => n > 0 && n <= items.length), magnitude(usual)]);
  return Array.from(lengths, (n) => items.slice(0, n)).map((some) =>
    Array.isArray(usual) ? some : setFrom(some),
  );
}

/** Each parameter's candidate values. `undefined` leaves its default to be computed. */
function optionsOf(model: LoadedModel, usual: Parameters, resizer: Resizer): [string, unknown[]][] {
  const { parameters = {}, assumptions = {} } = model.definition;
  // The numbers in an assumption such as n >= 100 suggest values to try.
  const written = String(Object.values(assumptions)).match(/\b\d+(?=n?\b)/g) ?? [];
  const numbers = written
    .map(Number)
    .flatMap((n) => [n, n + 1, -n - 1])
    .filter(Number.isSafeInteger);
  return Object.entries(parameters).map(([name, fallback]) => {
    if (typeof fallback === "object" && resizer.leaderOf(name)) return [name, [new Resized(1)]];
    if (typeof fallback === "object" && !resizer.has(name)) return [name, [fallback]];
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
export function smallInstances(model: LoadedModel, fields: readonly Field[]): Instance[] {
  const usual = defaultsOf(model);
  const resizer = new Resizer(fields, usual);
  const options = optionsOf(model, usual, resizer);
  const found = new Map<number, Instance>();
  const consider = (parameters: Parameters): void => {
    // Equal sizes get equal values.
    const random = seededRandom(sumBy(Object.values(parameters), magnitude));
    // Among few ids, random references would mostly be equal.
    const styles = STYLES.filter((style) => style !== "random");
    const instance = instanceWith(model, resizer, parameters, { numbers: AMOUNTS, random }, styles);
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
    if (values[0] instanceof Resized) consider(setting((all, i) => near(all, i === one ? 5 : 2)));
    const defaults = setting((all, i) =>
      all[0] === undefined || all[0] instanceof Resized
        ? near(all, magnitude(usual[options[i][0]]))
        : model.definition.parameters?.[options[i][0]],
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
