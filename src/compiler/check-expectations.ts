/**
 * Checks that what the compiler inferred from a model's source about its top-level functions and
 * constants is true once the file has run, and refuses the model otherwise (ir/expectations.ts).
 */
import { type FairUnit, unitKey } from "../properties/core.js";
import type { Parameters } from "../graph/instance.js";
import { canonical } from "../runtime/intern.js";
import { diagnosticAt, refusal } from "../support/diagnostics.js";
import type { Diagnostic } from "../support/errors.js";
import type { TopLevel } from "../support/loaded-code.js";
import type { Span } from "../support/source.js";
import { toModel } from "./analysis/representation.js";
import { isSameValue } from "./analysis/same-value.js";
import { attempt, Closures } from "./interpreter/closures.js";
import type { Expected, Expectation, Expectations } from "./ir/expectations.js";

/** All arguments of a `forAll` are compiled alike, so a sample of them is checked. */
const MAX_ARGUMENTS = 4;
const MAX_ELEMENTS = 2 ** 24;

const HINT =
  "Give each constant its whole value where it is declared, and list rules and properties in " +
  "object literals. A helper can return a changed copy, such as { ...table, Name } or [...list, x].";

const LARGE_BIGINT_HINT =
  "Use a smaller one, or a parameter: a theorem holds for any value of that.";

interface Quantified {
  domain(parameters: Parameters): Iterable<unknown>;
  property(argument: unknown): unknown;
}

/**
 * A getter is not called, since it could return something else later; its descriptor matches
 * nothing.
 */
function propertyOf(owner: unknown, name: string): unknown {
  if (owner instanceof Map) return owner.get(name);
  const held = Object.getOwnPropertyDescriptor(Object(owner), name);
  return held && ("value" in held ? held.value : held);
}

const isBefore = (a: Span, b: Span): boolean => (a.line - b.line || a.column - b.column) < 0;

function orNone<T>(work: () => T[]): T[] {
  try {
    return work();
  } catch {
    return [];
  }
}

class Validation {
  private readonly values: Closures;
  /** For each of the `closures`, the functions that have already been compared with it. */
  private compared = new Map<number, Set<unknown>>();

  constructor(
    private readonly expectations: Expectations,
    private readonly model: unknown,
    private readonly topLevel: TopLevel,
    private readonly faults: Diagnostic[],
  ) {
    const { context } = expectations.values;
    this.values = new Closures(context, MAX_ELEMENTS);
    this.values.parameters = Object.fromEntries(
      context.parameters.map(({ name, type }, i) => [name, toModel(this.valueOf(i), type)]),
    );
  }

  run(): void {
    this.compare(this.expectations.model, this.model);
    for (const [file, expectations] of this.expectations.files)
      this.compare(expectations, this.topLevel.bindingsOf(file));
  }

  private valueOf(index: number): unknown {
    return attempt(this.values.of(this.expectations.values.all[index]));
  }

  private compare(expectations: readonly Expectation[], root: unknown): void {
    for (const { path, expected, at } of expectations) {
      const [real, name] = [path.reduce(propertyOf, root), path.join(".") || "this"];
      if (this.isTrue(expected, real)) continue;
      const message = `once the model is loaded, ${name} is not what the compiler makes of its source`;
      this.faults.push(
        typeof real === "bigint" && !Number.isSafeInteger(Number(real))
          ? diagnosticAt(at, "integer-range", `${name} is beyond 2^53`, LARGE_BIGINT_HINT)
          : diagnosticAt(at, "model-shape", message, HINT),
      );
    }
  }

  private isTrue(expected: Expected, real: unknown): boolean {
    switch (expected.kind) {
      case "primitive":
        return real === expected.value;
      case "names": {
        const names = new Set<unknown>(Array.isArray(real) ? real : Object.keys(real ?? {}));
        return (
          names.size === expected.names.length && expected.names.every((name) => names.has(name))
        );
      }
      case "units": {
        const keys = new Set(((real ?? []) as FairUnit[]).map(unitKey));
        const { units } = expected;
        return keys.size === units.length && units.every((unit) => keys.has(unitKey(unit)));
      }
      case "value":
        return isSameValue(real, this.valueOf(expected.index), expected.type);
      case "declared":
        return !!real && real === this.topLevel.bindingsOf(expected.file).get(expected.name);
      case "closure":
        return typeof real === "function" && this.isClosure(expected.index, real);
      case "forAll":
        return this.isQuantified(expected, real as Quantified);
      case "model":
        new Validation(expected.expectations, real, this.topLevel, this.faults).run();
        return true;
    }
  }

  private isClosure(index: number, real: object): boolean {
    const compared = this.compared.get(index) ?? new Set();
    if (compared.has(real)) return true;
    this.compared.set(index, compared.add(real));
    const { from, to, captured } = this.expectations.closures[index];
    const closure = this.topLevel.closureOf(real);
    if (closure?.place.file !== from.file) return false;
    if (isBefore(closure.place, from) || isBefore(to, closure.place)) return false;
    this.compare(captured, closure.captured);
    return true;
  }

  /** The model's default parameters. A default that is a function receives the others. */
  private defaults(): Parameters {
    const written = Object.entries(propertyOf(this.model, "parameters") ?? {});
    const defaults: Parameters = {};
    for (const [name, fallback] of written) {
      const get = (): unknown =>
        typeof fallback === "function"
          ? (fallback as (p: Parameters) => unknown)(defaults)
          : fallback;
      Object.defineProperty(defaults, name, { get, enumerable: true });
    }
    return defaults;
  }

  private isQuantified(
    { argument, expectations }: Extract<Expected, { kind: "forAll" }>,
    real: Quantified,
  ): boolean {
    const { compared } = this;
    const outer = this.values.parameters;
    const domain = orNone(() => [...real.domain(this.defaults())].slice(0, MAX_ARGUMENTS));
    const cases = (domain.length > 0 ? domain : [outer[argument]]).flatMap((value) =>
      orNone(() => [{ value, property: real.property(value) }]),
    );
    for (const { value, property } of cases) {
      this.values.parameters = { ...outer, [argument]: canonical(value) };
      this.compared = new Map();
      this.compare(expectations, property);
    }
    [this.values.parameters, this.compared] = [outer, compared];
    return cases.length > 0;
  }
}

/** Throws a ModelError unless the model that was compiled is the one that was loaded. */
export function requireExpectations(expectations: Expectations, topLevel: TopLevel): void {
  const faults: Diagnostic[] = [];
  new Validation(expectations, topLevel.exported, topLevel, faults).run();
  const byPosition = new Map(faults.map((one) => [`${one.file}:${one.line}:${one.column}`, one]));
  if (faults.length > 0) throw refusal([...byPosition.values()]);
}
