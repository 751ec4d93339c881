/** Random blocks, of functions and of generators. */
import type { Place } from "./expressions.js";
import { assigning } from "./imperative.js";
import { discarding } from "./throws.js";
import { arrayType, BOOL, INT, mapType, quoted, setType, tupleType } from "./types.js";

/** What differs between a function's block and a generator's. */
export interface Ending {
  /** The statement that returns or yields. */
  readonly result: (place: Place) => string;
  readonly isGenerator: boolean;
  readonly inLoop?: boolean;
  /** Names that may not be hidden. */
  readonly reserved: readonly string[];
}

/** A block that ends in a result. Each `const` opens a block, since a name's scope is its whole block. */
export function block(place: Place, depth: number, ending: Ending): string {
  const { random, types } = place;
  if (depth <= 0) return `{ ${ending.result(place)} }`;
  const inner = (at = place, end = ending) => block(at, depth - random.int(1, 2), end);
  const test = () => place.typed(BOOL);
  const exit = () =>
    !ending.isGenerator ? ending.result(place) : ending.inLoop ? "continue;" : "return;";
  const unused = (...more: string[]) =>
    place.name(...ending.reserved, ...more, ...place.known.map(({ root }) => root));
  const [type, other] = [types.any(), types.any()];
  const name = unused();
  const second = unused(name);
  const pair = place.with(name, type).with(second, other);
  const looping = { ...ending, inLoop: true };
  const forms = [
    () => assigning(place, ending.result, ending.reserved),
    () => assigning(place, ending.result, ending.reserved),
    () => `${discarding(place)} ${inner()}`,
    () => `if (${test()}) ${inner()} else ${inner()}`,
    () => `if (${test()}) ${exit()} ${inner()}`,
    () =>
      `if (${test()}) { if (${test()}) ${exit()} ${ending.isGenerator ? inner() : ""} } ${inner()}`,
    () => `const ${name}: ${type.text} = ${place.value(type)}; ${inner(place.with(name, type))}`,
    () => `const ${name} = ${place.typed(type)}; ${inner(place.with(name, type))}`,
    () => `const [${name}, ${second}] = ${place.typed(tupleType(type, other))}; ${inner(pair)}`,
    () => {
      const record = random.pick(types.declared.filter((one) => one.kind === "record"));
      const [field, part] = random.pick(record.fields);
      return `const { ${field}: ${name} } = ${place.typed(record)}; ${inner(place.with(name, part))}`;
    },
    () => {
      const union = random.pick(types.declared.filter((one) => one.kind === "union"));
      const subject = { root: name, text: name, type: union };
      const cases = union.variants.map(([tag, fields]) => {
        const body = random.chance(75)
          ? inner(place.with(name, union).narrowed(subject, fields))
          : "";
        return `case ${quoted(tag)}: ${body} break;`;
      });
      return `const ${name} = ${place.typed(union)}; switch (${name}.${union.by}) { ${cases.join(" ")} } ${inner()}`;
    },
    () => {
      const labels = ["case 0:", "case 1:", "case -1:"].toSpliced(random.int(0, 3), 0, "default:");
      const body = () =>
        random.pick([
          "",
          "break;",
          `if (${test()}) break;`,
          `${block(place, 0, ending)} break;`,
          block(place, 0, ending),
        ]);
      return `switch (${place.typed(INT)} % 3) { ${labels.map((label) => `${label} ${body()}`).join(" ")} } ${inner()}`;
    },
  ];
  if (ending.isGenerator)
    forms.push(
      () => `${inner()} ${inner()}`,
      () =>
        `for (const ${name} of ${place.typed(setType(type))}) ${inner(place.with(name, type), looping)}`,
      () =>
        `for (const ${name} of ${place.typed(arrayType(type))}) ${inner(place.with(name, type), looping)} ${inner()}`,
      () =>
        `for (const [${name}, ${second}] of ${place.typed(mapType(type, other))}) ${inner(pair, looping)}`,
      () =>
        `for (let ${name} = 0; ${name} < ${place.typed(INT)} % 3; ${name}++) ${inner(place.with(name, INT), looping)}`,
    );
  else {
    const found = place.with(name, type);
    forms.push(
      () =>
        `for (const ${name} of ${place.typed(arrayType(type))}) if (${found.typed(BOOL)}) ${inner(found)} ${inner()}`,
      () =>
        `for (const ${name} of ${place.typed(setType(type))}) if (${found.typed(BOOL)}) ${exit()} ${inner()}`,
    );
  }
  return `{ ${random.pick(forms)()} }`;
}
