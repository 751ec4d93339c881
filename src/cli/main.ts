/** The entry point of the command line. It maps every outcome of the process to an exit code. */
import { CommanderError } from "commander";
import { EXIT, NoVerdictError, StdformError, UsageError } from "../support/errors.js";
import { listenForSignals } from "./interrupt.js";
import { printError } from "./print.js";
import { createProgram } from "./program.js";

function explained(error: unknown): StdformError {
  if (error instanceof StdformError) return error;
  if (error instanceof CommanderError)
    return new UsageError(error.message.replace(/^error: /, "").replaceAll("\n", " "));
  const detail = error instanceof Error ? error.stack : error;
  return new NoVerdictError(`stdform itself failed; please report this\n${detail}`);
}

function fail(error: unknown): void {
  const failure = explained(error);
  printError(failure, process.argv.includes("--json"));
  process.exitCode = failure.exitCode;
}

// Node's own exit code for a crash is 1, which here would say that a property fails.
process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});
for (const stream of [process.stdout, process.stderr])
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exit(EXIT.noVerdict);
  });
listenForSignals();

// An unfinished command must not exit with success, even if a model calls process.exit().
let ended = false;
process.on("exit", (code) => {
  if (ended || code === EXIT.wrongInput || code === EXIT.noVerdict) return;
  process.stderr.write("error: the process was ended before there was a verdict\n");
  process.exitCode = EXIT.noVerdict;
});

async function main(): Promise<void> {
  try {
    await createProgram().parseAsync();
  } catch (error) {
    const helped = error instanceof CommanderError && /\.(help|version)/.test(error.code);
    if (helped) process.exitCode = error.exitCode === 0 ? EXIT.holds : EXIT.wrongInput;
    else fail(error);
  }
  ended = true;
}

void main();
