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

/** Random weights for one run of swarm testing. Their ratios are at most e^`spread`. */
export const randomWeights = (random: () => number, count: number, spread: number): number[] =>
  Array.from({ length: count }, () => Math.exp(spread * random()));

/** The indices of the weights in a weighted random order, by exponential keys. */
export function weightedOrder(random: () => number, weights: readonly number[]): number[] {
  const keys = weights.map((weight) => -Math.log(1 - random()) / weight);
  return [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
}
