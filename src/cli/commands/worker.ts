import type { Command } from "commander";
import { controlOf } from "../../checks/options.js";
import { addShared, examples, type Flags, runOptions } from "../options.js";
import { print } from "../print.js";

export function register(program: Command): void {
  const command = program
    .command("worker")
    .description("work for a `tlc --distributed` run on a network that you trust")
    .argument("<HOST>", "the machine on which that run was started, or HOST:PORT")
    .option("--address <HOST>", "how the server reaches this machine (default: its first address)");
  addShared(command, ["workers", "timeout", "tlcJar", "json"])
    .addHelpText("after", examples("worker build-1 --workers 8"))
    .action(async (host: string, flags: Flags & { json?: boolean; address?: string }) => {
      const { findTlc } = await import("../../tools/tlc/find.js");
      const { runTlcWorker } = await import("../../tools/tlc/worker.js");
      const { control, finish } = controlOf(runOptions(flags));
      try {
        const tlc = await findTlc({ jar: flags.tlcJar }, control);
        await runTlcWorker(host, { tlc, address: flags.address }, control);
      } finally {
        finish();
      }
      print(flags, { ok: true }, () => "The run has ended. Its server reports the verdict.\n");
    });
}
