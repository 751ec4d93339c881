/** The errors of the run-time checks, and how an error in a model's code is reported. */
import { UnsafeInteger, ValueError } from "../../../../runtime/intern.js";
import { ModelError, OverflowError, type StdformError } from "../../../../support/errors.js";

/** A run-time check failed: the plain run stops where Node would go on. */
export class CheckError extends ValueError {}

const FROZEN = /read.only (property|Set|Map)|object is not extensible|Cannot delete property/;

export const isChangeOfFrozen = (error: unknown): boolean =>
  error instanceof TypeError && FROZEN.test(error.message);

/** Rethrows an error that Node itself would not have thrown, so that a model cannot catch it. */
export function rethrowCheckError(error: unknown): void {
  if (error instanceof CheckError || error instanceof UnsafeInteger || isChangeOfFrozen(error))
    throw error;
}

/** The error to report, with `message`, when the model's code has thrown `cause`. */
export const modelFailure = (cause: unknown, message: string): StdformError =>
  cause instanceof UnsafeInteger ? new OverflowError(message) : new ModelError(message);
