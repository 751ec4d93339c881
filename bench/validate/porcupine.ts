/** Sets `validate` beside Porcupine on histories of a register. Their verdicts must agree. */
import { writeFileSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import stepOf from "../../examples/register/jepsen.js";
import { searchLog } from "../../src/conformance/validate/search.js";
import type { LogStep } from "../../src/conformance/validate/types.js";
import { resolveInstance } from "../../src/search/plain/load/instances.js";
import { type LoadedModel, loadModel } from "../../src/search/plain/load/model.js";
import { TransitionSystem } from "../../src/search/plain/transition-system.js";
import { EXIT, NoVerdictError } from "../../src/support/errors.js";
import { PACKAGE_ROOT } from "../../src/support/paths.js";
import { build } from "../peers.js";
import { inBench } from "../runners.js";
import { validateCommand } from "./command.js";
import { history, VALUES, type Workload } from "./histories.js";
import type { Findings } from "./findings.js";

const MOST_RATIO = 20;
const HISTORIES = 5;
const WORKLOADS: Readonly<Record<string, Workload>> = {
  "80 calls, timeouts": { clients: 5, calls: 80, timeouts: 20 },
  "2,000 calls": { clients: 5, calls: 2_000, timeouts: 0 },
};

const MODEL = path.join(PACKAGE_ROOT, "examples", "register", "model.ts");
const MAP = path.join(path.dirname(MODEL), "jepsen.ts");

/** CPU seconds, for the search alone and for the whole process. */
interface Timing {
  readonly isLinearizable: boolean;
  readonly search: number;
  readonly whole: number;
}

async function inPorcupine(program: string, file: string): Promise<Timing> {
  const [verdict, search, whole] = (await execa(program, [file])).stdout.split(" ");
  return { isLinearizable: verdict === "true", search: Number(search), whole: Number(whole) };
}

async function inStdform(model: LoadedModel, text: string, file: string): Promise<Timing> {
  const steps = text
    .trim()
    .split("\n")
    .map((line, i) => ({ line: i + 1, ...stepOf(line) }) as LogStep);
  const processes = 1 + Math.max(...steps.map(({ choices }) => Number(choices?.process)));
  const instance = resolveInstance(model, { parameters: { processes, values: VALUES } });
  const system = new TransitionSystem(model, instance);
  const before = process.cpuUsage();
  const result = await searchLog(system, [steps], { hidden: ["Linearize"] });
  const { user, system: kernel } = process.cpuUsage(before);
  if (result.kind === "limit") throw result.error;
  const isLinearizable = result.kind === "explained";
  const options = ["--map", MAP, "--hidden", "Linearize"];
  const parameters = ["-p", `processes=${processes}`, "-p", `values=${VALUES}`];
  const exitCode = isLinearizable ? EXIT.holds : EXIT.fails;
  const { cpu } = await validateCommand([file, MODEL, ...options, ...parameters], exitCode);
  return { isLinearizable, search: (user + kernel) / 1e6, whole: cpu };
}

export async function besidePorcupine(folder: string): Promise<Findings> {
  const program = path.join(folder, "porcupine");
  await build("go", ["build", "-o", program, "."], inBench("peers/porcupine"));
  const file = path.join(folder, "history.log");
  const model = loadModel(MODEL);
  const timed = async (text: string): Promise<[Timing, Timing]> => {
    writeFileSync(file, text);
    return [await inPorcupine(program, file), await inStdform(model, text, file)];
  };
  // This fills the cache of compiled models, and warms up the JIT.
  await timed(history({ clients: 5, calls: 1_000, timeouts: 1 }, 0, false));
  const rows = [["histories", "linearizable", "counted", "Porcupine s", "stdform s", "ratio"]];
  const misses: string[] = [];
  for (const [name, workload] of Object.entries(WORKLOADS))
    for (const isAltered of [false, true]) {
      const label = isAltered ? `${name}, altered` : name;
      const pairs: [Timing, Timing][] = [];
      for (let seed = 1; seed <= HISTORIES; seed++) {
        const [theirs, ours] = await timed(history(workload, seed, isAltered));
        if (theirs.isLinearizable !== ours.isLinearizable || !(isAltered || ours.isLinearizable))
          throw new NoVerdictError(`a verdict is wrong on seed ${seed} of ${label}`);
        pairs.push([theirs, ours]);
      }
      const passed = `${pairs.filter(([one]) => one.isLinearizable).length} of ${HISTORIES}`;
      for (const part of ["search", "whole"] as const) {
        const sums = [0, 1].map((side) => pairs.reduce((sum, pair) => sum + pair[side][part], 0));
        const ratio = sums[1] / sums[0];
        const counted = part === "search" ? "search" : "process";
        rows.push([label, passed, counted, ...sums.map((sum) => sum.toFixed(3)), ratio.toFixed(0)]);
        if (ratio > MOST_RATIO) misses.push(`${label}, ${counted}: over ${MOST_RATIO} times`);
      }
    }
  return { rows, misses };
}
