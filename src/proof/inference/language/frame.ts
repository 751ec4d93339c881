/** A row of quantifiers, and the atoms that can stand under it. */
import type { Expr } from "../../../compiler/ir/expr.js";
import { plainAtoms } from "./atoms.js";
import { nextBinders } from "./binders.js";
import { countingAtoms, type Measure } from "./equations.js";
import { groupsOf, isLookup, quorumAtoms, someMember } from "./groups.js";
import { keyOf } from "./keys.js";
import type { Lexicon } from "./lexicon.js";
import { guarded, withOpposite } from "./negation.js";
import { type Binder, type Piece, Terms } from "./terms.js";

/** How much a lemma may say. */
export interface Reach {
  /** The most that its quantifiers and atoms weigh together. */
  readonly weight: number;
  readonly variables: number;
  readonly literals: number;
  /** The most that one atom weighs, and the most atoms under one row of quantifiers. */
  readonly atomWeight: number;
  readonly atoms: number;
}

export interface Atom extends Piece {
  /** With its guards. */
  readonly test: Expr;
}

export type Frame = readonly Binder[];

const MAX_FRAMES = 400;

export const weightOf = (frame: Frame): number =>
  frame.reduce((sum, { weight }) => sum + weight, 0);

/** No lemma under the frame weighs less, as each variable must be used. */
export const floorOf = (frame: Frame): number => weightOf(frame) + Math.max(1, frame.length);

/** Lightest first. */
export function framesOf(lexicon: Lexicon, reach: Reach): Frame[] {
  const frames: Frame[] = [[]];
  for (const frame of frames)
    if (
      frame.length < reach.variables &&
      frames.length < 10 * MAX_FRAMES &&
      floorOf(frame) + 1 <= reach.weight
    )
      for (const binder of nextBinders(lexicon, frame))
        if (floorOf([...frame, binder]) <= reach.weight) frames.push([...frame, binder]);
  return frames.sort((a, b) => floorOf(a) - floorOf(b)).slice(0, MAX_FRAMES);
}

/** Lightest first. */
export function atomsOf(lexicon: Lexicon, frame: Frame, reach: Reach, measure: Measure): Atom[] {
  const limit = Math.min(reach.atomWeight, reach.weight - weightOf(frame));
  const terms = new Terms(lexicon, frame, Math.min(limit - 1, 3));
  const grouped = groupsOf(lexicon, frame);
  const { groups } = grouped;
  const found = [
    ...plainAtoms(lexicon, terms, limit),
    ...quorumAtoms(lexicon, terms, groups),
    ...groups.filter((group) => !isLookup(group)).map(someMember),
    ...countingAtoms(lexicon, terms, grouped, frame.length <= 1 ? measure : null),
  ];
  const atoms = new Map<string, Atom>();
  for (const piece of found.flatMap(withOpposite).sort((a, b) => a.weight - b.weight)) {
    if (piece.weight > reach.weight - weightOf(frame) || atoms.size >= reach.atoms) break;
    const test = guarded(piece);
    if (!atoms.has(keyOf(test))) atoms.set(keyOf(test), { ...piece, test });
  }
  return [...atoms.values()];
}
