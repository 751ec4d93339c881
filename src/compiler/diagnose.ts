/** A model's refusals, at once and without running it, for an editor. It gives no IR. */
import { refusal } from "../support/diagnostics.js";
import type { LoadedCode } from "../support/loaded-code.js";
import { compileModel } from "./frontend/compile.js";
import { lintModel } from "./frontend/lint/lint.js";

/** Throws the ModelError with which a command that compiles the model would refuse it, if any. */
export function requireCompilable(code: LoadedCode): void {
  compileModel(code);
  const { mistakes } = lintModel(code);
  if (mistakes.length > 0) throw refusal(mistakes);
}
