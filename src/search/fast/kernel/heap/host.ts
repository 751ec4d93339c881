/**
 * The imports of the heap kernel: offsets in the heap's memory, whose values start at word 0, and
 * callbacks.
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

/** These two throw: where the model is partial, and where there is no more room. */
export declare function fail(): void;
export declare function overflow(): void;
/** JavaScript's own, so that both engines round alike. */
export declare function power(base: f64, exponent: f64): f64;
