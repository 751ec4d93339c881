/**
 * Checks the shape of what `defineModel` was given, since a model is run without being
 * type-checked. A property is checked as its arguments are read for its lowering.
 */
import { types } from "node:util";
import type {
  AnyModel,
  Mapping,
  Parameters,
  RunProperty,
  State,
  StatePredicate,
  StateRank,
  StepPredicate,
} from "../../../graph/instance.js";
import { distinctUnits, type FairRules, type FairUnit, TRAITS } from "../../../properties/core.js";
import { type ArgumentReader, CONSTRUCTORS, loweringOf } from "../../../properties/lowering.js";
import type { ForAll } from "../../../runtime/properties.js";
import { ModelError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import { unknownName } from "../../../support/suggest.js";

type Fields = Record<string, unknown>;
type Demand = (holds: boolean, message: string) => void;

const MAX_RULES = 10_000;
const FUNCTIONS = ["constraint", "stepConstraint", "view", "chart"];
const TABLES = ["parameters", "assumptions", "properties", "lemmas", "history"];
const KEYS = ["name", "init", "rules", "instances", ...TABLES, ...FUNCTIONS];

const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isFunction = (value: unknown): boolean => typeof value === "function";

/** Whether a lemma reads the history, which it does if it takes a third parameter. */
export const takesHistory = (lemma: { readonly length: number }): boolean => lemma.length > 2;

/** Checks each argument of a property's constructor as it is read. */
function argumentReader(
  fields: Fields,
  rules: string[],
  demand: Demand,
): ArgumentReader<StatePredicate, StepPredicate, Mapping, StateRank> {
  const closure = <T>(name: string): T => {
    demand(isFunction(fields[name]), `\`${name}\` must be a function`);
    return fields[name] as T;
  };
  const ruleList = (name: string, named: unknown, known = rules): string[] => {
    demand(Array.isArray(named), `${name} must be a list of rule names`);
    for (const rule of named as string[])
      demand(
        known.includes(rule),
        Array.isArray(rule)
          ? `${name} has a list where a rule's name must be`
          : unknownName("rule", String(rule), known),
      );
    return [...new Set(named as string[])];
  };
  const optionalRules = (name: string): string[] => ruleList(name, fields[name] ?? []);
  const hint = <T>(name: string): T => {
    const given = closure<T & { length: number }>(name);
    demand(!types.isGeneratorFunction(given), `\`${name}\` must be a function, not a generator`);
    demand(
      !takesHistory(given),
      `\`${name}\` takes the state and the parameters; it cannot read the history`,
    );
    return given;
  };
  const unitList = (name: string, named: unknown, known = rules): FairUnit[] => {
    demand(Array.isArray(named), `${name} must be a list of rule names`);
    for (const unit of named as unknown[]) {
      const members = ruleList(name, Array.isArray(unit) ? unit : [unit], known);
      demand(members.length > 0, `a group in ${name} must name a rule`);
    }
    return distinctUnits(named as FairUnit[]);
  };
  const fairness = (): FairRules => {
    const withinConstraint = fields.withinConstraint ?? false;
    demand(typeof withinConstraint === "boolean", "withinConstraint must be true or false");
    return {
      weak: unitList("fair", fields.fair),
      strong: unitList("strong", fields.strong ?? []),
      withinConstraint: withinConstraint === true,
    };
  };
  const implied = (given: unknown, other: AnyModel): FairRules => {
    demand(isFields(given), 'implies must be an object, as in { fair: ["Commit"] }');
    const { fair = [], strong = [], ...rest } = given as Fields;
    for (const key of Object.keys(rest))
      demand(false, `in implies: ${unknownName("key", key, ["fair", "strong"])}`);
    const theirs = Object.keys(other.rules ?? {});
    const units = {
      weak: unitList("implies.fair", fair, theirs),
      strong: unitList("implies.strong", strong, theirs),
    };
    demand(
      units.weak.length + units.strong.length > 0,
      `implies must name a rule of ${other.name}`,
    );
    return units;
  };
  return {
    predicate: closure,
    optionalPredicate: (name) => (fields[name] ? closure(name) : null),
    relation: closure,
    rules: optionalRules,
    fairness,
    ranking() {
      const [hasRank, hasPending] = [fields.rank !== undefined, fields.pending !== undefined];
      demand(hasRank || !hasPending, "`pending` says where a rank counts, so it needs `rank`");
      if (!hasRank) return {};
      return { ranking: { rank: hint("rank"), pending: hasPending ? hint("pending") : null } };
    },
    refinement() {
      const state = closure<Mapping["state"]>("state");
      demand(
        isFields(fields.model) && isFunction(fields.model.init),
        "refines takes first the default export of another model's file",
      );
      const { model, parameters } = fields as Mapping;
      if (fields.implies === undefined) return { model, state, parameters };
      const liveness = {
        fairness: fairness(),
        implies: implied(fields.implies, model as AnyModel),
      };
      return { model, state, parameters, liveness };
    },
  };
}

/** A property in its core form, or else a `forAll`. Throws a ModelError if it is malformed. */
export function checkedProperty(
  name: string,
  property: unknown,
  { file, definition }: { readonly file: string; readonly definition: AnyModel },
  isQuantified = false,
): RunProperty | ForAll<State, Parameters> {
  if (isFunction(property)) return { form: "invariant", holds: property as StatePredicate };
  const fields = isFields(property) ? property : {};
  demandIn(file)(
    CONSTRUCTORS.includes(fields.kind as string),
    `property ${name} must be a function, or come from ${CONSTRUCTORS.join(", ")}`,
  );
  const demand: Demand = (holds, message) => demandIn(file)(holds, `property ${name}: ${message}`);
  const reader = argumentReader(fields, Object.keys(definition.rules), demand);
  const core = loweringOf(fields.kind)?.lower(reader);
  if (!core) {
    for (const key of ["domain", "property"]) reader.predicate(key);
    return property as ForAll<State, Parameters>;
  }
  demand(
    !isQuantified || TRAITS[core.form].quantifiable,
    `${String(fields.kind)} speaks of the whole model, and cannot stand in forAll`,
  );
  return core;
}

const demandIn =
  (file: string): Demand =>
  (holds, message) => {
    if (!holds) throw new ModelError(`${displayPath(file)}: ${message}`);
  };

function checkEach(rules: Fields, demand: Demand): void {
  for (const [name, rule] of Object.entries(rules)) {
    const { each } = rule as { each?: Fields };
    demand(
      !each || (isFunction(each.domain) && isFunction(each.rule)),
      `rules.${name}: eachOf takes a function from the parameters to a set, and then a generator`,
    );
  }
}

function checkInstances(instances: unknown, demand: Demand): void {
  demand(Array.isArray(instances) && instances.every(isFields), "instances must list objects");
  const keys = ["parameters", "rules"];
  for (const instance of instances as Fields[]) {
    for (const key of Object.keys(instance))
      demand(keys.includes(key), `in an instance: ${unknownName("key", key, keys)}`);
    demand(isFields(instance.parameters ?? {}), "an instance's parameters must be an object");
    demand(Array.isArray(instance.rules ?? []), "an instance's rules must be a list of names");
  }
}

function checkHistory(history: Fields, demand: Demand): void {
  const keys = ["init", "next"];
  for (const key of Object.keys(history))
    demand(keys.includes(key), `in history: ${unknownName("key", key, keys)}`);
  for (const key of keys)
    demand(
      isFunction(history[key]) && !types.isGeneratorFunction(history[key]),
      `history.${key} must be a function that returns the history`,
    );
}

function checkLemmas({ lemmas, properties, history }: Fields, demand: Demand): void {
  for (const [name, lemma] of Object.entries(lemmas ?? {})) {
    demand(
      isFunction(lemma) && !types.isGeneratorFunction(lemma),
      `lemma ${name} must be a function from a state to a boolean, since a lemma is an invariant`,
    );
    demand(
      !Object.hasOwn(properties ?? {}, name),
      `${name} is both a property and a lemma; list it once`,
    );
    demand(
      !!history || !takesHistory(lemma),
      `lemma ${name} takes a third parameter, which is the history, but the model has no history`,
    );
  }
}

/**
 * Validates a model, and appends its lemmas to `properties` so they are checked as invariants. Those
 * that read the history are properties of the augmented model only.
 */
export function checkedDefinition(exported: unknown, file: string): AnyModel {
  const demand = demandIn(file);
  demand(isFields(exported), "no model here; end the file with `export default defineModel({…})`");
  const model = exported as Fields;
  for (const key of Object.keys(model))
    demand(KEYS.includes(key), `in defineModel: ${unknownName("key", key, KEYS)}`);
  demand(typeof model.name === "string" && model.name !== "", "the model needs a name");
  demand(isFunction(model.init), "the model needs `init`, a generator of its initial states");
  demand(isFields(model.rules), "the model needs `rules`, an object of generators");
  for (const key of FUNCTIONS)
    demand(model[key] === undefined || isFunction(model[key]), `${key} must be a function`);
  for (const key of TABLES) demand(isFields(model[key] ?? {}), `${key} must be an object`);
  for (const key of ["rules", "assumptions"])
    for (const [name, value] of Object.entries(model[key] ?? {}))
      demand(isFunction(value), `${key}.${name} must be a function`);
  for (const [name, steps] of [["init", model.init], ...Object.entries(model.rules as Fields)])
    demand(!types.isAsyncFunction(steps), `${name} is async, but must be a plain function*`);
  checkEach(model.rules as Fields, demand);
  const rules = Object.keys(model.rules as Fields);
  demand(rules.length > 0, "the model has no rules");
  demand(rules.length <= MAX_RULES, `the model has more than ${MAX_RULES} rules`);
  const definition = exported as AnyModel;
  const { properties, lemmas } = definition;
  for (const [name, property] of Object.entries(properties ?? {}))
    checkedProperty(name, property, { file, definition });
  checkInstances(model.instances ?? [], demand);
  checkLemmas(model, demand);
  if (model.history) checkHistory(model.history as Fields, demand);
  if (!lemmas) return definition;
  const ofStates = Object.entries(lemmas).filter(([, lemma]) => !takesHistory(lemma));
  const all = { ...properties, ...Object.fromEntries(ofStates) } as AnyModel["properties"];
  return { ...definition, properties: all };
}
