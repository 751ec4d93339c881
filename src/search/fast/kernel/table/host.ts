/** The imports of the table kernel: offsets and sizes in the table's memory, whose header is at word 0. */
/** Pairs of a hash and one more than a state's number, as in hash-index.ts. */
export declare const slots: i32;
export declare const keys: i32;
export declare const parents: i32;
/**
 * The ids in a key and in a state, the state's offset within a step or a claim, and the words in
 * either.
 */
export declare const keyWidth: i32;
export declare const width: i32;
export declare const stateAt: i32;
export declare const stepWords: i32;

/**
 * This thread's copy of a batch, the steps in it that made claims, and its count of transitions by
 * action.
 */
export declare const inbox: i32;
export declare const fresh: i32;
export declare const counts: i32;
/** Four words for each step that the inbox holds. */
export declare const scratch: i32;
/** The bytes that an edge has for its action, or 0 if no edges are kept. */
export declare const actionBytes: i32;
/** Where the edges of each state begin, their targets and actions, and a byte for each state. */
export declare const firstEdges: i32;
export declare const targets: i32;
export declare const actions: i32;
export declare const marks: i32;
