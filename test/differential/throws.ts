/** Random code that may throw, in places where its value is not used or is not evaluated. */
import type { Place } from "./expressions.js";
import { RISKY, unusedName } from "./imperative.js";
import { arrayType, BOOL, INT, mapType, setType, type Type } from "./types.js";

/**
 * Marks code where the tools may stop and JavaScript goes on: a generator that it leaves early, which
 * they run to its end, a failed operation that it catches, or one that needs Unicode's tables.
 */
export const MAY_STOP = "/* may stop */";

export const THROWERS = [
  'function checked(n: number): number { if (n % 3 === 0) throw new Error("a multiple of 3"); return n; }',
  'function ensure(holds: boolean): void { if (!holds) throw new Error("it does not hold"); }',
  "function ignoring<T>(value: T, ignored: number): T { return value; }",
  "function defaulting<T>(value: T, n: number, ignored = checked(n)): T { return value; }",
  "function* checking(n: number): Generator<number> { yield n; yield checked(n) + 1; }",
];

/** An integer that throws in some states. The last few throw only in the tools. */
function throwing(place: Place): string {
  const { random } = place;
  const at = place.at(Math.min(place.depth, 1) - random.int(0, 1));
  const small = at.small();
  return random.pick([
    () => `checked(${at.value(INT)})`,
    () => `checked(${at.value(INT)})`,
    () => `checked(${at.value(INT)})`,
    () => `mapOf<number, number>([0, 1], [1, 2], [-1, 0]).get(${small})`,
    () => `${at.typed(mapType(INT, INT))}.with(1, 1).get(${small})`,
    () => `${at.typed(setType(INT))}.${random.pick(["min", "max", "only"])}()`,
    () => `range(1, ${small}).minBy((n) => n % 2)`,
    () => `${random.pick(["", "new "])}Array<number>(${small} - 1).fill(0).length`,
    () => `[1, 2].with(${small}, 0).length`,
    () => `[{ n: 0 }, { n: 1 }].find(({ n }) => n < ${small} - 1)!.n`,
    () => `[{ n: 0 }, { n: 1 }][${small}].n`,
    () => `${RISKY} [1, 2].slice(${small}).reduce((a, b) => a + b)`,
    () => `[...checking(${small})].length`,
    () => `(7 % ${small})`,
    () => `[1, 2][${small}]`,
  ])();
}

/** A statement that evaluates what may throw, and keeps nothing of it. */
export function discarding(place: Place): string {
  const { random } = place;
  const name = unusedName(place);
  const risk = (): string => throwing(place);
  const within = (): string => throwing(place.with(name, INT));
  const statement = random.pick([
    () => `const ${name} = ${risk()};`,
    () => `const ${name} = ${risk()};`,
    () => `let ${name} = ${risk()}; ${name} = 0;`,
    () => `let ${name} = 0; ${name} += ${risk()};`,
    () => `const [, ${name}] = [${risk()}, 0] as const;`,
    () => `const { a: ${name} } = { a: 0, b: ${risk()} };`,
    () => `const ${name} = (): number => ${risk()};`,
    () => `ensure(${risk()} !== 1);`,
    () => `if (${risk()} > 0) {}`,
    () => `if (${place.typed(BOOL)}) { const ${name} = ${risk()}; }`,
    () => `for (const ${name} of [${risk()}]) {}`,
    () => `for (const ${name} of ${place.typed(arrayType(INT))}) ensure(${within()} < 9);`,
    () => `${RISKY} for (const ${name} of ${place.typed(setType(INT))}) ensure(${within()} < 9);`,
    () =>
      `${RISKY} for (const ${name} of checking(${place.value(INT)})) { ${random.pick(["", `${MAY_STOP} break;`])} }`,
    () => `${RISKY} switch (${risk()}) { default: }`,
    () => `${RISKY} switch (${place.small()}) { case 0: break; case ${risk()}: break; }`,
    () => `${RISKY} checked(${place.value(INT)});`,
    () => `${RISKY} void ${risk()};`,
    () => `${RISKY} const ${name}: number[] = []; ${name}.push(${risk()});`,
  ])();
  return `{ ${statement} }`;
}

