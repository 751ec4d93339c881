/** The command `doctor`: finds the external tools, or says how to get them. */
import type { RunOptions } from "../checks/options.js";
import { StdformError } from "../support/errors.js";
import { findIsabelle } from "../tools/isabelle/find.js";
import { findTlc } from "../tools/tlc/find.js";

export type ToolStatus = { readonly name: string } & (
  | {
      readonly found: true;
      readonly version: string;
      readonly path: string;
      readonly java?: string;
    }
  | { readonly found: false; readonly advice: string }
);

async function probe(
  name: string,
  find: () => Promise<{ version: string; path: string }>,
): Promise<ToolStatus> {
  try {
    return { name, found: true, ...(await find()) };
  } catch (error) {
    if (!(error instanceof StdformError)) throw error;
    return { name, found: false, advice: error.message };
  }
}

/** Looks for each tool just as a check would, so TLC is fetched if it can be. */
export async function findTools(options: RunOptions): Promise<ToolStatus[]> {
  return [
    { name: "node", found: true, version: process.versions.node, path: process.execPath },
    await probe("tlc", async () => {
      const { version, jar, java } = await findTlc({ jar: options.tlcJar }, options);
      return { version, path: jar, java };
    }),
    await probe("isabelle", async () => {
      const { version, tool } = await findIsabelle({ path: options.isabelle }, options);
      return { version, path: tool };
    }),
  ];
}
