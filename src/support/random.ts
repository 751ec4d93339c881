/** Seeded random numbers, from the Mersenne Twister. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";

/** Numbers from 0 up to 1, the same on every machine. */
export function seededRandom(seed = 1): () => number {
  const generator = mersenne(seed);
  return () => uniformFloat64(generator);
}

/** Gives a whole number from 0 up to, but not including, `count`. */
export type Choose = (count: number) => number;

export function seededChoice(seed: number): Choose {
  const generator = mersenne(seed);
  return (count) => uniformInt(generator, 0, count - 1);
}

export const anyOf = <T>(random: () => number, items: readonly T[]): T =>
  items[Math.floor(random() * items.length)];
