/** `npm run bench:validate -- [PART…]`: prints each part's table in Markdown, and checks its targets. */
import { Argument, Command } from "commander";
import { format } from "prettier";
import { EXIT } from "../../src/support/errors.js";
import { withTemporaryDirectory } from "../../src/support/temporary.js";
import { longLogs } from "./long-logs.js";
import { besidePorcupine } from "./porcupine.js";

const PARTS = { porcupine: besidePorcupine, "long-logs": longLogs };

const { args } = new Command("npm run bench:validate --")
  .description("Time validate beside Porcupine, and on long logs. Exits 1 if a target is missed.")
  .addArgument(new Argument("[PART...]", "by default, both").choices(Object.keys(PARTS)))
  .parse();

for (const [name, part] of Object.entries(PARTS)) {
  if (args.length > 0 && !args.includes(name)) continue;
  const { rows, misses } = await withTemporaryDirectory(part);
  const [head, ...body] = rows;
  const lines = [head, head.map(() => "-"), ...body].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(await format(lines.join("\n"), { parser: "markdown" }));
  for (const miss of misses) console.log(`missed: ${miss}`);
  if (misses.length > 0) process.exitCode = EXIT.fails;
}
