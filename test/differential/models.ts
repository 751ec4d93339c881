/** Random models. Each function and rule is one line, so that a fault names it and it can be dropped. */
import { type Helper, LIBRARY, Place, unusual } from "./expressions.js";
import { DECLARATIONS } from "./idioms.js";
import { Random } from "./random.js";
import { block } from "./statements.js";
import { discarding, THROWERS } from "./throws.js";
import { BOOL, type Fields, fieldsText, INT, quoted, type Type, Types } from "./types.js";

export interface Item {
  readonly name: string;
  readonly isRule: boolean;
  readonly text: string;
  /** For a helper, a plain text to use if this one is refused. */
  readonly fallback?: string;
  /** For a rule that only stores one value: its number, the statements before, and the value. */
  readonly number?: number;
  readonly prelude?: string;
  readonly result?: string;
  /** For a rule with an argument, the function that gives its values. */
  readonly domain?: string;
  /** Whether the model's list of rules computes its entry. */
  readonly isComputed?: boolean;
}

export interface Draft {
  readonly name: string;
  readonly header: readonly string[];
  readonly items: readonly Item[];
  /** The members of `defineModel`, but for the name and rules. */
  readonly members: string;
}

const IMPORTS =
  'import { allMaps, bagFrom, bagOf, type BagOf, defineModel, type Draft, eachOf, equal, isPrefix, mapOf, type MapOf, permutations, prefixes, range, reachableFrom, setFrom, setOf, type SetOf, type Steps, transitiveClosure, update } from "stdform";';

export function sourceOf({ name, header, items, members }: Draft): string {
  const rules = items
    .filter((item) => item.isRule)
    .map(({ name, domain, isComputed }) => {
      if (domain) return `${name}: eachOf(${domain}, ${name})`;
      return isComputed
        ? `...Object.fromEntries([${quoted(name)}].map((called) => [called, ${name}]))`
        : name;
    });
  const model = `{ name: ${quoted(name)}, ${members}, rules: { ${rules.join(", ")} } }`;
  const lines = [...header, ...items.map((item) => item.text)];
  return [...lines, `export default defineModel<World, Given>(${model});`, ""].join("\n");
}

/** What both kinds of model have: types, parameters, helpers and initial states. */
function setting(seed: number, helperCount: number, buildsStrings = false) {
  const random = new Random(seed);
  const types = new Types(random, buildsStrings);
  const helpers: Helper[] = [];
  const bare = (depth: number) => new Place(random, types, [...helpers], depth);
  const given = types.fields(1, 2);
  const defaults = given.map(([name, type]) => `${name}: ${bare(0).literal(type)}`);
  const items = random.names(helperCount, helperCount).map((name): Item => {
    const names = random.names(0, 2, [name, ...helpers.map((helper) => helper.name)]);
    const parameters = names.map(() => types.any());
    const returns = types.any();
    const place = names.reduce((at, one, i) => at.with(one, parameters[i]), bare(1));
    const result = (at: Place) => `return ${at.value(returns)};`;
    const body = block(place, random.int(0, 3), { result, isGenerator: false, reserved: [] });
    const list = names.map((one, i) => `${one}: ${parameters[i].text}`).join(", ");
    helpers.push({ name, parameters, returns });
    const head = `function ${name}(${list}): ${returns.text}`;
    const fallback = `${head} { return ${bare(0).literal(returns)}; }`;
    return { name, isRule: false, text: `${head} ${body}`, fallback };
  });
  const inRule = (depth: number, fields: Fields) =>
    given.reduce(
      (place, [name, type]) => place.knowing({ root: "given", text: `given.${name}`, type }),
      fields.reduce(
        (place, [name, type]) => place.knowing({ root: "world", text: `world.${name}`, type }),
        bare(depth),
      ),
    );
  const frame = (fields: Fields, own: string, start: string, starts: number) => {
    const values = () =>
      fields.map(([name, type]) => `${name}: ${bare(0).literal(type)}`).join(", ");
    const yields = random.times(starts, starts, () => `yield { ${start}, ${values()} };`);
    return {
      header: [
        IMPORTS,
        ...types.declarations,
        `interface Given { ${fieldsText(given)} }`,
        `interface World { ${own} ${fieldsText(fields)} }`,
        ...LIBRARY,
        ...DECLARATIONS,
        ...THROWERS,
        `function* start(): Steps<World> { ${yields.join(" ")} }`,
      ],
      members: `parameters: { ${defaults.join(", ")} }, init: start`,
    };
  };
  return { random, types, items, bare, inRule, frame };
}

/** Few expressions are longer: those take most of the time, and are the likeliest to be refused. */
const MAX_LENGTH = 800;

const SIGNATURE = "(world: World, given: Given): Steps<World>";

const storing = ({ name, prelude, result }: Omit<Item, "text">, guard = ""): string =>
  `function* ${name}${SIGNATURE} { if (${guard}world.result === null) { ${prelude} yield { ...world, result: ${result} }; } }`;

