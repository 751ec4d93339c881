/** Random models. Each function and rule is one line, so that a fault names it and it can be dropped. */
import { type Helper, LIBRARY, Place } from "./expressions.js";
import { DECLARATIONS } from "./idioms.js";
import { Random } from "./random.js";
import { block } from "./statements.js";
import { BOOL, type Fields, fieldsText, INT, quoted, type Type, Types } from "./types.js";

export interface Item {
  readonly name: string;
  readonly isRule: boolean;
  readonly text: string;
  /** For a rule that only stores one value, the expression of that. */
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
function setting(seed: number, helperCount: number) {
  const random = new Random(seed);
  const types = new Types(random);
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
    return { name, isRule: false, text: `function ${name}(${list}): ${returns.text} ${body}` };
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
        `function* start(): Steps<World> { ${yields.join(" ")} }`,
      ],
      members: `parameters: { ${defaults.join(", ")} }, init: start`,
    };
  };
  return { random, types, items, bare, inRule, frame };
}

const SIGNATURE = "(world: World, given: Given): Steps<World>";

/** A rule for each expression, which stores its value in each of a few initial states. */
export function expressionModel(seed: number, count: number): Draft {
  const { random, types, items, inRule, frame } = setting(seed, 5);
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
    const value = inRule(random.int(1, 4), inputs).value(type);
    const result = `{ of: "t${kinds.indexOf(type)}", is: ${value} }`;
    const text = `function* Case${i}${SIGNATURE} { if (world.result === null) yield { ...world, result: ${result} }; }`;
    return { name: `Case${i}`, isRule: true, text, result };
  });
  const declaration = `type Result = ${results.join(" | ")};`;
  return {
    name: `Expressions${seed}`,
    header: [...header, declaration],
    items: [...items, ...rules],
    members,
  };
}

/**
 * The same expressions as functions that one rule calls. The targets write a function otherwise
 * than a rule, and Isabelle's time grows faster than the number of rules.
 */
export function packed(draft: Draft): Draft {
  const cases = draft.items.filter((item) => item.result);
  const functions = cases.map(({ name, result }): Item => {
    const text = `function ${name}(world: World, given: Given): Result { return ${result}; }`;
    return { name, isRule: false, text };
  });
  const results = `[${cases.map(({ name }) => `${name}(world, given)`).join(", ")}]`;
  const steps = `for (const [number, result] of ${results}.entries()) yield { ...world, number, result };`;
  const text = `function* Cases${SIGNATURE} { if (world.result === null) ${steps} }`;
  const helpers = draft.items.filter((item) => !item.result);
  const items = [...helpers, ...functions, { name: "Cases", isRule: true, text }];
  return { ...draft, name: `Packed${draft.name}`, items };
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
  const bound = constrained ? ", constraint: (world) => world.clock <= 2" : "";
  return { name: `Model${seed}`, header, items: [...items, ...rules], members: members + bound };
}
