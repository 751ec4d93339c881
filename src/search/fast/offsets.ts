/** The layout of the records that JavaScript and the kernels share, as offsets in words. */

/** The heap's shared counters. */
export enum Counter {
  wordsTaken,
  slotsTaken,
  /** The size of the hash index. It is read often, so it has a cache line of its own. */
  slotWords = 16,
  words = 32,
}

/**
 * Load factors of the heap's hash index, in tenths, at which it grows, ends a round, and throws.
 */
export enum HeapLoad {
  usual = 6,
  crowded = 7,
  most = 9,
}

/** The record for literal number n and for record shape number n. */
export enum SymbolInfo {
  literalRank,
  shapeRank,
  shapeSize,
  words,
}

/** The most states in a batch, and the least in a block. A shorter queue runs sequentially. */
export const BLOCK_STATES = 64;

/** The header of a batch, which its steps follow. */
export enum BatchHeader {
  sources,
  /** How many steps the constraint and the view have been applied to. */
  keyed,
  /** For each source, the index just past its last step. */
  ends,
  steps = ends + BLOCK_STATES,
}

/** Where a step leads. */
export enum Target {
  inside,
  /** Outside the constraint. */
  beyond,
  /** The constraint or the view threw on the target state. */
  failed,
  /** A stuttering step, whose target a round need not look up. */
  same,
}

/** The header of the table of property checks, with the lengths of the three lists that follow. */
export enum Watched {
  hasCut,
  skipsSame,
  /** Each item is an entry point, the offset of its arguments, and the expected result. */
  ofStates,
  /** Each item is an entry point. */
  ofSteps,
  /** Each item is the entry point of `unless` or -1, and the offset of a flag for each action. */
  progress,
  lists,
}

export const INDEX_PARTS = 64;

/** The first words of a table's memory. */
export enum TableHeader {
  size,
  depth,
  /** The number of the first state of the deepest level so far. */
  deepest,
  /** The offset at which the next state is stored, unless states are their own keys. */
  nextState,
  /** How many states have had their edges stored, and the total number of those edges. */
  expanded,
  edges,
  slotWords = 16,
  /** How many states other threads may read. A slot is numbered before its state is written. */
  numbered = 32,
  /** The boundaries of the parts of the hash index, for rehashing in parallel. */
  gaps = 48,
  words = gaps + INDEX_PARTS + 1,
}

/** A worker's claim to a hash slot for a new state. After these words, it has a step's layout. */
export enum SlotClaim {
  block,
  slot,
  parent,
  /** Overwrites the parent once the claim is committed. */
  number = parent,
}

/** For each block of a round, the ranges of its claims and of its logged edges. */
export enum Block {
  claims,
  claimsEnd,
  edgeLog,
  edgeLogEnd,
  words = 16,
}
