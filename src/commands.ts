/** The commands that check a model and give a report, for both the command line and the library. */
import type { ModelInput } from "./checks/model-input.js";
import type { RunOptions } from "./checks/options.js";
import type { Session } from "./checks/session.js";
import type { Report } from "./report/result.js";

/** Each command's implementation, imported only when the command is run. */
const COMMANDS = {
  check: async () => (await import("./commands/check/check.js")).check,
  generate: async () => (await import("./checks/generate.js")).generateFiles,
  explore: async () => (await import("./commands/explore.js")).explore,
  tlc: async () => (await import("./commands/tlc.js")).tlc,
  crosscheck: async () => (await import("./commands/crosscheck.js")).crosscheck,
  induct: async () => (await import("./commands/induct.js")).induct,
  infer: async () => (await import("./commands/infer.js")).infer,
  prove: async () => (await import("./commands/prove/prove.js")).prove,
  simulate: async () => (await import("./commands/simulate.js")).simulate,
  validate: async () => (await import("./commands/validate.js")).validate,
};

export type CommandName = keyof typeof COMMANDS;
export type OptionsOf<Name extends CommandName> = RunOptions &
  Parameters<Awaited<ReturnType<(typeof COMMANDS)[Name]>>>[1];

export async function runCommand<Name extends CommandName>(
  name: Name,
  input: ModelInput,
  options: OptionsOf<Name>,
): Promise<Report> {
  const { runSession } = await import("./checks/run.js");
  const work: (session: Session, options: never) => Promise<unknown> = await COMMANDS[name]();
  return runSession(name, input, options, (session) => work(session, options as never));
}
