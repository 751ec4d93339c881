/** Tells the kernel what a round must look out for. */
import type { InstanceEntries } from "../../../compiler/targets/fast/interface.js";
import { Watched } from "../offsets.js";

/** The properties that are still open, by their places among the instance's. */
export interface Watch {
  readonly invariants: readonly number[];
  readonly ofSteps: readonly number[];
  readonly demands: readonly { readonly place: number; readonly isWay: readonly boolean[] }[];
  readonly sought: readonly { readonly place: number; readonly ids: readonly number[] }[];
  /** Whether a step out of the constraint is known. */
  readonly hasCut: boolean;
}

/** The words of `Watched` and its lists, to be put at the place `at`. */
export function watchWords(
  watch: Watch,
  entries: InstanceEntries,
  skipsSame: boolean,
  at: number,
): number[] {
  const { invariants, sought, ofSteps, demands, hasCut } = watch;
  const { properties } = entries;
  const testAt = (place: number): number => properties[place].predicates.at(0) ?? -1;
  const ofStates = invariants.length + sought.length;
  const rows: number[] = [];
  const firstRow = at + Watched.lists + 3 * ofStates + ofSteps.length + 2 * demands.length;
  const placeOf = (row: readonly (number | boolean)[]): number => {
    for (const word of row) rows.push(Number(word));
    return firstRow + rows.length - row.length;
  };
  return [
    ...[Number(hasCut), Number(skipsSame), ofStates, ofSteps.length, demands.length],
    ...invariants.flatMap((place) => [testAt(place), 0, 1]),
    ...sought.flatMap(({ place, ids }) => [testAt(place), placeOf(ids), 0]),
    ...ofSteps.map((place) => properties[place].step as number),
    ...demands.flatMap(({ place, isWay }) => [testAt(place), placeOf(isWay)]),
    ...rows,
  ];
}
