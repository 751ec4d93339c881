/** `stdform doctor`, and its list of tools. */
import type { ToolStatus } from "../../commands/doctor.js";
import type { CommandSpec } from "../command.js";
import { type Flags, runOptions } from "../options.js";
import { linesOf, print } from "../print.js";

const NAMES: Record<string, string> = { node: "Node", tlc: "TLC", isabelle: "Isabelle" };

function describe(tool: ToolStatus): string {
  const name = NAMES[tool.name].padEnd(9);
  if (!tool.found) return `✗ ${name} ${tool.advice}`;
  return `✓ ${name} ${tool.version}, ${tool.path}${tool.java ? `, run by ${tool.java}` : ""}`;
}

export const doctor: CommandSpec = {
  name: "doctor",
  summary: "list the tools, and how to get the rest",
  arguments: [],
  shared: ["tlcJar", "isabelle", "json"],
  examples: ["doctor"],
  async action(flags: Flags) {
    const { findTools } = await import("../../commands/doctor.js");
    const tools = await findTools(runOptions(flags));
    print(flags, { ok: true, tools }, () => linesOf(tools.map(describe)));
  },
};
