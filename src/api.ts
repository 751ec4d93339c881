/**
 * The commands as functions. Each gives what its command prints with `--json`. Where the command
 * would have no verdict, the function throws, so that no assertion can pass on half a run.
 */
import { type ModelFile, inputOf } from "./bundle.js";
import type { GenerateOptions } from "./checks/generate.js";
import type { InferOptions } from "./checks/infer.js";
import type { TlcOptions } from "./checks/tlc.js";
import type { CheckOptions } from "./commands/check/check.js";
import type { CrosscheckOptions } from "./commands/crosscheck.js";
import type { ExploreOptions } from "./commands/explore.js";
import type { InductOptions } from "./commands/induct.js";
import type { ProveOptions } from "./commands/prove.js";
import type { SimulateOptions } from "./commands/simulate.js";
import { type FlatReport, flatten } from "./report/json.js";
import type { Findings, Report } from "./report/result.js";
import { NoVerdictError, UsageError } from "./support/errors.js";
import { unknownName } from "./support/suggest.js";

type Result<Field extends keyof Findings> = FlatReport & Required<Pick<Findings, Field>>;

export type GenerateResult = Result<"files">;
export type ExploreResult = Result<"states" | "transitions" | "depth" | "rules" | "violation">;
export type TlcResult = Result<"states" | "violation">;
export type CrosscheckResult = Result<"states" | "transitions" | "differences">;
export type InductResult = Result<"cells" | "facts">;
export type InferResult = Result<"lemmas">;
export type ProveResult = Result<"theorems">;
export type SimulateResult = Result<"runs" | "steps" | "violation">;

const SHARED_OPTIONS = ["properties", "workers", "timeout", "signal", "progress"];
const INSTANCE_OPTIONS = ["parameters", "rules", "view", "maxStates", "failFast"];

/** Test runners do not check types, and a misspelt option would check something else. */
function known<Options extends object>(options: Options, ...own: string[]): Options {
  const names = [...SHARED_OPTIONS, "tlcJar", "isabelle", ...own];
  for (const name of Object.keys(options))
    if (!names.includes(name)) throw new UsageError(unknownName("option", name, names));
  return options;
}

function finished<R extends FlatReport>(report: Report): R {
  const refuse = (message: string): never => {
    throw Object.assign(new NoVerdictError(message), { report });
  };
  for (const {
    kind,
    status,
    reason,
    theorems,
    claims,
    violation,
    disagreements,
  } of report.checks) {
    // An unproved property is an answer, and `theorems` gives it.
    if (status === "no-verdict" && !theorems) refuse(reason ?? "no verdict");
    if (status === "failed" && kind === "view")
      refuse(`the view is not sound. ${claims?.[0].detail}`);
    // A caller of `tlc` takes `violation: null` for a pass.
    if (report.command === "tlc" && disagreements && !violation) refuse(disagreements[0].detail);
  }
  return flatten(report) as R;
}

/** Generates, explores, and runs and compares every tool that is there, on each instance. */
export async function check(model?: ModelFile, options: CheckOptions = {}): Promise<Report> {
  const { runCheck } = await import("./commands/check/check.js");
  return finished(
    await runCheck(inputOf(model), known(options, ...INSTANCE_OPTIONS, "require", "skip")),
  );
}

/** Writes the TLA+ and Isabelle files, or with `check` only compares them. */
export async function generate(
  model?: ModelFile,
  options: GenerateOptions = {},
): Promise<GenerateResult> {
  const { runGenerate } = await import("./commands/generate.js");
  return finished(
    await runGenerate(
      inputOf(model),
      known(options, ...INSTANCE_OPTIONS, "out", "target", "check"),
    ),
  );
}

/** Searches one instance, with no other tool. */
export async function explore(
  model?: ModelFile,
  options: ExploreOptions = {},
): Promise<ExploreResult> {
  const { runExplore } = await import("./commands/explore.js");
  return finished(
    await runExplore(
      inputOf(model),
      known(
        options,
        ...INSTANCE_OPTIONS,
        "engine",
        "symmetry",
        "memory",
        "fingerprints",
        "checkpoint",
        "checkpointSeconds",
        "resume",
      ),
    ),
  );
}

/** Runs TLC on one instance. */
export async function tlc(model?: ModelFile, options: TlcOptions = {}): Promise<TlcResult> {
  const { runTlcCommand } = await import("./commands/tlc.js");
  const own = [
    "spec",
    "distributed",
    "port",
    "address",
    "checkpoint",
    "checkpointSeconds",
    "resume",
  ];
  return finished(await runTlcCommand(inputOf(model), known(options, ...INSTANCE_OPTIONS, ...own)));
}

/** Compares the explorer's graph of one instance with another tool's. */
export async function crosscheck(
  model?: ModelFile,
  options: CrosscheckOptions = {},
): Promise<CrosscheckResult> {
  const { runCrosscheck } = await import("./commands/crosscheck.js");
  return finished(
    await runCrosscheck(
      inputOf(model),
      known(options, ...INSTANCE_OPTIONS, "against", "spec", "seed"),
    ),
  );
}

/** Looks for counterexamples to induction on small instances, with neither Java nor Isabelle. */
export async function induct(
  model?: ModelFile,
  options: InductOptions = {},
): Promise<InductResult> {
  const { runInduct } = await import("./commands/induct.js");
  return finished(await runInduct(inputOf(model), known(options, "parameters")));
}

/** Finds lemmas that make the invariants inductive, and writes them to a file of their own. */
export async function infer(model?: ModelFile, options: InferOptions = {}): Promise<InferResult> {
  const { runInfer } = await import("./commands/infer.js");
  return finished(await runInfer(inputOf(model), known(options, "out", "seed")));
}

/** Has Isabelle find and check proofs for all parameters. */
export async function prove(model?: ModelFile, options: ProveOptions = {}): Promise<ProveResult> {
  const { runProve } = await import("./commands/prove.js");
  return finished(await runProve(inputOf(model), known(options, "infer", "out", "seed")));
}

/** Checks the invariants on seeded random runs. */
export async function simulate(
  model?: ModelFile,
  options: SimulateOptions = {},
): Promise<SimulateResult> {
  const { runSimulate } = await import("./commands/simulate.js");
  const own = ["runs", "seed", "maxSteps", "against", "samples", "failFast"];
  return finished(await runSimulate(inputOf(model), known(options, "parameters", "rules", ...own)));
}
