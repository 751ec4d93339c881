/** `npm run bench -- [CASE…]`: prints a table in Markdown for each case. */
import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { Argument, Command } from "commander";
import { wholeNumber } from "../src/cli/options.js";
import { formatCount } from "../src/support/control.js";
import { NoVerdictError, StdformError } from "../src/support/errors.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { CASES, type Row } from "./cases.js";
import type { Measurement } from "./measure.js";
import type { Setting } from "./runners.js";

const HEAD = ["", "wall s", "ratio", "CPU s", "ratio", "peak MB", "ratio", "target"];

const printCells = (cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);

function verdict({ target }: Row, found: Measurement, yardstick: Measurement): string {
  if (!target) return "";
  const { time, megabytes = Infinity } = target;
  const met = found.wall <= time * yardstick.wall && found.megabytes <= megabytes;
  const memory = target.megabytes ? `, ${megabytes} MB` : "";
  return `${time.toFixed(3)}${memory}: ${met ? "met" : "missed"}`;
}

async function runCase(name: string, repeats: number, setting: Setting): Promise<void> {
  console.log(`\n${name} (load average ${loadavg()[0].toFixed(1)} before)\n`);
  printCells(HEAD);
  printCells(HEAD.map(() => "---"));
  let yardstick: Measurement | undefined;
  for (const row of CASES[name]) {
    const runs: Measurement[] = [];
    while (runs.length < repeats) runs.push(await row.run(setting));
    const found = runs.sort((a, b) => a.wall - b.wall)[repeats >> 1];
    const first = (yardstick ??= found);
    if (found.states !== first.states)
      throw new NoVerdictError(`${row.label} has ${found.states} states, not ${first.states}`);
    const figures = (["wall", "cpu", "megabytes"] as const).flatMap((key) => [
      found[key].toFixed(key === "megabytes" ? 0 : 2),
      (found[key] / first[key]).toFixed(3),
    ]);
    printCells([row.label, ...figures, verdict(row, found, first)]);
  }
  console.log(`\nEach found ${formatCount(yardstick?.states ?? 0)} states.`);
}

const program = new Command("npm run bench --")
  .description("Time stdform and TLC side by side. A ratio is to the first row of its table.")
  .addArgument(new Argument("[CASE...]", "by default, all").choices(Object.keys(CASES)))
  .option("--workers <N>", "threads for each program", wholeNumber, 2)
  .option("--repeat <N>", "runs of each program, of which the median counts", wholeNumber, 1)
  .parse();
const { workers, repeat } = program.opts<{ workers: number; repeat: number }>();
if (workers < 1 || repeat < 1) program.error("error: --workers and --repeat must be at least 1");

console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, ${(totalmem() / 2 ** 30).toFixed(0)} GB, ` +
    `Node ${process.versions.node}, ${workers} workers`,
);
try {
  for (const name of program.args.length > 0 ? program.args : Object.keys(CASES))
    await withTemporaryDirectory((cache) => runCase(name, repeat, { workers, cache }));
} catch (error) {
  if (!(error instanceof StdformError)) throw error;
  program.error(`error: ${error.message}`, { exitCode: error.exitCode });
}
