/** `npm run differential`: random expressions and models, in JavaScript and in every tool found. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { MissingToolError } from "../../src/support/errors.js";
import { findIsabelle } from "../../src/tools/isabelle/find.js";
import { findTlc } from "../../src/tools/tlc/find.js";
import { faultsOf } from "../frontend/well-formed.js";
import { byFastEngine, byIsabelle, byTlc, type Judge } from "./judges.js";
import { expressionModel, smallModel } from "./models.js";
import { type Sample, sift } from "./sieve.js";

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
for (let seed = count("seed"); expressions < count("expressions") && faults < MAX_FAULTS; seed++) {
  const found: string[] = [];
  const small = Array.from({ length: Math.ceil(count("batch") / 100) }, (_, i) =>
    smallModel(1000 * seed + i),
  );
  const sifted = [expressionModel(seed, count("batch")), ...small].map((draft) => {
    try {
      return sift(draft, folder);
    } catch (error) {
      found.push(`${draft.name}: ${String(error).slice(0, 2000)}`);
      return null;
    }
  });
  const samples = sifted.filter((sample): sample is Sample => sample !== null);
  found.push(
    ...samples.flatMap(({ file, ir }) => faultsOf(ir).map((fault) => `${file}: ${fault}`)),
  );
  for (const [name, judge] of judges)
    found.push(...(await judge(samples)).map((line) => `${name}: ${line}`));
  expressions += sifted[0]?.ir.rules.length ?? 0;
  models += sifted.slice(1).filter(Boolean).length;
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
