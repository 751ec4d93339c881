/** The errors that a user sees, each with its exit code. */

/** The exit codes of the command line. */
export const EXIT = { holds: 0, fails: 1, wrongInput: 2, noVerdict: 3 } as const;

/** An error whose message is meant for the user. */
export abstract class StdformError extends Error {
  abstract readonly exitCode: typeof EXIT.wrongInput | typeof EXIT.noVerdict;
}

/** The command line, an option or a given file is wrong. The message is one line. */
export class UsageError extends StdformError {
  override name = "UsageError";
  readonly exitCode = EXIT.wrongInput;
}

/** A fault at a place in a model's source. */
export interface Diagnostic {
  /** An absolute path. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly sourceLine: string;
  /** A stable name for the kind of fault, such as "record-identity". */
  readonly code: string;
  readonly message: string;
  /** How to rewrite the code. */
  readonly hint: string;
}

/** The model is wrong: it cannot be loaded or compiled, or it threw when it was run. */
export class ModelError extends StdformError {
  override name = "ModelError";
  readonly exitCode = EXIT.wrongInput;
  constructor(
    message: string,
    readonly diagnostics: readonly Diagnostic[] = [],
  ) {
    super(message);
  }
}

/** A check did not finish: a tool crashed, or a limit was reached. Never a pass. */
export class NoVerdictError extends StdformError {
  override name = "NoVerdictError";
  readonly exitCode = EXIT.noVerdict;
  /** Set for callers of the library: the report so far, as `--json` would print it. */
  readonly report?: object;
}

/** A search met more states than it was allowed. */
export class StateLimitError extends NoVerdictError {}

/** An integer exceeded 2^53, or a string Node's limit. A model has no such bounds; stdform has. */
export class OverflowError extends NoVerdictError {}

/** Why a call of the model's code gave no result. */
export type Failure = ModelError | OverflowError;

export const isFailure = (value: unknown): value is Failure =>
  value instanceof ModelError || value instanceof OverflowError;

/** A tool is not on this machine. The message says how to get it. */
export class MissingToolError extends NoVerdictError {
  override name = "MissingToolError";
}

export function nothingInConstraint(): ModelError {
  return new ModelError("no initial state is within the constraint, so nothing is checked");
}

type ErrorClass = abstract new (...args: never[]) => Error;

/** The result of `work`, or else the error that it throws, if that is of one of these classes. */
export function caught<T, Kinds extends ErrorClass[]>(
  work: () => T,
  ...kinds: Kinds
): T | InstanceType<Kinds[number]> {
  try {
    return work();
  } catch (error) {
    if (kinds.some((kind) => error instanceof kind)) return error as InstanceType<Kinds[number]>;
    throw error;
  }
}

/** The result of `work`, or undefined if it throws: an error of one of `kinds`, if any are given. */
export function unlessThrows<T>(work: () => T, ...kinds: ErrorClass[]): T | undefined {
  try {
    return work();
  } catch (error) {
    if (kinds.length === 0 || kinds.some((kind) => error instanceof kind)) return undefined;
    throw error;
  }
}

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && /call stack/.test(error.message);

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
