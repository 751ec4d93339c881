/** `npm run differential`: random expressions and models, in JavaScript and in every tool found. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { messageOf, MissingToolError } from "../../src/support/errors.js";
import { findIsabelle } from "../../src/tools/isabelle/find.js";
import { findTlc } from "../../src/tools/tlc/find.js";
import { faultsOf } from "../compiler/frontend/well-formed.js";
import { byFastEngine, byIsabelle, byTlc, type Judge } from "./judges.js";
import { smallModel } from "./models.js";
import { expressionSample } from "./samples.js";
import { sift } from "./sieve.js";

const { values: options } = parseArgs({
  options: {
    expressions: { type: "string", default: "10000" },
    seed: { type: "string", default: "1" },
    /** Expressions in one model. With every hundred of them goes a small model. */
    batch: { type: "string", default: "400" },
    /** By default every tool, but Isabelle only if it is found. */
    against: { type: "string" },
  },
});

const MAX_FAULTS = 20;

const TOOLS: Record<string, () => Promise<Judge>> = {
  fast: async () => byFastEngine,
  tlc: async () => byTlc(await findTlc()),
  isabelle: async () => byIsabelle(await findIsabelle()),
};

function count(name: "expressions" | "seed" | "batch"): number {
  if (!/^[1-9]\d*$/.test(options[name])) throw new Error(`--${name} takes a positive integer`);
  return Number(options[name]);
}

const judges = new Map<string, Judge>();
for (const name of options.against?.split(",") ?? Object.keys(TOOLS)) {
  if (!Object.hasOwn(TOOLS, name)) throw new Error(`--against takes some of ${Object.keys(TOOLS)}`);
  try {
    judges.set(name, await TOOLS[name]());
  } catch (error) {
    if (!(error instanceof MissingToolError) || options.against || name !== "isabelle") throw error;
    console.log(`Isabelle is left out: ${error.message}`);
  }
}

const folder = mkdtempSync(path.join(tmpdir(), "differential-"));
let [expressions, models, faults] = [0, 0, 0];

async function runBatch(seed: number): Promise<string[]> {
  const sample = (asFunctions: boolean) =>
    expressionSample(seed, count("batch"), folder, asFunctions);
  const batch = sample(seed % 2 === 0);
  const small = Array.from({ length: Math.ceil(count("batch") / 100) }, (_, i) =>
    sift(smallModel(1000 * seed + i), folder),
  ).filter((sample) => sample !== null);
  const samples = [batch, ...small];
  const found = samples.flatMap(({ file, ir }) => faultsOf(ir).map((fault) => `${file}: ${fault}`));
  for (const [name, judge] of judges) {
    // Isabelle is slow on many rules, so it always gets functions. The others get each in turn.
    const given = name === "isabelle" && seed % 2 === 1 ? [sample(true), ...small] : samples;
    found.push(...(await judge(given)).map((line) => `${name}: ${line}`));
  }
  expressions += batch.expressions;
  models += small.length;
  return found;
}

for (let seed = count("seed"); expressions < count("expressions") && faults < MAX_FAULTS; seed++) {
  const found = await runBatch(seed).catch((error) => [`seed ${seed}: ${messageOf(error)}`]);
  faults += found.length;
  for (const line of found) console.log(line);
  console.error(`seed ${seed}: ${expressions} expressions, ${models} models, ${faults} faults`);
}

const tools = ["JavaScript", ...judges.keys()].join(", ");
if (faults === 0) {
  console.log(`${expressions} expressions and ${models} models agree in ${tools}`);
  rmSync(folder, { recursive: true });
} else {
  console.log(`${faults} faults; the models are kept in ${folder}`);
  process.exitCode = 1;
}
