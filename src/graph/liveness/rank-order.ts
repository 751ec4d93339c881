/** The well-founded order on ranks, which are tuples of integers of one length. */

export type RankValue = readonly number[];

/** How a step changes a rank. An entry that falls from below 0 is `negative`, and not `lower`. */
export type RankChange = "lower" | "same" | "higher" | "negative";

/** The number of leading entries that are equal. */
export function commonPrefix(before: RankValue, after: RankValue): number {
  let place = 0;
  while (place < before.length && before[place] === after[place]) place++;
  return place;
}

export function rankChange(before: RankValue, after: RankValue): RankChange {
  const place = commonPrefix(before, after);
  if (place === before.length) return "same";
  if (after[place] > before[place]) return "higher";
  return before[place] >= 0 ? "lower" : "negative";
}

/** A number, or a tuple. An entry that has no value is shown as "?". */
export function showRank(rank: readonly (number | null)[]): string {
  const entries = rank.map((entry) => (Number.isInteger(entry) ? `${entry}` : "?"));
  return entries.length === 1 ? entries[0] : `[${entries.join(", ")}]`;
}