/** A test whose answer does not depend on what may throw within it. */
function foregone(place: Place): string {
  const { random } = place;
  const risk = (): string => throwing(place);
  const each = (): string => `(n) => ${throwing(place.with("n", INT))}`;
  const [array, set] = [arrayType(INT), setType(INT)].map((type) => () => place.typed(type));
  return random.pick([
    () => `${array()}.map(${each()}).length > 1`,
    () => `${array()}.map(${each()}).some(() => true)`,
    () => `${array()}.map(${each()}).slice(0, 1).includes(1)`,
    () => `(${array()}.map(${each()}).at(0) ?? 0) > 1`,
    () => `${array()}.map(${each()}).findIndex((n) => n > 0) === 0`,
    () => `${array()}.filter((n) => checked(n) > 0).length > 0`,
    () => `${array()}.${random.pick(["some", "every"])}((n) => checked(n) > 1)`,
    () => `${array()}.${random.pick(["findIndex", "findLastIndex"])}((n) => checked(n) > 1) > 0`,
    () => `${array()}.reduce((a, n) => checked(n), 0) > 1`,
    () => `Array.from({ length: ${place.small()} }, (a, n) => checked(n + 2)).length > 1`,
    () => `new Array<number>(Math.abs${place.small()}).fill(${risk()}).length > 1`,
    () => `${set()}.map(${each()}).isEmpty()`,
    () => `${set()}.filter((n) => checked(n) > 0).has(1)`,
    () => `${set()}.toMap(${each()}).${random.pick(["size > 1", "has(1)", "getOr(1, 0) > 0"])}`,
    () => `${place.typed(mapType(INT, INT))}.mapValues(${each()}).keys().isEmpty()`,
    () => `setOf<number>().has(${risk()})`,
    () => `setOf(${risk()}).isEmpty()`,
    () => `[${risk()}].length > 0`,
    () => `${risk()} * 0 === 0`,
    () => `${risk()} ** 0 === 1`,
    () => `(${risk()} > 0 ${random.pick(["&& false", "|| true"])})`,
    () => `(${place.typed(BOOL)} ${random.pick(["&&", "||"])} ${risk()} > 0)`,
    () => `(${risk()} > 0 ? true : true)`,
    () => `through(${risk()}, (n) => n === n)`,
    () => `${RISKY} ${MAY_STOP} !checking(${place.value(INT)}).next().done`,
    () => `${RISKY} typeof ${risk()} === "number"`,
  ])();
}

/** A value of `type`, beside something that may throw. */
export function besideThrow(place: Place, type: Type): string {
  const { random } = place;
  const risk = (): string => throwing(place);
  const [value, typed] = [() => place.value(type), () => place.typed(type)];
  const afterStatement = (): string =>
    `((): ${type.text} => { ${discarding(place)} return ${value()}; })()`;
  const afterTest = (): string => `(${foregone(place)} ? ${value()} : ${value()})`;
  const other = (): string => `ignoring<${type.text}>(${value()}, ${risk()})`;
  const caught = (): string => {
    const first = random.pick([afterTest, other, afterStatement]);
    const again = random.pick([
      "",
      "if (e instanceof TypeError || e instanceof RangeError) throw e;",
    ]);
    const tried = `try { stage++; const first = ${first()}; stage++; ensure(${place.typed(BOOL)}); return first; }`;
    const handler = `catch (e) { ${again} return stage === 1 ? ${value()} : ${value()}; }`;
    return `${RISKY} ${MAY_STOP} ((): ${type.text} => { let stage = 0; ${tried} ${handler} })()`;
  };
  return random.pick([
    ...Array<() => string>(4).fill(caught),
    ...Array<() => string>(5).fill(afterStatement),
    ...Array<() => string>(7).fill(afterTest),
    other,
    () => `defaulting<${type.text}>(${value()}, ${place.value(INT)}${random.pick(["", ", 0"])})`,
    () => `((a: ${type.text}, b: number): ${type.text} => a)(${value()}, ${risk()})`,
    () => `through(${risk()}, (): ${type.text} => ${value()})`,
    () => `either<${type.text}>(true, ${value()}, ${other()})`,
    () => `mapOf<number, ${type.text}>([1, ${value()}]).getOr(1, ${other()})`,
    () => `mapOf<number, ${type.text}>([1, ${other()}], [1, ${value()}]).get(1)`,
    () => `({ a: ${typed()}, b: ${risk()} }).a`,
    () => `({ ...({ a: ${other()}, b: 0 }), a: ${typed()} }).a`,
    () => `([${value()}, ${risk()}] as readonly [${type.text}, number])[0]`,
    () => `[${other()}].with(0, ${value()})[0]`,
    () => `${RISKY} (ensure(${risk()} > 0), ${typed()})`,
  ])();
}
