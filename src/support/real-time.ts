/** The clock and the timers as they are when stdform loads, so that a test's fake ones stop no limit. */
import { performance } from "node:perf_hooks";
import { clearTimeout, setImmediate, setTimeout } from "node:timers";

export const setRealTimeout = setTimeout;
export const clearRealTimeout = clearTimeout;
export const setRealImmediate = setImmediate;

/** In milliseconds. */
export const realNow = performance.now.bind(performance);
