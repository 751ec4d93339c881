/** The kernel of a table of states. It knows rows of ids, and nothing of what those stand for. */
export { markEnding } from "./edges";
export * from "./rounds";
export * from "./scout";
export { add, growPart, reindex, splitIndex } from "./states";
