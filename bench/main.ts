/** `npm run bench -- [CASE…]`: prints a table in Markdown for each case. */
import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { Argument, Command } from "commander";
import { wholeNumber } from "../src/cli/options.js";
import { formatCount } from "../src/support/control.js";
import { NoVerdictError, StdformError } from "../src/support/errors.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { CASES, type Target } from "./cases.js";
import type { Measurement } from "./measure.js";
import type { Setting } from "./runners.js";

const HEAD = ["", "wall s", "ratio", "CPU s", "ratio", "peak MB", "ratio", "target"];

const printCells = (cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);

/** `earlier` has the rows so far, by their labels. */
function verdict(
  { time, of, megabytes = Infinity }: Target,
  found: Measurement,
  earlier: ReadonlyMap<string, Measurement>,
): string {
  if (time === undefined)
    return `${megabytes} MB: ${found.megabytes <= megabytes ? "met" : "missed"}`;
  const { wall } = earlier.get(of ?? [...earlier.keys()][0]) as Measurement;
  const share = of ? ` of "${of}", at ${(found.wall / wall).toFixed(3)}` : "";
  return `${time.toFixed(3)}${share}: ${found.wall <= time * wall ? "met" : "missed"}`;
}

async function runCase(name: string, repeats: number, setting: Setting): Promise<void> {
  console.log(`\n${name} (load average ${loadavg()[0].toFixed(1)} before)\n`);
  printCells(HEAD);
  printCells(HEAD.map(() => "---"));
  const rows = new Map<string, Measurement>();
  let yardstick: Measurement | undefined;
  for (const { label, run, once, targets = [] } of CASES[name]) {
    const runs: Measurement[] = [];
    while (runs.length < (once ? 1 : repeats)) runs.push(await run(setting));
    const found = runs.sort((a, b) => a.wall - b.wall)[runs.length >> 1];
    const first = (yardstick ??= found);
    if (found.states !== first.states)
      throw new NoVerdictError(`${label} has ${found.states} states, not ${first.states}`);
    const figures = (["wall", "cpu", "megabytes"] as const).flatMap((key) => [
      found[key].toFixed(key === "megabytes" ? 0 : 2),
      (found[key] / first[key]).toFixed(3),
    ]);
    rows.set(label, found);
    printCells([
      label,
      ...figures,
      targets.map((target) => verdict(target, found, rows)).join("; "),
    ]);
  }
  console.log(`\nEach found ${formatCount(yardstick?.states ?? 0)} states.`);
}

const program = new Command("npm run bench --")
  .description("Time stdform and its peers side by side. A ratio is to the first row of its table.")
  .addArgument(new Argument("[CASE...]", "by default, all").choices(Object.keys(CASES)))
  .option("--workers <N>", "threads for each program", wholeNumber, 2)
  .option("--repeat <N>", "runs of each short program, of which the median counts", wholeNumber, 1)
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
