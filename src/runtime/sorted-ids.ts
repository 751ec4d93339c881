/** Operations on arrays of distinct value ids in canonical order. */
import { compareIds, ValueError } from "./intern.js";

/** The most elements that `range`, `subsets`, `product` and `allMaps` will build. */
export const MAX_BUILT_SIZE = 1 << 20;

export function requireBuildable(size: number, what: string): void {
  if (size > MAX_BUILT_SIZE)
    throw new ValueError(`${what} would have ${size} elements; the limit is ${MAX_BUILT_SIZE}`);
}

/** Up to this length, sorting by insertion beats the call of `sort`. */
const INSERTED_SIZE = 8;

/** Sorts `ids` in place and gives them without repeats. */
export function sortedDistinct(ids: number[]): number[] {
  if (ids.length < 2) return ids;
  if (ids.length > INSERTED_SIZE) ids.sort(compareIds);
  else
    for (let i = 1; i < ids.length; i++)
      for (let at = i; at > 0 && compareIds(ids[at - 1], ids[at]) > 0; at--)
        [ids[at - 1], ids[at]] = [ids[at], ids[at - 1]];
  return ids.filter((id, i) => i === 0 || id !== ids[i - 1]);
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
