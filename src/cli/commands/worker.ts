/** `stdform worker`, which joins a distributed run of TLC. */
import { withControl } from "../../checks/options.js";
import type { CommandSpec } from "../command.js";
import { type Flags, runOptions } from "../options.js";
import { print } from "../print.js";

export const worker: CommandSpec = {
  name: "worker",
  summary: "work for a `tlc --distributed` run on a network that you trust",
  arguments: [["<HOST>", "the machine on which that run was started, or HOST:PORT"]],
  own: [["--address <HOST>", "how the server reaches this machine (default: its first address)"]],
  shared: ["workers", "timeout", "tlcJar", "json"],
  examples: ["worker build-1 --workers 8"],
  async action(host: string, flags: Flags & { address?: string }) {
    const { findTlc } = await import("../../tools/tlc/find.js");
    const { runTlcWorker } = await import("../../tools/tlc/worker.js");
    await withControl(runOptions(flags), async (control) => {
      const tlc = await findTlc({ jar: flags.tlcJar }, control);
      await runTlcWorker(host, { tlc, address: flags.address }, control);
    });
    print(flags, { ok: true }, () => "The run has ended. Its server reports the verdict.\n");
  },
};
