/** Runs a model's calls of `console`. */
import { messageOf } from "../../../../support/errors.js";
import { printable } from "../../../../support/printable.js";
import { isChangeOfFrozen } from "./errors.js";

let isMuted = false;

/** An error in a log's arguments is shown in its place, and the model goes on. */
export function logged(log: () => void): void {
  try {
    if (!isMuted) log();
  } catch (error) {
    if (isChangeOfFrozen(error)) throw error;
    process.stderr.write(`An argument of a log threw: ${printable(messageOf(error))}\n`);
  }
}

/** Does `work` with no logs, for steps that belong to no search. */
export function withoutLogs<T>(work: () => T): T {
  isMuted = true;
  try {
    return work();
  } finally {
    isMuted = false;
  }
}
