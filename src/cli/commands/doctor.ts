import type { Command } from "commander";
import type { ToolStatus } from "../../commands/doctor.js";
import { addShared, examples, type Flags, runOptions } from "../options.js";
import { linesOf, print } from "../print.js";

const NAMES: Record<string, string> = { node: "Node", tlc: "TLC", isabelle: "Isabelle" };

function describe(tool: ToolStatus): string {
  const name = NAMES[tool.name].padEnd(9);
  if (!tool.found) return `✗ ${name} ${tool.advice}`;
  return `✓ ${name} ${tool.version}, ${tool.path}${tool.java ? `, run by ${tool.java}` : ""}`;
}

export function register(program: Command): void {
  const command = program.command("doctor").description("list the tools, and how to get the rest");
  addShared(command, ["tlcJar", "isabelle", "json"])
    .addHelpText("after", examples("doctor"))
    .action(async (flags: Flags & { json?: boolean }) => {
      const { findTools } = await import("../../commands/doctor.js");
      const tools = await findTools(runOptions(flags));
      print(flags, { ok: true, tools }, () => linesOf(tools.map(describe)));
    });
}
