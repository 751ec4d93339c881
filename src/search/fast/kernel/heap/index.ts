/**
 * The kernel of a heap: what generated code and the engine call to make values. An operation of the IR
 * takes ids, and means what src/compiler/ir/expr.ts says.
 */
export { dropFrom, growIndex, intern, isFullerThan, leaveChunk, literal } from "./arena";
export * from "./collections";
export { abs, add, exact, floorDiv, greatest, least, mul, neg, pow } from "./integers";
export { rem, sub, truncDiv } from "./integers";
export * from "./maps";
export { compare } from "./order";
export * from "./sequences";
export * from "./sets";
export { push, pushAll } from "./stack";
