/** Seeded random numbers, from the Mersenne Twister. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";

/** Numbers from 0 up to 1, the same on every machine. */
export function seededRandom(seed = 1): () => number {
  const generator = mersenne(seed);
  return () => uniformFloat64(generator);
}

export const anyOf = <T>(random: () => number, items: readonly T[]): T =>
  items[Math.floor(random() * items.length)];
