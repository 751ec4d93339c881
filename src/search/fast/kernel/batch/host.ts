/**
 * Declares what JavaScript supplies to the WebAssembly that expands batches of states: offsets in
 * the heap's memory, and the sizes of states and steps.
 */
export declare const own: i32;
export declare const stack: i32;
export declare const batch: i32;
export declare const watch: i32;
/** The number of ids in a state, the state's offset within a step, and the words in a step. */
export declare const width: i32;
export declare const stateAt: i32;
export declare const stepWords: i32;
/** The entry points of the two constraints and the view, or -1 if absent. */
export declare const inConstraint: i32;
export declare const inStepConstraint: i32;
export declare const view: i32;
