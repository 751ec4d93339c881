/**
 * The loader's record of which code it runs and how it checks each read. The compiler translates just
 * that code.
 */
import type { Span } from "./source.js";

/** Offsets in a file's text. */
export type TextRange = readonly [start: number, end: number];

/**
 * How a read differs from the usual strict one. "lenient" may leave its array, "entry" must find
 * its key in an object, and "optionalEntry" need not. A "holder" is a variable that may get the
 * undefined of such a read; a use of it is "held" if it must have a value, or else "optional".
 */
export type Read = "lenient" | "entry" | "optionalEntry" | "holder" | "held" | "optional";

export interface LoadedFile {
  /** The statements that tree shaking removed. */
  readonly unused: readonly TextRange[];
  /** By `placeKey`. */
  readonly reads: Readonly<Record<string, Read>>;
}

export interface LoadedCode {
  /** Absolute, like the other paths. */
  readonly file: string;
  readonly lemmaFile?: string;
  /** Each file that the model needs, if only for a type. */
  readonly needed: ReadonlyMap<string, LoadedFile>;
}

/** A function at run time: where it is written, and the values that it has captured. */
export interface Closure {
  /** A point between its start and its parameters. */
  readonly place: Span;
  /** The variables around it that some function there uses. */
  readonly captured: ReadonlyMap<string, unknown>;
}

/** The result of running the top level of the model's files. */
export interface TopLevel {
  readonly exported: unknown;
  /** The constants, enums and functions of a file, and its `default`, with their last values. */
  bindingsOf(file: string): ReadonlyMap<string, unknown>;
  /** Null for a function that is not written in the model's files. */
  closureOf(fn: object): Closure | null;
}
