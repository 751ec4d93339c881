/** All that the fast engine may know of the plain run: enough to have it confirm a finding. */
export type { LoadedModel } from "./load/model.js";
export { MAX_YIELDS, TransitionSystem } from "./transition-system.js";
export { Safety } from "./safety.js";
export { isStuck } from "./deadlock.js";
export { confirmViolation } from "./counterexample.js";
