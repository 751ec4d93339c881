/** Runs `prove --infer` on each model from a fresh folder, and prints a table of docs/inference.md. */
import path from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import type { FlatReport } from "../src/report/json.js";
import { writeFiles } from "../src/support/files.js";
import { PACKAGE_ROOT } from "../src/support/paths.js";
import { withTemporaryDirectory } from "../src/support/temporary.js";
import { EXAMPLES, importsOf, LIVENESS, modelText, PROTOCOLS, SERVICES } from "./faults.js";
import { withHints } from "./hints.js";
import { timeWatch } from "./watch.js";

const LIMIT_SECONDS = 600;
/** A quick protocol. An untimed run of it has each checkout build its prover. */
const WARM_UP = "tcommit";
/** The property that counts, where a model has others. */
const CHOSEN: Partial<Record<string, string>> = { "job-queue": "AllFinish" };

const { values, positionals } = parseArgs({
  options: {
    broken: { type: "boolean", default: false },
    services: { type: "boolean", default: false },
    liveness: { type: "boolean", default: false },
    /** Gives the models of bench/liveness the ranks and lemmas of hints.ts. */
    hints: { type: "boolean", default: false },
    examples: { type: "boolean", default: false },
    /** Another checkout, already built, which runs each model right after this one. */
    against: { type: "string" },
    watch: { type: "boolean", default: false },
  },
  allowPositionals: true,
});

const binOf = (checkout: string): string => path.resolve(checkout, "bin", "stdform.js");
const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
const median = (numbers: readonly number[]): number =>
  numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? 0;

function head(...titles: string[]): void {
  row(...titles);
  row(...titles.map(() => "---"));
}

function run(
  checkout: string,
  name: string,
  model: string,
): Promise<{ report: Partial<FlatReport>; seconds: number }> {
  return withTemporaryDirectory(async (cwd) => {
    const files = Object.entries({ "model.ts": model, ...importsOf(name) });
    writeFiles(
      cwd,
      files.map(([file, text]) => ({ path: file, text })),
    );
    const start = performance.now();
    const args = ["prove", "--infer", "model.ts", "--json", "--timeout", String(LIMIT_SECONDS)];
    if (CHOSEN[name]) args.push("--properties", CHOSEN[name]);
    const { stdout } = await execa(process.execPath, [binOf(checkout), ...args], {
      cwd,
      reject: false,
    });
    return {
      report: JSON.parse(stdout) as FlatReport,
      seconds: (performance.now() - start) / 1000,
    };
  });
}

/** Returns whether this checkout has the right result for each model. */
async function benchProofs(names: readonly string[], checkouts: string[]): Promise<boolean> {
  const [wanted, word] = values.broken ? [1, "refuted"] : [0, "proved"];
  const times = checkouts.map((): number[] => []);
  const titles = ["lemmas", "seconds", "result"];
  head("model", ...titles, ...(checkouts.length > 1 ? titles.map((one) => `other's ${one}`) : []));
  for (const name of names) {
    const cells: (string | number)[] = [];
    for (const [i, checkout] of checkouts.entries()) {
      const text = modelText(name, values.broken);
      const { report, seconds } = await run(
        checkout,
        name,
        values.hints ? withHints(name, text) : text,
      );
      const isRight = report.exitCode === wanted && Boolean(report.violation) === values.broken;
      if (isRight) times[i].push(seconds);
      const result = isRight ? word : `exit ${report.exitCode}`;
      const lemmas = report.lemmas?.filter(({ hintOf }) => hintOf === undefined) ?? [];
      cells.push(lemmas.length, seconds.toFixed(0), result);
    }
    row(name, ...cells);
  }
  const summary = (own: readonly number[]): string =>
    `${own.length} of ${names.length} ${word}, with a median of ${median(own).toFixed(1)} s.`;
  const [own, other] = times;
  console.log(`\n${summary(own)}`);
  if (checkouts.length > 1) {
    const ratio = (median(own) / median(other)).toFixed(2);
    console.log(`The other: ${summary(other)} The ratio of the medians is ${ratio}.`);
  }
  return own.length === names.length;
}

async function benchWatch(names: readonly string[]): Promise<boolean> {
  const ratios: number[] = [];
  let isAllRight = true;
  head("model", "first run", "after an edit", "ratio", "result");
  for (const name of names) {
    const times = await timeWatch(binOf(PACKAGE_ROOT), modelText(name), LIMIT_SECONDS);
    if (!times) {
      row(name, "", "", "", "fewer than two lemmas");
      continue;
    }
    const { first, edit, isRight } = times;
    if (isRight) ratios.push(edit / first);
    else isAllRight = false;
    const result = isRight ? "proved" : "wrong";
    row(name, first.toFixed(1), edit.toFixed(1), (edit / first).toFixed(2), result);
  }
  console.log(`\nThe median ratio is ${median(ratios).toFixed(2)}.`);
  return isAllRight;
}

if (values.watch && (values.broken || values.against !== undefined))
  throw new Error("--watch goes with neither --broken nor --against");
const groups = [
  [values.services, SERVICES],
  [values.liveness, LIVENESS],
  [values.examples, EXAMPLES],
] as const;
const group = groups.find(([isChosen]) => isChosen)?.[1] ?? PROTOCOLS;
const names = positionals.length > 0 ? positionals : group;
const checkouts = [PACKAGE_ROOT, ...(values.against === undefined ? [] : [values.against])];
for (const checkout of checkouts) await run(checkout, WARM_UP, modelText(WARM_UP));
const isRight = await (values.watch ? benchWatch(names) : benchProofs(names, checkouts));
process.exitCode = isRight ? 0 : 1;
