import { Command } from "commander";
import { VERSION } from "../support/version.js";
import * as check from "./commands/check.js";
import * as compare from "./commands/compare.js";
import * as crosscheck from "./commands/crosscheck.js";
import * as doctor from "./commands/doctor.js";
import * as explore from "./commands/explore.js";
import * as generate from "./commands/generate.js";
import * as induct from "./commands/induct.js";
import * as infer from "./commands/infer.js";
import * as init from "./commands/init.js";
import * as prove from "./commands/prove.js";
import * as replay from "./commands/replay.js";
import * as simulate from "./commands/simulate.js";
import * as step from "./commands/step.js";
import * as tlc from "./commands/tlc.js";
import * as worker from "./commands/worker.js";
import { examples } from "./options.js";

const COMMANDS = [
  check,
  generate,
  explore,
  tlc,
  crosscheck,
  induct,
  infer,
  prove,
  simulate,
  step,
  init,
  doctor,
  replay,
  compare,
  worker,
];

const EXIT_CODES = `

Exit codes:
  0  everything that ran holds
  1  a property fails, two tools disagree, a proof fails or a generated file is stale
  2  the model or the command line is wrong
  3  no verdict: a tool is missing or crashed, or a limit was reached`;

export function createProgram(): Command {
  const program = new Command("stdform")
    .description("Check a TypeScript model with TLC and Isabelle, and see that they agree with it.")
    .version(VERSION)
    .addHelpText("after", examples("init demo", "check demo/model.ts", "help check") + EXIT_CODES)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  for (const command of COMMANDS) command.register(program);
  return program;
}