/** A rule for each expression, which stores its value in each of a few initial states. */
export function expressionModel(seed: number, count: number, buildsStrings = false): Draft {
  const { random, types, items, inRule, frame } = setting(seed, 5, buildsStrings);
  const kinds: Type[] = [INT, BOOL, ...types.common];
  const inputs: Fields = random.names(10, 10).map((name, i) => [name, i < 2 ? INT : types.any()]);
  const results = kinds.map((type, i) => `{ readonly of: "t${i}"; readonly is: ${type.text} }`);
  const { header, members } = frame(
    inputs,
    "readonly number: number; readonly result: Result | null;",
    "number: -1, result: null",
    3,
  );
  const rules = random.times(count, count, (i): Item => {
    const type = types.any();
    const place = inRule(random.int(1, 4), inputs);
    const isUnusual = random.chance(30);
    let value: string;
    do value = isUnusual ? unusual(place, type) : place.value(type);
    while (value.length > MAX_LENGTH && random.chance(90));
    const prelude = random.chance(5) ? discarding(place.at(1)) : "";
    const result = `{ of: "t${kinds.indexOf(type)}", is: ${value} }`;
    const item = { name: `Case${i}`, isRule: true, number: i, prelude, result };
    return { ...item, text: storing(item) };
  });
  const declaration = `type Result = ${results.join(" | ")};`;
  return {
    name: `Expressions${seed}`,
    header: [...header, declaration],
    items: [...items, ...rules],
    members,
  };
}

/** An expression that calls the case whose number the state has. */
function dispatch(cases: readonly Item[]): string {
  if (cases.length === 1) return `${cases[0].name}(world, given)`;
  const [low, high] = [cases.slice(0, cases.length >> 1), cases.slice(cases.length >> 1)];
  return `(world.number < ${high[0].number} ? ${dispatch(low)} : ${dispatch(high)})`;
}

/**
 * The same expressions, each with initial states of its own, so that a throw in one hides nothing
 * of another. With `asFunctions` they are functions that one rule calls: the targets write a
 * function otherwise than a rule, and Isabelle's time grows faster than the number of rules.
 */
export function apart(draft: Draft, numbers: [number, number], asFunctions: boolean): Draft {
  const cases = draft.items.filter((item) => item.result);
  const written = cases.map((item): Item => {
    const { name, number, prelude, result } = item;
    if (!asFunctions) return { ...item, text: storing(item, `world.number === ${number} && `) };
    const text = `function ${name}(world: World, given: Given): Result { ${prelude} return ${result}; }`;
    return { name, isRule: false, text };
  });
  const caller = { name: "Cases", isRule: true, prelude: "", result: dispatch(cases) };
  const helpers = draft.items.filter((item) => !item.result);
  const starts = `for (const number of range(${numbers.join(", ")})) for (const world of start()) yield { ...world, number };`;
  return {
    name: draft.name,
    header: [...draft.header, `function* starts(): Steps<World> { ${starts} }`],
    items: [...helpers, ...written, ...(asFunctions ? [{ ...caller, text: storing(caller) }] : [])],
    members: draft.members.replace(/init: start$/, "init: starts"),
  };
}

/** A few rules with random bodies. A clock bounds the steps that can make values grow. */
export function smallModel(seed: number): Draft {
  const { random, types, items, bare, inRule, frame } = setting(seed, 3);
  const fields: Fields = random.names(3, 5).map((name, i) => [name, i === 0 ? INT : types.any()]);
  const { header, members } = frame(fields, "readonly clock: number;", "clock: 0", 2);
  const constrained = random.chance(30);
  const generators: string[] = [];
  const result = (place: Place) => {
    if (generators.length > 0 && random.chance(15))
      return `yield* ${random.pick(generators)}(world, given);`;
    if (random.chance(20)) return `yield { ...world, ${fields[0][0]}: ${place.typed(INT)} % 2 };`;
    const changes = fields
      .filter(() => random.chance(40))
      .map(([name, type]) => `, ${name}: ${place.value(type)}`);
    const step = `yield { ...world, clock: world.clock + 1${changes.join("")} };`;
    return constrained ? step : `if (world.clock < 2) ${step}`;
  };
  const rules = random
    .names(
      5,
      7,
      items.map(({ name }) => name),
    )
    .map((name, i): Item => {
      const ending = { result, isGenerator: true, reserved: generators };
      const place = inRule(random.int(1, 2), fields);
      if (i >= 2 && random.chance(40)) {
        const type = types.any();
        const values = random.times(0, 3, () => bare(0).literal(type)).join(", ");
        const within = place.knowing({ root: "argument", text: "argument", type });
        const signature = SIGNATURE.replace(",", `, argument: ${type.text},`);
        const text = `function* ${name}${signature} ${block(within, random.int(1, 4), ending)}`;
        return { name, isRule: true, text, domain: `() => setOf<${type.text}>(${values})` };
      }
      const text = `function* ${name}${SIGNATURE} ${block(place, random.int(1, 4), ending)}`;
      if (i < 2) generators.push(name);
      return { name, isRule: i > 0, text, isComputed: random.chance(25) };
    });
  const first = fields[0][0];
  const ofSteps = `, stepConstraint: (world, next) => next.clock > world.clock || next.${first} < world.${first}`;
  const bound =
    (constrained ? ", constraint: (world) => world.clock <= 2" : "") +
    (seed % 4 === 3 ? ofSteps : "");
  return { name: `Model${seed}`, header, items: [...items, ...rules], members: members + bound };
}
