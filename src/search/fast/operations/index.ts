/** What generated code calls. Each takes the heap and ids, and means what src/compiler/ir/expr.ts says. */
export * from "./integers.js";
export * from "./maps.js";
export * from "./sequences.js";
export * from "./sets.js";
