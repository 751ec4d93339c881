/** Runs a worker of a distributed TLC. The server sends it the specification. */
import type { RunControl } from "../../support/control.js";
import { NoVerdictError } from "../../support/errors.js";
import { withTemporaryDirectory } from "../../support/temporary.js";
import type { Tlc } from "./find.js";
import { runJava } from "./java.js";
import { workerCount } from "./job.js";
import { LOOPBACK, networkProperties, type NetworkOptions, requireHost } from "./network.js";

const KEPT_LINES = 8;

/**
 * Waits for the server at `host`, which may end in ":PORT", and works until its search has ended.
 * Throws if the server disconnects first. Only the server reports a verdict.
 */
export function runTlcWorker(
  host: string,
  options: NetworkOptions & { readonly tlc: Tlc },
  control: RunControl = {},
): Promise<void> {
  return withTemporaryDirectory(async (directory) => {
    const [, name = host, port] = /^(.*):(\d+)$/.exec(host) ?? [];
    const isLocal = requireHost(name) === "localhost" || name.startsWith("127.");
    const { properties } = networkProperties({
      port: port === undefined ? options.port : Number(port),
      address: options.address ?? (isLocal ? LOOPBACK : undefined),
    });
    const said: string[] = [];
    let released = false;
    const onLine = (line: string): void => {
      if (/unreachable, sleeping|not ready yet/.test(line))
        control.progress?.(`TLC: waiting for ${host}`);
      else if (line.includes("threads ready at")) control.progress?.(`TLC: working for ${host}`);
      else if (line.includes("work completed at")) released = true;
      else if (/TLCServer is gone/.test(line))
        throw new NoVerdictError(`the server at ${host} went away before its search had ended`);
      else if (line.startsWith("Error: Failed to start worker"))
        throw new NoVerdictError(`cannot work for ${host}:\n${said.join("\n")}`);
      else if (!/^\s+at /.test(line) && said.push(`    ${line}`) > KEPT_LINES) said.shift();
    };
    const exitCode = await runJava(
      {
        tlc: options.tlc,
        directory,
        main: "tlc2.tool.distributed.TLCWorker",
        args: [name],
        properties: {
          ...properties,
          "tlc2.tool.distributed.TLCWorker.threadCount": workerCount(control),
        },
        onLine,
      },
      control,
    );
    if (exitCode !== 0 || !released)
      throw new NoVerdictError(
        `TLC's worker ended early (exit code ${exitCode}):\n${said.join("\n")}`,
      );
  });
}
