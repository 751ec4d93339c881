/** How Isabelle's time for a model's theories grows with its rules, literals and variants. */
import path from "node:path";
import { parseArgs } from "node:util";
import { compileModel } from "../src/compiler/frontend/compile.js";
import { loadModel } from "../src/search/plain/load/model.js";
import { compileIsabelle } from "../src/compiler/targets/isabelle/generate.js";
import { UsageError } from "../src/support/errors.js";
import { writeFiles } from "../src/support/files.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { findIsabelle } from "../src/tools/isabelle/find.js";
import { type Isabelle, lastLines, runIsabelle } from "../src/tools/isabelle/run.js";
import { largeModel, type Sizes } from "../test/helpers/large-models.js";

const SMALL: Sizes = { rules: 5, literals: 5, variants: 5 };

/** The CPU seconds of Isabelle's ML process for all theories of a model. */
function cpuSeconds(isabelle: Isabelle, sizes: Sizes): Promise<number> {
  return withTemporaryDirectory(async (directory) => {
    writeFiles(directory, [{ path: "model.ts", text: largeModel(sizes) }]);
    const { files, execTheory } = compileIsabelle(
      compileModel(loadModel(path.join(directory, "model.ts"))),
    );
    writeFiles(directory, files);
    const report = `writeln ("CPU " ^ Time.toString (#usr (Timer.checkCPUTimer (Timer.totalCPUTimer ()))))`;
    const load = `use_thy "${execTheory}"; ${report}`;
    const args = ["process", "-l", "HOL", "-o", "threads=1", "-e", load];
    const { exitCode, output } = await runIsabelle(isabelle, args, { cwd: directory }, {});
    const seconds = /^CPU ([\d.]+)/m.exec(output)?.[1];
    if (exitCode !== 0 || seconds === undefined)
      throw new Error(`Isabelle failed:\n${lastLines(output)}`);
    return Number(seconds);
  });
}

const { values } = parseArgs({
  options: {
    parts: { type: "string", default: "rules,literals" },
    sizes: { type: "string", default: "50,100,200" },
  },
});
const isabelle = await findIsabelle();
for (const part of values.parts.split(",")) {
  if (!(part in SMALL)) throw new UsageError(`--parts takes ${Object.keys(SMALL).join(", ")}`);
  let before: number | undefined;
  for (const size of values.sizes.split(",").map(Number)) {
    const seconds = await cpuSeconds(isabelle, { ...SMALL, [part]: size });
    const ratio = before === undefined ? "" : `  × ${(seconds / before).toFixed(2)}`;
    const label = `${size} ${part}`.padEnd(14);
    console.log(`${label}${seconds.toFixed(1).padStart(6)} s of CPU${ratio}`);
    before = seconds;
  }
}
