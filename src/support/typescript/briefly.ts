/**
 * TypeScript is done with most models within a second. Node's optimiser would spend as long again on
 * its code, to no avail, and take that time from the search that follows.
 */
import { setFlagsFromString } from "node:v8";

/** A process that has used TypeScript for this long is likely to go on, and optimising pays. */
const BRIEF_MS = 1_500;
/** Whoever has turned the optimiser off must not find it on afterwards. */
const TURNED_OFF = /--(no-?(opt|turbofan)|jitless|lite.mode|max.opt|disable.optimizing)/;

let spent = TURNED_OFF.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`) ? Infinity : 0;

/** Does some work with TypeScript's compiler. */
export function briefly<T>(work: () => T): T {
  if (spent > BRIEF_MS) return work();
  const start = performance.now();
  setFlagsFromString("--no-opt");
  try {
    return work();
  } finally {
    setFlagsFromString("--opt");
    spent += performance.now() - start;
  }
}
