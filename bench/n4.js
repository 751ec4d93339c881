/** `npm run bench:n4`: what each state costs as the search of n = 4 under the view goes on. */
import { Command } from "commander";
import { explore } from "../dist/index.js";

const { every, gigabytes, workers, timeout } = new Command("npm run bench:n4 --")
  .option("--every <STATES>", "states between two rows", Number, 5_000_000)
  .option("--gigabytes <N>", "stop at this much memory", Number, 12)
  .option("--workers <N>", "threads", Number, 2)
  .option("--timeout <SECONDS>", "stop after this long", Number)
  .parse()
  .opts();

const HEAD = ["states", "waiting", "depth", "wall s", "CPU s", "peak MB"];
HEAD.push("CPU µs for each state expanded", "bytes for each state");
const printCells = (cells) => console.log(`| ${cells.join(" | ")} |`);
const stop = new globalThis.AbortController();
let last = { states: 0, expanded: 0, cpu: 0 };
let now = { states: 0, depth: 0, waiting: 0 };

function printRow() {
  const { states, depth, waiting } = now;
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const [cpu, expanded] = [userCPUTime + systemCPUTime, states - waiting];
  const figures = [states, waiting, depth, process.uptime(), cpu / 1e6, maxRSS / 1024];
  figures.push((cpu - last.cpu) / (expanded - last.expanded), (maxRSS * 1024) / states);
  printCells(figures.map((figure) => Math.round(figure).toLocaleString("en-US")));
  last = { states, expanded, cpu };
}

function progress(line) {
  const found = /([\d,]+) states, depth (\d+), ([\d,]+) waiting/.exec(line);
  if (!found) return;
  const [states, depth, waiting] = found.slice(1).map((text) => Number(text.replaceAll(",", "")));
  now = { states, depth, waiting };
  if (Math.floor(states / every) > Math.floor(last.states / every)) printRow();
  if (process.memoryUsage.rss() > gigabytes * 2 ** 30) stop.abort();
}

printCells(HEAD);
printCells(HEAD.map(() => "---"));
const limits = { workers, timeout, maxStates: 2 ** 31, signal: stop.signal, progress };
try {
  const { ok, checks } = await explore(undefined, { parameters: { n: 4 }, view: true, ...limits });
  const { states, transitions, depth } = checks.at(-1);
  now = { states, depth, waiting: 0 };
  printRow();
  console.log(`\n${transitions} transitions; ${ok ? "every property holds" : "a property fails"}`);
} catch (error) {
  printRow();
  console.log(`\nNot finished: ${stop.signal.aborted ? `${gigabytes} GB used` : error.message}`);
  process.exitCode = 3;
}
