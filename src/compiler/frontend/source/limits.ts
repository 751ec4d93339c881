/** The limits that docs/subset.md states. They keep every later pass within its stack and memory. */

/** Levels of syntax in a source file. */
export const MAX_SYNTAX_DEPTH = 250;

/** Levels of a compiled definition, where each `const` and each early exit is a level too. */
export const MAX_COMPILED_DEPTH = 400;

/** Nesting of definitions that are compiled on demand, each from within its caller. */
export const MAX_CALL_DEPTH = 100;

/** Nesting of one local or higher-order function within its own inlined body. */
export const MAX_SELF_NESTING = 12;

/** Levels of a type. */
export const MAX_TYPE_DEPTH = 30;

/** Expressions in a compiled model, after local and higher-order functions are expanded. */
export const MAX_EXPRESSIONS = 500_000;

/** TLC's greatest integer. */
export const MAX_INTEGER = 2 ** 31 - 1;
