/** A model is run without being type-checked, so its outline is checked here. */
import { types } from "node:util";
import { ModelError } from "../../../support/errors.js";
import { displayPath } from "../../../support/paths.js";
import { unknownName } from "../../../support/suggest.js";
import type { AnyModel } from "../../../graph/instance.js";

type Fields = Record<string, unknown>;
type Demand = (holds: boolean, message: string) => void;

const MAX_RULES = 10_000;
const FUNCTIONS = ["constraint", "view", "chart"];
const TABLES = ["parameters", "assumptions", "properties", "lemmas"];
const KEYS = ["name", "init", "rules", "instances", ...TABLES, ...FUNCTIONS];

const FAIRNESS = ["fair", "strong"];

/** For each kind of property, the functions that it needs and its lists of rules. */
const PROPERTY_PARTS = new Map<unknown, { functions: string[]; rules?: string[] }>([
  ["deadlockFree", { functions: [] }],
  ["terminates", { functions: ["until"], rules: ["ignoring"] }],
  ["eventually", { functions: ["goal"], rules: FAIRNESS }],
  ["leadsTo", { functions: ["trigger", "goal"], rules: FAIRNESS }],
  ["alwaysEventually", { functions: ["goal"], rules: FAIRNESS }],
  ["eventuallyAlways", { functions: ["goal"], rules: FAIRNESS }],
  ["everyStep", { functions: ["holds"] }],
  ["sometimes", { functions: ["goal"] }],
  ["refines", { functions: ["state"] }],
  ["forAll", { functions: ["domain", "property"] }],
]);
const OF_THE_WHOLE_MODEL: unknown[] = ["deadlockFree", "terminates", "refines"];

const isFields = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const isFunction = (value: unknown): boolean => typeof value === "function";

function checkProperty(name: string, property: unknown, rules: string[], demand: Demand): void {
  if (isFunction(property)) return;
  const fields = isFields(property) ? property : {};
  const parts = PROPERTY_PARTS.get(fields.kind);
  demand(
    parts !== undefined,
    `property ${name} must be a function, or come from ${[...PROPERTY_PARTS.keys()].join(", ")}`,
  );
  for (const key of parts?.functions ?? [])
    demand(isFunction(fields[key]), `property ${name}: \`${key}\` must be a function`);
  demand(
    typeof (fields.withinConstraint ?? false) === "boolean",
    `property ${name}: withinConstraint must be true or false`,
  );
  if (fields.kind === "refines")
    demand(
      isFields(fields.model) && isFunction(fields.model.init),
      `property ${name}: refines takes first the default export of another model's file`,
    );
  for (const key of parts?.rules ?? []) {
    const named = fields[key] ?? (key === "fair" ? null : []);
    demand(Array.isArray(named), `property ${name}: ${key} must be a list of rule names`);
    for (const rule of named as string[])
      demand(rules.includes(rule), `property ${name}: ${unknownName("rule", String(rule), rules)}`);
  }
}

const demandIn =
  (file: string): Demand =>
  (holds, message) => {
    if (!holds) throw new ModelError(`${displayPath(file)}: ${message}`);
  };

/** For what the function of a `forAll` gives. */
export function checkQuantified(
  name: string,
  property: unknown,
  { file, definition }: { readonly file: string; readonly definition: AnyModel },
): void {
  const demand = demandIn(file);
  checkProperty(name, property, Object.keys(definition.rules), demand);
  const { kind } = property as Fields;
  demand(
    !OF_THE_WHOLE_MODEL.includes(kind),
    `property ${name}: ${String(kind)} speaks of the whole model, and cannot stand in forAll`,
  );
}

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

function checkLemmas({ lemmas, properties }: Fields, demand: Demand): void {
  for (const [name, lemma] of Object.entries(lemmas ?? {})) {
    demand(
      isFunction(lemma) && !types.isGeneratorFunction(lemma),
      `lemma ${name} must be a function from a state to a boolean, since a lemma is an invariant`,
    );
    demand(
      !Object.hasOwn(properties ?? {}, name),
      `${name} is both a property and a lemma; list it once`,
    );
  }
}

/** The lemmas are also the last of its `properties`, so that every check takes them as invariants. */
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
  for (const [name, property] of Object.entries(model.properties ?? {}))
    checkProperty(name, property, rules, demand);
  checkInstances(model.instances ?? [], demand);
  checkLemmas(model, demand);
  const definition = exported as AnyModel;
  const { properties, lemmas } = definition;
  return lemmas ? { ...definition, properties: { ...properties, ...lemmas } } : definition;
}
