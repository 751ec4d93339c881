import { UnsafeInteger } from "../../../runtime/intern.js";
import { ModelError, OverflowError, type StdformError } from "../../../support/errors.js";

/** The error to report, with `message`, when the model's code has stopped with `cause`. */
export const failure = (cause: unknown, message: string): StdformError =>
  cause instanceof UnsafeInteger ? new OverflowError(message) : new ModelError(message);
