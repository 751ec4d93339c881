import { NoVerdictError } from "../../support/errors.js";
import type { Mistranslation } from "../translation/translation.js";

/**
 * The plain run did not confirm what the engine found. That is a fault in stdform, unless a
 * recursion was too deep for the compiled code alone.
 */
export class Disagreement extends NoVerdictError {
  readonly summary: string;

  /** `sampled` is there if the two differ on a state that was compared. */
  constructor(
    about: string,
    readonly sampled?: Mistranslation,
  ) {
    const summary = `the fast engine and the plain run disagree on ${about}`;
    super(
      `${summary}; use --engine plain, and please report this${sampled ? `\n${sampled.detail}` : ""}`,
    );
    this.summary = summary;
  }
}
