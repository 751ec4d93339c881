/**
 * The language in which operations.ts writes signatures: type schemes whose variables also stand
 * for sorts. Patterns are compared by identity. One object that occurs twice in a signature means
 * one sort, and (except for `text`) one type.
 */

/** What an operation does with values besides passing them on and testing them for equality. */
export type Inspection =
  | "arithmetic"
  /** Compares them by size. */
  | "order"
  /** Enumerates the integers between them. */
  | "interval"
  /** Produces them as a count, such as a size or a length. */
  | "count"
  /** They are positions in a sequence, and the result depends on their order. */
  | "position"
  /** Reads the characters of strings, or makes a string from them. */
  | "characters"
  /** They are the discriminants of a union. */
  | "tag";

export type Pattern =
  /** `any` is a type variable, `text` a string or any enum, and `union` any union. */
  | { readonly kind: "any" | "bool" | "int" | "text" | "union"; readonly inspection?: Inspection }
  | { readonly kind: "option" | "set"; readonly of: Pattern }
  /** `index` gives the sort of its positions, and is no part of its type. */
  | { readonly kind: "seq"; readonly of: Pattern; readonly index: Pattern }
  | { readonly kind: "map"; readonly key: Pattern; readonly value: Pattern }
  | { readonly kind: "tuple"; readonly items: readonly Pattern[] };

export interface Signature {
  readonly takes: readonly Pattern[];
  readonly gives: Pattern;
  /** Whether the last of `takes` may be repeated. */
  readonly isVariadic?: true;
}

/** The pattern of the argument at `position`. */
export const patternAt = ({ takes }: Signature, position: number): Pattern =>
  takes[Math.min(position, takes.length - 1)];

/** The patterns of the type's components, in the order of `componentTypes`. */
export function componentPatterns(pattern: Pattern): readonly Pattern[] {
  if (pattern.kind === "map") return [pattern.key, pattern.value];
  if (pattern.kind === "tuple") return pattern.items;
  return "of" in pattern ? [pattern.of] : [];
}
