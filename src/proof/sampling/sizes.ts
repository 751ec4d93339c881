/** Chooses the few small instances that `induct` and `infer` search. */
import { minBy, sumBy, uniq } from "es-toolkit";
import { isAllowed } from "../../compiler/analysis/casts.js";
import { requireTypedParameters } from "../../compiler/analysis/parameter-types.js";
import { lintOf } from "../../compiler/compiled.js";
import { evaluate } from "../../compiler/interpreter/evaluate.js";
import { parameter } from "../../compiler/ir/build.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import { equal } from "../../runtime/index.js";
import { type InstanceChoice, resolveInstance } from "../../search/plain/load/instances.js";
import type { LoadedModel } from "../../search/plain/load/model.js";
import { caught, OverflowError, UsageError } from "../../support/errors.js";
import { getOrInsert } from "../../support/maps.js";
import { type LargeInstances, largeInstances } from "./large-instances.js";
import { Resizer } from "./resize.js";
import { defaultsOf, magnitude, smallInstances } from "./small-instances.js";

export interface Sizes {
  /** All the small instances. This list and the next three are sorted smallest first. */
  readonly all: readonly Instance[];
  /** The default instance, and those that the model lists. */
  readonly usual: readonly Instance[];
  /** The smallest few, those whose parameters are all about 1, 2 or 3, and the `usual` ones. */
  readonly rising: readonly Instance[];
  /** The `rising` ones, and for each parameter an instance in which it is larger than the rest. */
  readonly varied: readonly Instance[];
  /** The instance whose parameters are all about 4. One of them may bound another, as a window does. */
  readonly roomy: Instance | undefined;
  /** For each parameter, an instance in which it is about `size` and the rest are small. */
  skewed(size: number): Instance[];
  /** Instances beyond the small ones, which are only fit for sampling. */
  beyond(): LargeInstances;
}

/** Null if the parameters are rejected. */
function unlessRejected<T>(work: () => T): T | null {
  const result = caught(work, UsageError, OverflowError);
  return result instanceof Error ? null : result;
}

/** Tests whether an instance fits the declared types, such as a tuple or `2 | 3`. */
async function typeTest(model: LoadedModel, ir: ModelIR): Promise<(one: Instance) => boolean> {
  const { bounded } = await lintOf(model);
  const conditions = ir.parameters.flatMap(({ name, type }) =>
    bounded
      .filter((one) => one.name === name)
      .map(({ allowed }) => isAllowed(parameter(name, type), allowed)),
  );
  return (instance) =>
    unlessRejected(() => requireTypedParameters(ir, instance)) !== null &&
    conditions.every((one) => evaluate(ir, instance.parameters, one) === true);
}

async function choose(model: LoadedModel, ir: ModelIR): Promise<Sizes> {
  const isWellTyped = await typeTest(model, ir);
  const all = smallInstances(model, ir.parameters).filter(isWellTyped);
  const resizer = new Resizer(ir.parameters, defaultsOf(model));
  const sized = ir.parameters
    .map(({ name }) => name)
    .filter((name) => !resizer.leaderOf(name))
    .filter((name) => new Set(all.map((one) => magnitude(one.parameters[name]))).size > 1);
  const free = sized.filter((name) => typeof model.definition.parameters?.[name] !== "function");
  const nearest = (wanted: (name: string) => number, by = free, among = all): Instance =>
    minBy(among, ({ parameters }) =>
      sumBy(by, (name) => (magnitude(parameters[name]) - wanted(name)) ** 2),
    ) as Instance;
  const listed = [{}, ...(model.definition.instances ?? [])].map(({ parameters }: InstanceChoice) =>
    unlessRejected(() => resolveInstance(model, { parameters }).parameters),
  );
  const usual = all.filter((one) => listed.some((wanted) => equal(wanted, one.parameters)));
  const switched = ir.parameters
    .filter(({ type }) => type.kind === "bool")
    .flatMap(({ name }) =>
      [false, true].map((on) => all.filter((one) => one.parameters[name] === on)),
    )
    .map((among) => nearest(() => 3, free, among));
  const levels = (free.length <= 1 ? [1, 2, 3, 4] : [1, 2, 3]).map((k) => nearest(() => k));
  const rising = new Set([...all.slice(0, 2), ...levels, ...switched, ...usual]);
  const skewed = (size: number): Instance[] =>
    sized.map((large) => nearest((name) => (name === large ? size : 2), uniq([...free, large])));
  const larger = skewed(4);
  return {
    all,
    usual,
    rising: all.filter((one) => rising.has(one)),
    varied: all.filter((one) => rising.has(one) || larger.includes(one)),
    roomy: nearest(() => 4),
    skewed,
    beyond: () => largeInstances(model, ir, isWellTyped),
  };
}

const chosen = new WeakMap<LoadedModel, Promise<Sizes>>();

export const sizesOf = (model: LoadedModel, ir: ModelIR): Promise<Sizes> =>
  getOrInsert(chosen, model, () => choose(model, ir));
