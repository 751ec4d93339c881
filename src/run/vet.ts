import { irOf, surveyOf } from "../engine/compiled-model.js";
import { showPlace } from "../load/model.js";
import { refusal } from "../support/diagnostics.js";
import { ModelError } from "../support/errors.js";
import type { Session } from "./session.js";

const UNTYPED = /implicitly has/;

/** The commands that also take a model outside the subset. */
const ONLY_RUNNING = ["explore", "simulate"];

/** Refuses what is surely a mistake, before a search can find anything, and warns of the unused. */
export async function vetModel(session: Session, command: string): Promise<void> {
  const { mistakes, unused } = await surveyOf(session.model);
  if (mistakes.length > 0) {
    // The compiler lists the model's other faults too.
    if (!ONLY_RUNNING.includes(command)) await session.ir();
    throw refusal(mistakes);
  }
  for (const { name, span } of unused)
    session.warnings.push(`${name} yields states, but no rule uses it (${showPlace(span)})`);
}

/**
 * A run alone would pass an invariant that reads a misspelt field.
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
