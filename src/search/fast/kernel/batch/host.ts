/** The imports of the batch kernel: offsets in the heap's memory, and the sizes of the model's states. */
export declare const own: i32;
export declare const stack: i32;
export declare const batch: i32;
export declare const watch: i32;
/** The ids in a state, the offset of the state within a step, and the words in a step. */
export declare const width: i32;
export declare const stateAt: i32;
export declare const stepWords: i32;
/** Entries of the program, or -1. */
export declare const inConstraint: i32;
export declare const view: i32;
