/** How the engine and its kernels agree to use their memories. Each member is a word's place. */

/** What the threads of a heap share beside its values. */
export enum Counter {
  wordsTaken,
  slotsTaken,
  /** The length of the index. It is a cache line apart from those, as it is read far more often. */
  slotWords = 16,
  words = 32,
}

/** The index grows at the first load. While it cannot, threads stop at the second, or fail. In tenths. */
export enum HeapLoad {
  usual = 6,
  crowded = 7,
  most = 9,
}

/** What is known of the literal, and of the kind of record, that a header counts. */
export enum SymbolInfo {
  literalRank,
  shapeRank,
  shapeSize,
  words,
}

/** The most states in a batch, and the least in a block. With fewer waiting, there is no round. */
export const BLOCK_STATES = 64;

/** The steps from a few states in a row. */
export enum BatchHeader {
  sources,
  /** How many steps have their places and keys. */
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
  /** Nowhere: it changes nothing, and a round need not ask the table. */
  same,
}

/** The header of the table of property checks. It has the lengths of the three lists that follow. */
export enum Watched {
  hasCut,
  skipsSame,
  /** Each an entry, the place of its ids, and what it must give. */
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
  /** The size, as far as other threads may read it. A slot gets its number before the state is there. */
  numbered = 32,
  /** Where each part of the index begins as that grows, and where the last ends. */
  gaps = 48,
  words = gaps + INDEX_PARTS + 1,
}

/** A claim to a slot is like a step, but for its first words. */
export enum SlotClaim {
  block,
  slot,
  parent,
  /** Takes the parent's place once the claim is kept. */
  number = parent,
}

/** For each block of a round, where its claims and its notes of edges begin and end. */
export enum Block {
  claims,
  claimsEnd,
  notes,
  notesEnd,
  words = 16,
}
