/** Measures how the time and the memory of `validate` grow with the length of a log. */
import { createWriteStream } from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { EXIT } from "../../src/support/errors.js";
import type { Measurement } from "../measure.js";
import { inBench } from "../runners.js";
import { validateCommand } from "./command.js";
import type { Findings } from "./findings.js";

const LENGTHS = [100_000, 1_000_000];
const MOST_TIME = 11;
/** The peak varies by this much with the moments at which V8 collects garbage. */
const MOST_MEMORY = 1.2;

interface Case {
  /** The step of tickets.ts that follows `count` others, in a log of `length`. */
  readonly step: (count: number, length: number) => object;
  readonly isPiped?: true;
  readonly isWrong?: true;
}

const ruleAt = (count: number): string => (count % 2 === 0 ? "Open" : "Close");

function whole(count: number): object {
  const last = { id: `ticket-${count - (count % 2)}`, desk: 2 };
  return { rule: ruleAt(count), state: { count: count + 1, last } };
}

const CASES: Readonly<Record<string, Case>> = {
  "one state fits": { step: whole },
  "three states fit, from a pipe": { step: (count) => ({ rule: ruleAt(count) }), isPiped: true },
  "the last line but one is wrong": {
    step: (count, length) => whole(count === length - 2 ? 0 : count),
    isWrong: true,
  },
};

async function timed(file: string, one: Case, length: number): Promise<Measurement> {
  await pipeline(function* () {
    for (let count = 0; count < length; count++)
      yield `${JSON.stringify(one.step(count, length))}\n`;
  }, createWriteStream(file));
  const args = [one.isPiped ? "-" : file, inBench("validate/tickets.ts")];
  return validateCommand(args, one.isWrong ? EXIT.fails : EXIT.holds, one.isPiped && file);
}

export async function longLogs(folder: string): Promise<Findings> {
  const file = path.join(folder, "log.jsonl");
  // This fills the cache of compiled models.
  await timed(file, { step: whole }, 10);
  const rows = [["log", "100,000 lines", "1,000,000 lines", "ratio of times"]];
  const misses: string[] = [];
  const shown = ({ cpu, megabytes }: Measurement): string =>
    `${cpu.toFixed(1)} s, ${megabytes.toFixed(0)} MB`;
  for (const [name, one] of Object.entries(CASES)) {
    const short = await timed(file, one, LENGTHS[0]);
    const long = await timed(file, one, LENGTHS[1]);
    rows.push([name, shown(short), shown(long), (long.cpu / short.cpu).toFixed(1)]);
    if (long.cpu > MOST_TIME * short.cpu) misses.push(`${name}: over ${MOST_TIME} times as long`);
    if (long.megabytes > MOST_MEMORY * short.megabytes) misses.push(`${name}: more memory`);
  }
  return { rows, misses };
}
