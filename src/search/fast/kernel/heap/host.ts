/**
 * Declares what JavaScript supplies to the WebAssembly that manages the heap of values: callbacks,
 * and offsets in the heap's memory (values start at 0).
 */
export declare const valuesEnd: i32;
/** Pairs of a hash and an id, as in hash-index.ts. */
export declare const slots: i32;
export declare const slotsEnd: i32;
export declare const counters: i32;
export declare const symbols: i32;
export declare const own: i32;
export declare const stackEnd: i32;
/** The most elements that one operation will build. */
export declare const mostBuilt: i32;

/** Both throw: `fail` where an operation is undefined, and `overflow` when memory is full. */
export declare function fail(): void;
export declare function overflow(): void;
/** Throws, for a string of more than MOST_TEXT_UNITS. */
export declare function textTooLong(): void;
/** JavaScript's `Math.pow`, so that both engines round alike. */
export declare function power(base: f64, exponent: f64): f64;
