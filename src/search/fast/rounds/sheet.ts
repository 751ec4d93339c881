/**
 * The memory in which the threads of a round meet. Each takes blocks of waiting states in turn, and
 * notes in a region of its own the states that the table lacks (claims), and the steps.
 */
import { availableParallelism } from "node:os";
import { posted, type PostedWords, received, sharedWords } from "../../../support/shared-words.js";
import { MOST_THREADS } from "../tuning.js";
import type { Watch } from "./lookout.js";

/** Places in `signals`. Those that threads write are a cache line apart. */
export const SIGNAL = {
  /** Goes up as a round opens and as it closes, so it is odd while one is open. */
  phase: 0,
  /** The number of the round's first state, its place among the sources, and how many follow. */
  head: 2,
  start: 3,
  count: 4,
  /** The most claims that a thread may make. */
  quota: 5,
  /** Set by a thread that has met what only the stepper may deal with. */
  isSpoilt: 6,
  /** Set by a thread that has noted enough, so that the others do not go on without it. */
  isLong: 7,
  /** Rounds use the sides of the sheet in turn. Blocks are numbered on from one round to the next. */
  side: 8,
  firstBlock: 9,
  busy: 16,
  nextBlock: 32,
  /** The size of the table, as far as other threads may read it. */
  numbered: 48,
} as const;

/** While one round runs, the last is kept, whose steps may name the claims of the one before. */
export const SIDES = 3;

/** A claim is these words, the state's key, and the state unless that is its key. */
export const CLAIM = {
  block: 0,
  slot: 1,
  parent: 2,
  /** Takes the parent's place once the claim is kept. */
  number: 2,
  key: 3,
} as const;

/** For each block, where its claims and its steps begin and end. */
export const BLOCK = { claims: 0, claimsEnd: 1, steps: 2, stepsEnd: 3, words: 16 } as const;

/**
 * A step is an action and a target: one more than a state's number or OUTSIDE, or else the complement
 * of a claim's place. This action ends the steps of a state.
 */
export const END_OF_STATE = -1;

export const MOST_BLOCKS = 1 << 11;
export const REGION_WORDS = 1 << 22;

export interface Sheet {
  readonly signals: Int32Array;
  readonly blocks: Int32Array;
  readonly claims: Int32Array;
  /** Null if the search keeps no edges. */
  readonly steps: Int32Array | null;
  /** For each thread, the transitions of each action. */
  readonly counts: readonly Int32Array[];
}

export const threadsFor = (workers = availableParallelism()): number =>
  Math.min(workers, MOST_THREADS);

export function newSheet(threads: number, actions: number, keepsEdges: boolean): Sheet {
  return {
    signals: sharedWords(64),
    blocks: sharedWords(SIDES * MOST_BLOCKS * BLOCK.words),
    claims: sharedWords(SIDES * threads * REGION_WORDS),
    steps: keepsEdges ? sharedWords(SIDES * threads * REGION_WORDS) : null,
    counts: Array.from({ length: threads }, () => sharedWords(actions + 16)),
  };
}

/** What a round works on. Its parts are replaced only between rounds. */
export interface Setting<Words = Int32Array> {
  readonly slots: Words;
  readonly keys: Words;
  readonly sources: Words;
  readonly heapWords: Words;
  readonly heapSlots: Words;
  /** How often the heap has dropped its values. */
  readonly sweeps: number;
  readonly watch: Watch;
}

function withArrays<From, To>(setting: Setting<From>, convert: (words: From) => To): Setting<To> {
  const { slots, keys, sources, heapWords, heapSlots } = setting;
  return {
    ...setting,
    ...{ slots: convert(slots), keys: convert(keys), sources: convert(sources) },
    ...{ heapWords: convert(heapWords), heapSlots: convert(heapSlots) },
  };
}

export type PostedSetting = Setting<PostedWords>;
export const postedSetting = (setting: Setting): PostedSetting => withArrays(setting, posted);
export const receivedSetting = (setting: PostedSetting): Setting => withArrays(setting, received);

export const blockAt = (side: number, block: number): number =>
  (side * MOST_BLOCKS + block) * BLOCK.words;

export const claimWords = (width: number, keyWidth: number | null): number =>
  CLAIM.key + width + (keyWidth ?? 0);
