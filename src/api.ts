/**
 * The commands as functions. Each gives what its command prints with `--json`. Where the command
 * would have no verdict, the function throws, so that no assertion can pass on half a run.
 */
import { type FlatReport, flatten } from "./report/json.js";
import type { Findings, Report } from "./report/result.js";
import type { CheckOptions } from "./run/check.js";
import type { CrosscheckOptions } from "./run/crosscheck.js";
import type { ExploreOptions } from "./run/explore.js";
import type { GenerateOptions } from "./run/generate.js";
import type { ModelFile } from "./run/options.js";
import type { ProveOptions } from "./run/prove.js";
import type { SimulateOptions } from "./run/simulate.js";
import type { TlcOptions } from "./run/tlc.js";
import { NoVerdictError } from "./support/errors.js";

type Result<Field extends keyof Findings> = FlatReport & Required<Pick<Findings, Field>>;

export type GenerateResult = Result<"files">;
export type ExploreResult = Result<"states" | "transitions" | "depth" | "rules" | "violation">;
export type TlcResult = Result<"states" | "violation">;
export type CrosscheckResult = Result<"states" | "transitions" | "differences">;
export type ProveResult = Result<"theorems">;
export type SimulateResult = Result<"runs" | "steps" | "violation">;

function finished<R extends FlatReport>(report: Report): R {
  for (const { kind, status, reason, theorems, claims } of report.checks) {
    // An unproved property is an answer, and `theorems` gives it.
    if (status === "no-verdict" && !theorems) throw new NoVerdictError(reason ?? "no verdict");
    if (status === "failed" && kind === "view")
      throw new NoVerdictError(`the view is not sound. ${claims?.[0].detail}`);
  }
  return flatten(report) as R;
}

/** Generates, explores, and runs and compares every tool that is there, on each instance. */
export async function check(model?: ModelFile, options: CheckOptions = {}): Promise<Report> {
  const { runCheck } = await import("./run/check.js");
  return finished(await runCheck(model, options));
}

/** Writes the TLA+ and Isabelle files, or with `check` only compares them. */
export async function generate(
  model?: ModelFile,
  options: GenerateOptions = {},
): Promise<GenerateResult> {
  const { runGenerate } = await import("./run/generate.js");
  return finished(await runGenerate(model, options));
}

/** Searches one instance, with no other tool. */
export async function explore(
  model?: ModelFile,
  options: ExploreOptions = {},
): Promise<ExploreResult> {
  const { runExplore } = await import("./run/explore.js");
  return finished(await runExplore(model, options));
}

/** Runs TLC on one instance. */
export async function tlc(model?: ModelFile, options: TlcOptions = {}): Promise<TlcResult> {
  const { runTlcCommand } = await import("./run/tlc.js");
  return finished(await runTlcCommand(model, options));
}

/** Compares the explorer's graph of one instance with another tool's. */
export async function crosscheck(
  model?: ModelFile,
  options: CrosscheckOptions = {},
): Promise<CrosscheckResult> {
  const { runCrosscheck } = await import("./run/crosscheck.js");
  return finished(await runCrosscheck(model, options));
}

/** Has Isabelle check the proofs. A property without one gets a theory to start it in. */
export async function prove(model?: ModelFile, options: ProveOptions = {}): Promise<ProveResult> {
  const { runProve } = await import("./run/prove.js");
  return finished(await runProve(model, options));
}

/** Checks the invariants on seeded random runs. */
export async function simulate(
  model?: ModelFile,
  options: SimulateOptions = {},
): Promise<SimulateResult> {
  const { runSimulate } = await import("./run/simulate.js");
  return finished(await runSimulate(model, options));
}
