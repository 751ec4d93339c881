/** What the engine gives the kernel that runs one thread's copy of a program, in the heap's memory. */
export declare const own: i32;
export declare const stack: i32;
export declare const batch: i32;
export declare const watch: i32;
/** The ids in a state, where a step has those, and the words in a step. */
export declare const width: i32;
export declare const stateAt: i32;
export declare const stepWords: i32;
/** Entries of the program, or -1. */
export declare const inConstraint: i32;
export declare const view: i32;
