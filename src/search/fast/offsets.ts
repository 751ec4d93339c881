/** The layout of the records that JavaScript and the kernels share, as offsets in words. */

/** The heap's shared counters. */
export enum Counter {
  wordsTaken,
  slotsTaken,
  /** The length of the index. It is a cache line apart from those, as it is read far more often. */
  slotWords = 16,
  words = 32,
}

/**
 * Load factors of the heap's hash index, in tenths: at which it grows, a round ends, and a thread
 * fails.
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

/** The most states in a batch, and the least in a block. A shorter queue is expanded sequentially. */
export const BLOCK_STATES = 64;

/** The header of a batch, which its steps follow. */
export enum BatchHeader {
  sources,
  /** How many steps the constraint and the view have been applied to. */
  keyed,
  /** For each source, how many steps there are up to its last. */
  ends,
  steps = ends + BLOCK_STATES,
}

/** Where a step leads. */
export enum Target {
  inside,
  /** Outside the constraint. */
  beyond,
  /** The constraint or the view is partial there. */
  failed,
  /** A stuttering step, whose target a round need not look up. */
  same,
}

/** The header of the table of property checks. It has the lengths of the three lists that follow. */
export enum Watched {
  hasCut,
  skipsSame,
  /** Each an entry, the offset of its arguments, and the result that it must give. */
  ofStates,
  /** Each an entry. */
  ofSteps,
  /** Each the entry of `unless` or -1, and the offset of a row that says which actions count. */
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
  /** Where the next state goes, unless states are their own keys. */
  nextState,
  /** How many states have their edges, and how many edges those are. */
  expanded,
  edges,
  slotWords = 16,
  /** How many states other threads may read. A slot gets its number before the state is written. */
  numbered = 32,
  /** Where each part of the index begins as that grows, and where the last ends. */
  gaps = 48,
  words = gaps + INDEX_PARTS + 1,
}

/** A worker's claim to a hash slot for a new state. After these words it is laid out as a step is. */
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
