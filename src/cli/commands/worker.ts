import type { Command } from "commander";
import { controlOf } from "../../run/options.js";
import { addShared, examples, type Flags, runOptions } from "../options.js";
import { print } from "../print.js";

export function register(program: Command): void {
  const command = program
    .command("worker")
    .description("work for a `tlc --distributed` run on a network that you trust")
    .argument("<HOST>", "the machine on which that run was started");
  addShared(command, ["workers", "timeout", "tlcJar", "json"])
    .addHelpText("after", examples("worker build-1 --workers 8"))
    .action(async (host: string, flags: Flags & { json?: boolean }) => {
      const { findTlc } = await import("../../tools/tlc/find.js");
      const { runTlcWorker } = await import("../../tools/tlc/worker.js");
      const { control, finish } = controlOf(runOptions(flags));
      try {
        await runTlcWorker(host, { tlc: await findTlc({ jar: flags.tlcJar }, control) }, control);
      } finally {
        finish();
      }
      print(flags, { ok: true }, () => "The run has ended. Its server reports the verdict.\n");
    });
}
