/**
 * Re-exports the parts of the JavaScript search with which the WebAssembly search (search/fast)
 * confirms its findings. That search may import nothing else from this folder.
 */
export { isConstrained, type LoadedModel } from "./load/model.js";
export { MAX_YIELDS, TransitionSystem } from "./transition-system.js";
export { RefinementCheck } from "./refinement.js";
export { Safety } from "./safety.js";
export { isStuck } from "./deadlock.js";
export { checkRanks, type RankControl } from "./ranks/check.js";
export { confirmViolation } from "./counterexample.js";
