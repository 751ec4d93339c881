import { NoVerdictError } from "../../support/errors.js";

/**
 * The plain run did not confirm what the engine found. That is a fault in stdform, unless a
 * recursion was too deep for the compiled code alone.
 */
export class Disagreement extends NoVerdictError {
  readonly summary: string;

  constructor(about: string, detail?: string) {
    const summary = `the fast engine and the plain run disagree on ${about}`;
    super(`${summary}; use --engine plain, and please report this${detail ? `\n${detail}` : ""}`);
    this.summary = summary;
  }
}
