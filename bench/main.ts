/** `npm run bench -- [CASE…]`: times each case, prints its table in Markdown, and checks its targets. */
import { readFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg, totalmem } from "node:os";
import path from "node:path";
import { Argument, Command, Option } from "commander";
import { format, resolveConfig } from "prettier";
import { wholeNumber } from "../src/cli/options.js";
import { formatCount, plural } from "../src/support/control.js";
import { EXIT, NoVerdictError, StdformError, UsageError } from "../src/support/errors.js";
import { writeWhole } from "../src/support/files.js";
import { PACKAGE_ROOT } from "../src/support/paths.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { CASES, type Row, type Target } from "./cases.js";
import type { Measurement } from "./measure.js";
import type { Setting } from "./runners.js";

const PAGE = path.join(PACKAGE_ROOT, "docs", "performance.md");
const HEAD = ["program", "wall s", "speed-up", "CPU s", "peak MB"];

const program = new Command("npm run bench --")
  .description("Time stdform and its peers side by side. Exits 1 if a target is missed.")
  .addArgument(new Argument("[CASE...]", "by default, all").choices(Object.keys(CASES)))
  .option("--workers <N>", "threads for each program", wholeNumber, 2)
  .option("--repeat <N>", "runs of each program, of which the median counts", wholeNumber, 1)
  .option("--headline", "only warm explore, against TLC on consensus and against the peers")
  .addOption(new Option("--write", "put the tables into docs/performance.md").conflicts("headline"))
  .parse();
const { workers, repeat, headline, write } = program.opts<{
  workers: number;
  repeat: number;
  headline?: true;
  write?: true;
}>();
if (workers < 1 || repeat < 1) program.error("error: --workers and --repeat must be at least 1");

/** By its label, each row's run with the median wall time. */
type Medians = ReadonlyMap<string, Measurement>;

/** The rows take turns, so that a slow spell of the machine meets them all. */
async function runInTurn(rows: readonly Row[], setting: Setting): Promise<Medians> {
  const runs = rows.map((): Measurement[] => []);
  for (let round = 0; round < repeat; round++)
    for (const [i, { label, run }] of rows.entries()) {
      const found = await run(setting);
      runs[i].push(found);
      if (found.states !== runs[0][0].states)
        throw new NoVerdictError(`${label} has ${found.states} states, not ${runs[0][0].states}`);
    }
  return new Map(
    rows.map(({ label }, i) => [label, runs[i].sort((a, b) => a.wall - b.wall)[repeat >> 1]]),
  );
}

function tableOf(medians: Medians): Promise<string> {
  const [first] = medians.values();
  const rows = Array.from(medians, ([label, { wall, cpu, megabytes }]) => [
    label,
    wall.toFixed(2),
    (first.wall / wall).toFixed(1),
    cpu.toFixed(2),
    megabytes.toFixed(0),
  ]);
  const lines = [HEAD, HEAD.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  const method =
    `Each found ${formatCount(first.states)} states. ${repeat > 1 ? `Median of ${repeat} runs` : "One run"} ` +
    `with ${plural(workers, "worker")}, on ${plural(availableParallelism(), "core")} of ${cpus()[0]?.model.trim()} ` +
    `with ${(totalmem() / 2 ** 30).toFixed(0)} GB and Node ${process.versions.node}.`;
  return format([...lines, "", method].join("\n"), { parser: "markdown" });
}

function checkTarget(label: string, target: Target, medians: Medians): void {
  const { wall, megabytes } = medians.get(label) as Measurement;
  const report = (isMet: boolean, text: string): void => {
    console.log(`${isMet ? "met" : "MISSED"}: ${label}: ${text}`);
    if (!isMet) process.exitCode = EXIT.fails;
  };
  if ("megabytes" in target)
    return report(
      megabytes <= target.megabytes,
      `${megabytes.toFixed(0)} MB, of at most ${target.megabytes}`,
    );
  const speedUp = (medians.get(target.over) as Measurement).wall / wall;
  report(
    speedUp >= target.speedUp,
    `${speedUp.toFixed(2)} times as fast as "${target.over}", of at least ${target.speedUp.toFixed(2)}`,
  );
}

/** Replaces what stands between the case's two comments. */
async function writeTable(name: string, table: string): Promise<void> {
  const section = new RegExp(`(<!-- bench: ${name} -->)[^]*?(<!-- end -->)`);
  const page = readFileSync(PAGE, "utf8");
  if (!section.test(page)) throw new UsageError(`${PAGE} has no section for the case ${name}`);
  const text = page.replace(section, (_, start, end) => [start, table, end].join("\n\n"));
  writeWhole(PAGE, await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
}

async function runCase(name: string, setting: Setting): Promise<void> {
  const rows = CASES[name].filter(({ isHeadline }) => isHeadline || !headline);
  if (rows.length === 0) return;
  console.log(`\n${name} (load average ${loadavg()[0].toFixed(1)} before)\n`);
  const medians = await runInTurn(rows, setting);
  const table = await tableOf(medians);
  console.log(table);
  for (const { label, targets = [] } of rows)
    for (const target of targets)
      if (!("over" in target) || medians.has(target.over)) checkTarget(label, target, medians);
  if (write) await writeTable(name, table);
}

try {
  for (const name of program.args.length > 0 ? program.args : Object.keys(CASES))
    await withTemporaryDirectory((cache) => runCase(name, { workers, cache }));
} catch (error) {
  if (!(error instanceof StdformError)) throw error;
  program.error(`error: ${error.message}`, { exitCode: error.exitCode });
}
