import { irOf } from "../engine/compiled-model.js";
import { refusal } from "../support/diagnostics.js";
import { ModelError } from "../support/errors.js";
import type { Session } from "./session.js";

const UNTYPED = /implicitly has/;

/**
 * A run alone would pass an invariant that reads a misspelt field, or a rule that reads a clock.
 * So before a pass is reported, a type error is refused, and leaving the subset is warned of.
 */
export async function vetBeforePassing(session: Session): Promise<void> {
  if (session.checks.some(({ status }) => status !== "passed")) return;
  try {
    await irOf(session.model, { progress: session.options.progress });
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const mistyped = error.diagnostics.filter(
      ({ code, message }) => code === "type-error" && !UNTYPED.test(message),
    );
    if (mistyped.length > 0) throw refusal(mistyped);
    session.warnings.push(
      "the model is outside the subset, so nothing shows that its rules depend on the state " +
        `alone: ${error.message.split("\n")[0]}`,
    );
  }
}
