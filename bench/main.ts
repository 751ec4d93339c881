/** `npm run bench -- [CASE…]`: prints a table in Markdown for each case. */
import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import { Argument, Command } from "commander";
import { wholeNumber } from "../src/cli/options.js";
import { formatCount } from "../src/support/control.js";
import { NoVerdictError, StdformError } from "../src/support/errors.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { CASES, type Row, type Target } from "./cases.js";
import type { Measurement } from "./measure.js";
import type { Setting } from "./runners.js";

const HEAD = ["", "wall s", "range", "ratio", "CPU s", "peak MB", "target"];

const printCells = (cells: readonly string[]): void => console.log(`| ${cells.join(" | ")} |`);

/** `rows` has all the rows of the case, by their labels. */
function verdict(
  { time, of, megabytes = Infinity }: Target,
  found: Measurement,
  rows: ReadonlyMap<string, Measurement>,
): string {
  if (time === undefined)
    return `${megabytes} MB: ${found.megabytes <= megabytes ? "met" : "missed"}`;
  const { wall } = rows.get(of ?? [...rows.keys()][0]) as Measurement;
  const share = of ? ` of "${of}", at ${(found.wall / wall).toFixed(3)}` : "";
  return `${time.toFixed(3)}${share}: ${found.wall <= time * wall ? "met" : "missed"}`;
}

/** Each row's runs, the fastest first. The rows take turns, so that a slow spell of the machine meets them all. */
async function runInTurn(
  rows: readonly Row[],
  repeats: number,
  setting: Setting,
): Promise<Measurement[][]> {
  const runs = rows.map((): Measurement[] => []);
  for (let round = 0; round < repeats; round++)
    for (const [i, { label, run }] of rows.entries()) {
      const found = await run(setting);
      runs[i].push(found);
      if (found.states !== runs[0][0].states)
        throw new NoVerdictError(`${label} has ${found.states} states, not ${runs[0][0].states}`);
    }
  return runs.map((own) => own.sort((a, b) => a.wall - b.wall));
}

const middleOf = (runs: readonly Measurement[]): Measurement => runs[runs.length >> 1];

async function runCase(name: string, repeats: number, setting: Setting): Promise<void> {
  console.log(`\n${name} (load average ${loadavg()[0].toFixed(1)} before)\n`);
  const rows = CASES[name];
  const runs = await runInTurn(rows, repeats, setting);
  const medians = new Map(rows.map(({ label }, i) => [label, middleOf(runs[i])]));
  const yardstick = middleOf(runs[0]);
  printCells(HEAD);
  printCells(HEAD.map(() => "---"));
  for (const [i, { label, targets = [] }] of rows.entries()) {
    const found = middleOf(runs[i]);
    printCells([
      label,
      found.wall.toFixed(2),
      [runs[i][0], runs[i][repeats - 1]].map(({ wall }) => wall.toFixed(1)).join("–"),
      (found.wall / yardstick.wall).toFixed(3),
      found.cpu.toFixed(2),
      found.megabytes.toFixed(0),
      targets.map((target) => verdict(target, found, medians)).join("; "),
    ]);
  }
  console.log(`\nEach found ${formatCount(yardstick.states)} states.`);
}

const program = new Command("npm run bench --")
  .description("Time stdform and its peers side by side. A ratio is to the first row of its table.")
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
