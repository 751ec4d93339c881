/**
 * The limits on the size and nesting of a model that can be compiled (see docs/subset.md). They
 * bound the stack and memory use of later passes.
 */

/** Nesting depth of the syntax of a source file. */
export const MAX_SYNTAX_DEPTH = 250;

/** Nesting depth of a compiled definition. Each `const` and each early exit adds a level. */
export const MAX_COMPILED_DEPTH = 400;

/** Nesting of definitions that are compiled on demand, each from within its caller. */
export const MAX_CALL_DEPTH = 100;

/** Nesting of one local or higher-order function within its own inlined body. */
export const MAX_SELF_NESTING = 12;

/** Nesting depth of a type. */
export const MAX_TYPE_DEPTH = 30;

/** Expressions in a compiled model, after local and higher-order functions are expanded. */
export const MAX_EXPRESSIONS = 500_000;
