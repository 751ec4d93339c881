/**
 * The heap kernel: the functions with which generated code and the engine build values. The IR's
 * operations take ids, and have the semantics given in src/compiler/ir/expr.ts.
 */
export { dropFrom, growIndex, intern, isFullerThan, leaveChunk, literal } from "./arena";
export * from "./bits";
export * from "./collections";
export { abs, add, exact, floorDiv, greatest, least, mul, neg, pow } from "./integers";
export { rem, sub, truncDiv } from "./integers";
export * from "./maps";
export { compare } from "./order";
export * from "./sequences";
export * from "./sets";
export * from "./texts";
export { push, pushAll } from "./stack";
