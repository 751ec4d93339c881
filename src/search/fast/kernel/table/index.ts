/** The kernel of a table of states. It knows rows of ids, and nothing of what those stand for. */
export { markTerminating } from "./edges";
export * from "./rounds";
export * from "./worker";
export { add, growPart, reindex, splitIndex } from "./states";
