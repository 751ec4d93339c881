/** A source map in a form that the cache gives back ready for use. Node's own must be parsed in each run. */
import { decode } from "@jridgewell/sourcemap-codec";

/** In the order of the code: a line and a column there, and the same in the source. All count from 0. */
export type Origins = Int32Array;

const ENTRY = 4;

export function originsOf(sourceMap: string): Origins {
  const { mappings = "" } = JSON.parse(sourceMap) as { mappings?: string };
  return Int32Array.from(
    decode(mappings).flatMap((segments, line) =>
      segments.flatMap((segment) =>
        segment.length === 1 ? [] : [line, segment[0], segment[2], segment[3]],
      ),
    ),
  );
}

/** The source's line and column for the last entry at or before a place in the code. */
export function originAt(origins: Origins, line: number, column: number): [number, number] | null {
  let [low, high] = [0, origins.length / ENTRY];
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = origins[middle * ENTRY] - line || origins[middle * ENTRY + 1] - column;
    if (order > 0) high = middle;
    else low = middle + 1;
  }
  return low === 0 ? null : [origins[low * ENTRY - 2], origins[low * ENTRY - 1]];
}
