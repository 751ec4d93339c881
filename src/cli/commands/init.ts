import type { Command } from "commander";
import { addShared, examples } from "../options.js";
import { linesOf, print } from "../print.js";

function shellWord(word: string): string {
  const safe = word.startsWith("-") ? `./${word}` : word;
  return /^[\w./-]+$/.test(safe) ? safe : `'${safe.replaceAll("'", "'\\''")}'`;
}

export function register(program: Command): void {
  const command = program
    .command("init")
    .description("start a project with a small model")
    .argument("<DIR>", "the project's folder");
  addShared(command, ["json"])
    .addHelpText("after", examples("init demo"))
    .action(async (folder: string, flags: { json?: boolean }) => {
      const { initProject } = await import("../../commands/init.js");
      const { written, kept } = initProject(folder);
      print(flags, { ok: true, written, kept }, () =>
        linesOf([
          ...written.map((file) => `  written  ${file}`),
          ...kept.map((file) => `  kept     ${file}`),
          "",
          `Next: stdform check ${shellWord(written[0])}`,
        ]),
      );
    });
}
