/** The command line's grammar: builds commander's program from each command's description. */
import { Command } from "commander";
import { VERSION } from "../support/version.js";
import { type CommandSpec, MODEL_ARGUMENT } from "./command.js";
import { check } from "./commands/check.js";
import { compare } from "./commands/compare.js";
import { doctor } from "./commands/doctor.js";
import { init } from "./commands/init.js";
import { induct, infer, prove } from "./commands/proofs.js";
import { replay } from "./commands/replay.js";
import { crosscheck, explore, generate, simulate, tlc } from "./commands/searches.js";
import { step } from "./commands/step.js";
import { traces } from "./commands/traces.js";
import { validate } from "./commands/validate.js";
import { worker } from "./commands/worker.js";
import { optionOf, sharedOption } from "./options.js";

const MAIN = [check, generate, explore, tlc, crosscheck, induct, infer, prove, simulate];
const OTHERS = [validate, traces, step, init, doctor, replay, compare, worker];

const EXIT_CODES = `

Exit codes:
  0  everything that ran holds
  1  a property fails, two tools disagree, a proof fails or a generated file is stale
  2  the model or the command line is wrong
  3  no verdict: a tool is missing or crashed, or a limit was reached`;

const examples = (...lines: readonly string[]): string =>
  `\nExamples:\n${lines.map((line) => `  stdform ${line}`).join("\n")}`;

function register(program: Command, spec: CommandSpec): void {
  const { own = [], shared, hidden = [] } = spec;
  const command = program.command(spec.name).description(spec.summary);
  for (const argument of spec.arguments ?? [MODEL_ARGUMENT]) command.argument(...argument);
  for (const option of [...own.map(optionOf), ...shared.map(sharedOption)])
    command.addOption(option);
  for (const name of hidden) command.addOption(sharedOption(name).hideHelp());
  command.addHelpText("after", examples(...spec.examples));
  command.action(spec.action as (...args: unknown[]) => Promise<void>);
}

export function createProgram(): Command {
  const program = new Command("stdform")
    .description("Check a TypeScript model with TLC and Isabelle, and see that they agree with it.")
    .version(VERSION)
    .addHelpText("after", examples("init demo", "check demo/model.ts", "help check") + EXIT_CODES)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  for (const spec of [...MAIN, ...OTHERS]) register(program, spec);
  return program;
}
