/** The kernel of a table of states. It knows rows of ids, and nothing of what those stand for. */
export * from "./rounds";
export * from "./scout";
export { add, growIndex, reindex } from "./states";
