/** Operations on arrays of distinct value ids in canonical order. */
import { compareIds, ValueError } from "./intern.js";

/** The most elements that `range`, `subsets`, `product` and `allMaps` will build. */
export const MAX_BUILT_SIZE = 1 << 20;

export function requireBuildable(size: number, what: string): void {
  if (size > MAX_BUILT_SIZE)
    throw new ValueError(`${what} would have ${size} elements; the limit is ${MAX_BUILT_SIZE}`);
}

/** Sorts `ids` in place and gives them without repeats. */
export function sortedDistinct(ids: number[]): number[] {
  return ids.sort(compareIds).filter((id, i) => i === 0 || id !== ids[i - 1]);
}

export function merged(a: readonly number[], b: readonly number[]): number[] {
  const result: number[] = [];
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    const order = compareIds(a[i], b[j]);
    result.push(order <= 0 ? a[i] : b[j]);
    if (order <= 0) i++;
    if (order >= 0) j++;
  }
  while (i < a.length) result.push(a[i++]);
  while (j < b.length) result.push(b[j++]);
  return result;
}
