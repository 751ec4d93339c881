/** What one part of the benchmark of `validate` gives. */
export interface Findings {
  /** A table, with its heading first. */
  readonly rows: readonly (readonly string[])[];
  /** The targets that were missed. */
  readonly misses: readonly string[];
}
