/** A seeded source of random choices. */
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";

/** Gives a whole number from 0 up to, but not including, `count`. */
export type Choose = (count: number) => number;

export function seededChoice(seed: number): Choose {
  const generator = mersenne(seed);
  return (count) => uniformInt(generator, 0, count - 1);
}
