/** Random uses of `structuredClone`, which keeps what its argument shares and drops every class. */
import type { Place } from "./expressions.js";
import { RISKY } from "./imperative.js";
import { arrayType, INT, type Type } from "./types.js";

/** Each makes an array of two rows. The first few have one row twice. */
const GRIDS = [
  "[row, row]",
  "Array<number[]>(2).fill(row)",
  "[0, 1].map(() => row)",
  "[row].concat([row])",
  "[row, either(row.length > 1, row, [0])]",
  "Object.values({ a: row, b: row })",
  "[row, [...row]]",
  "[[0], [0]]",
  "[0, 1].map(() => [...row])",
  "[row, structuredClone(row)]",
];

export function cloning(place: Place, type: Type): string {
  const { random } = place;
  if (random.chance(35)) return `${RISKY} structuredClone<${type.text}>(${place.value(type)})`;
  const grid = random.pick(GRIDS);
  const change = random.pick(["[0] = 9", "[0]++", ".push(9)", ".pop()"]);
  const sum = (of: string): string => `${of}.reduce((a, b) => a + b, 0)`;
  const body = random.pick([
    `const copy = structuredClone(${grid}); copy[0]${change}; return ${sum("copy[1]")};`,
    `const grid = ${grid}; const copy = structuredClone(grid); copy[0]${change}; return ${sum("copy[1]")} + ${sum("grid[0]")};`,
    `const copy = structuredClone({ grid: ${grid}, row }); copy.row${change}; return ${sum("copy.grid[0]")};`,
    `const copy = structuredClone(${grid}); for (const one of copy) one${change}; return ${sum("copy[1]")};`,
    `const copy = structuredClone(${grid}); return ${sum("copy.flat()")};`,
    `const copy = structuredClone(row); copy${change}; return ${sum("copy")} * 2 + ${sum("row")};`,
  ]);
  const number = `${RISKY} ((row: number[]): number => { ${body} })([0, ...${place.typed(arrayType(INT))}])`;
  return type === INT
    ? number
    : `(${number} % 2 === 0 ? ${place.value(type)} : ${place.value(type)})`;
}
