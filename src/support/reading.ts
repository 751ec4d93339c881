/** What the loader tells the compiler of the code that it runs. The compiler translates just that. */
import type { Span } from "./source.js";

/** From where to where in a file's text. */
export type Stretch = readonly [start: number, end: number];

/**
 * How a read differs from the usual strict one. "lenient" may leave its array, "entry" must find
 * its key in an object, and "optionalEntry" need not. A "holder" is a variable that may get the
 * undefined of such a read; a use of it is "held" if it must have a value, or else "optional".
 */
export type Read = "lenient" | "entry" | "optionalEntry" | "holder" | "held" | "optional";

export interface FileReading {
  /** What is left out. */
  readonly unused: readonly Stretch[];
  /** By `placeKey`. */
  readonly reads: Readonly<Record<string, Read>>;
}

export interface Reading {
  /** Absolute, like the other paths. */
  readonly file: string;
  readonly lemmaFile?: string;
  /** Each file that the model needs, if only for a type. */
  readonly needed: ReadonlyMap<string, FileReading>;
}

/** A function as it really is. */
export interface Closure {
  /** A point between its start and its parameters. */
  readonly place: Span;
  /** The variables around it that some function there uses. */
  readonly captured: ReadonlyMap<string, unknown>;
}

/** What came of running the model's files. */
export interface TopLevel {
  readonly exported: unknown;
  /** The constants, enums and functions of a file, and its `default`, with their last values. */
  bindingsOf(file: string): ReadonlyMap<string, unknown>;
  /** Null for a function that is not written in the model's files. */
  closureOf(fn: object): Closure | null;
}
