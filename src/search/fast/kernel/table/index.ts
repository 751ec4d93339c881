/** The table kernel: the visited set and the edges. It sees states only as rows of ids. */
export { markTerminating } from "./edges";
export * from "./rounds";
export * from "./worker";
export { add, growPart, reindex, splitIndex } from "./states";
