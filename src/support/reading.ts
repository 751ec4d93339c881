/** What the loader tells the compiler of the code that it runs. The compiler translates just that. */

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
