/** `npm run differential`: random expressions, top levels and models, in bare Node and in each tool. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { withTemporaryDirectory } from "../../src/support/temporary.js";
import { findIsabelle } from "../../src/tools/isabelle/find.js";
import { findTlc } from "../../src/tools/tlc/find.js";
import { Comparison } from "./comparison.js";
import { byFastEngine } from "./judges/fast.js";
import { byIsabelle } from "./judges/isabelle.js";
import type { Judge } from "./judges/judge.js";
import { byTlc } from "./judges/tlc.js";
import { modelSample } from "./samples.js";
import {
  cloneTrials,
  expressionTrial,
  nativeTrials,
  sampleTrial,
  seedsFrom,
  topLevelTrials,
  type Trial,
} from "./trials.js";

const { values: options } = parseArgs({
  options: {
    expressions: { type: "string" },
    "top-levels": { type: "string" },
    clones: { type: "string" },
    natives: { type: "string" },
    models: { type: "string" },
    seed: { type: "string", default: "1" },
    /** Beside the reference run. */
    against: { type: "string", default: "fast,tlc" },
  },
});

const EXPRESSIONS_PER_MODEL = 200;
const MODELS_PER_BATCH = 50;

const TOOLS: Record<string, () => Promise<Judge>> = {
  fast: async () => byFastEngine,
  tlc: async () => byTlc(await findTlc()),
  isabelle: async () => byIsabelle(await findIsabelle()),
};

interface Kind {
  /** How many are tried if no count is given. */
  readonly usual: number;
  /** Some trials, one for each seed from `seed` on, of at most about `wanted` cases in all. */
  batch(seed: number, wanted: number, folder: string): Promise<Trial[]>;
}

const against = options.against.split(",");
const seeds = (first: number, count: number): number[] =>
  seedsFrom(first, Math.min(count, MODELS_PER_BATCH));

const KINDS: Record<"expressions" | "top-levels" | "clones" | "natives" | "models", Kind> = {
  expressions: {
    usual: 10_000,
    // Isabelle is slow on many rules, so it always gets functions. The others get each in turn.
    batch: async (seed, wanted, folder) =>
      seeds(seed, Math.ceil(Math.min(wanted / EXPRESSIONS_PER_MODEL, 4))).map((one) =>
        expressionTrial(
          ...[one, EXPRESSIONS_PER_MODEL, folder],
          one % 2 === 0 || against.includes("isabelle"),
          true,
        ),
      ),
  },
  "top-levels": {
    usual: 1000,
    batch: (seed, wanted, folder) => topLevelTrials(seeds(seed, wanted), folder),
  },
  clones: {
    usual: 200,
    batch: (seed, wanted, folder) => cloneTrials(seeds(seed, wanted), folder),
  },
  natives: {
    usual: 200,
    batch: (seed, wanted, folder) => nativeTrials(seeds(seed, wanted), folder),
  },
  models: {
    usual: 50,
    batch: async (seed, wanted, folder) =>
      seeds(seed, wanted).map((one) => sampleTrial(modelSample(one, folder))),
  },
};

function count(name: keyof typeof KINDS | "seed"): number {
  if (!/^[1-9]\d*$/.test(options[name] ?? ""))
    throw new Error(`--${name} takes a positive integer`);
  return Number(options[name]);
}

const judges: Record<string, Judge> = {};
for (const name of against) {
  if (!Object.hasOwn(TOOLS, name)) throw new Error(`--against takes some of ${Object.keys(TOOLS)}`);
  judges[name] = await TOOLS[name]();
}

const names = Object.keys(KINDS) as (keyof typeof KINDS)[];
const chosen = names.filter((name) => options[name] !== undefined);
const kept = mkdtempSync(path.join(tmpdir(), "differential-"));
let differences = 0;

for (const name of chosen.length > 0 ? chosen : names) {
  const wanted = chosen.length > 0 ? count(name) : KINDS[name].usual;
  const comparison = new Comparison(judges, kept);
  let done = 0;
  for (let seed = count("seed"); done < wanted;) {
    await withTemporaryDirectory(async (folder) => {
      const trials = await KINDS[name].batch(seed, wanted - done, folder);
      const shown = comparison.differences.length;
      await comparison.add(trials);
      for (const line of comparison.differences.slice(shown)) console.log(line);
      seed += trials.length;
      done += trials.flatMap(({ cases }) => cases).length;
    });
    console.error(`${done} ${name}, up to seed ${seed - 1}, in ${Math.round(process.uptime())} s`);
  }
  console.log(`${done} ${name}, held against Node:`);
  for (const [tool, tally] of Object.entries(comparison.tallies))
    console.log(`  ${tool.padEnd(10)}${tally}`);
  differences += comparison.differences.length;
}

for (const judge of Object.values(judges)) await judge.close?.();
if (differences === 0) rmSync(kept, { recursive: true });
else {
  console.log(`Each case that differs is a model of its own in ${kept}`);
  process.exitCode = 1;
}
