/** `npm run differential:temporal`: the verdicts on random models with random fairness. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { findTlc } from "../../src/tools/tlc/find.js";
import { compareVerdicts } from "./verdicts.js";

const { values } = parseArgs({
  options: { models: { type: "string", default: "2000" }, seed: { type: "string", default: "1" } },
});
const [models, first] = [values.models, values.seed].map(Number);
if (![models, first].every((one) => Number.isInteger(one) && one > 0))
  throw new Error("--models and --seed take positive integers");

const tlc = await findTlc();
const folder = mkdtempSync(path.join(tmpdir(), "temporal-"));
let [held, faults] = [0, 0];
for (let done = 1; done <= models; done++) {
  const result = await compareVerdicts(first + done - 1, folder, tlc);
  held += Number(result.holds);
  faults += result.faults.length;
  for (const line of result.faults) console.log(line);
  if (done % 50 === 0 || done === models)
    console.log(`${done} models: ${held} hold, ${done - held} are violated, ${faults} faults`);
}
if (faults === 0) rmSync(folder, { recursive: true });
else process.exitCode = 1;
