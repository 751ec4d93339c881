/** The fast engine's only imports from the plain run, with which its findings are confirmed. */
export type { LoadedModel } from "./load/model.js";
export { MAX_YIELDS, TransitionSystem } from "./transition-system.js";
export { Safety } from "./safety.js";
export { isStuck } from "./deadlock.js";
export { confirmViolation } from "./counterexample.js";
