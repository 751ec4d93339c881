/**
 * The commands as functions. Each returns what its command prints with `--json`. If the command
 * would have no verdict, the function throws, so that no assertion can pass on an unfinished run.
 */
import { type ModelFile, inputOf } from "./bundle.js";
import type { GenerateOptions } from "./checks/generate.js";
import type { InferOptions } from "./checks/infer.js";
import type { TlcOptions } from "./checks/tlc.js";
import { type CommandName, type OptionsOf, runCommand } from "./commands.js";
import type { CheckOptions } from "./commands/check/check.js";
import type { ConformOptions } from "./commands/conform.js";
import type { CrosscheckOptions } from "./commands/crosscheck.js";
import type { ExploreOptions } from "./commands/explore.js";
import type { InductOptions } from "./commands/induct.js";
import type { ProveOptions } from "./commands/prove/prove.js";
import type { SimulateOptions } from "./commands/simulate.js";
import type { ModelTypes, TypedModel, UnknownTypes } from "./conformance/model-types.js";
import type { ModelSystem, SystemOptions } from "./library/system.js";
import type { AnyDriver, OnlyFields, Untyped } from "./conformance/drive/driver.js";
import type { TracesOptions, TracesResult } from "./commands/traces.js";
import type { ConformResult } from "./report/conformance.js";
import type { ValidateOptions } from "./commands/validate.js";
import type { LogSource } from "./conformance/log/read.js";
import { statusOf } from "./report/build.js";
import { type FlatReport, flatten } from "./report/json.js";
import { faultyRanks, type Findings, type Report } from "./report/result.js";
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
export type ValidateResult = Result<"line" | "steps" | "violation">;

const SHARED = [
  "properties",
  "workers",
  "timeout",
  "signal",
  "progress",
  "notice",
  "tlcJar",
  "isabelle",
];
const INSTANCE = ["parameters", "rules", "view", "maxStates", "failFast"] as const;
const CHECKPOINTS = ["checkpoint", "checkpointSeconds", "resume"] as const;

function requireVerdict(report: Report): void {
  const refuse = (message: string): never => {
    throw Object.assign(new NoVerdictError(message), { report });
  };
  for (const check of report.checks) {
    const { kind, status, reason, theorems, claims, violation, disagreements } = check;
    // An unproved property is a valid result, which the caller reads from `theorems`.
    if (status === "no-verdict" && (!theorems || check.stopped)) refuse(reason ?? "no verdict");
    // A wrong rank fails the check, and must not hide that a property has no verdict.
    if (check.undecided && !violation && faultyRanks(check).length > 0)
      refuse(statusOf({ undecided: check.undecided }).reason ?? "no verdict");
    if (status === "failed" && kind === "view")
      refuse(`the view is not sound. ${claims?.[0].detail}`);
    // A caller of `tlc` takes `violation: null` for a pass.
    if (report.command === "tlc" && disagreements && !violation) refuse(disagreements[0].detail);
  }
}

/** Refuses unknown options, as test runners do not catch typos by type checks. */
function requireKnown(options: object, names: readonly string[]): void {
  for (const name of Object.keys(options))
    if (!names.includes(name)) throw new UsageError(unknownName("option", name, names));
}

async function call<Name extends CommandName, R extends FlatReport>(
  command: Name,
  model: ModelFile,
  options: OptionsOf<Name>,
  own: readonly (keyof OptionsOf<Name> & string)[],
): Promise<R> {
  requireKnown(options, [...SHARED, ...own]);
  const report = await runCommand(command, inputOf(model), options);
  requireVerdict(report);
  return flatten(report) as R;
}

/** Loads one instance of a model, so that a test can take named steps and look at the state. */
export async function transitionSystem<Types extends ModelTypes = UnknownTypes>(
  model?: TypedModel<Types> | string,
  options: SystemOptions<NoInfer<Types>> = {},
): Promise<ModelSystem<Types>> {
  requireKnown(options, ["parameters"]);
  const command = await import("./commands/transition-system.js");
  return command.transitionSystem(inputOf(model), options);
}

/** Generates, explores, and runs and compares every tool that is there, on each instance. */
export function check(model?: ModelFile, options: CheckOptions = {}): Promise<Report> {
  return call("check", model, options, [...INSTANCE, "require", "skip"]);
}

/** Writes the TLA+ and Isabelle files, or with `check` only compares them. */
export function generate(
  model?: ModelFile,
  options: GenerateOptions = {},
): Promise<GenerateResult> {
  return call("generate", model, options, [...INSTANCE, "out", "target", "check"]);
}

/** Searches one instance, with no other tool. */
export function explore(model?: ModelFile, options: ExploreOptions = {}): Promise<ExploreResult> {
  const own = ["engine", "symmetry", "memory", "fingerprints"] as const;
  return call("explore", model, options, [...INSTANCE, ...own, ...CHECKPOINTS]);
}

/** Runs TLC on one instance. */
export function tlc(model?: ModelFile, options: TlcOptions = {}): Promise<TlcResult> {
  const own = ["spec", "distributed", "port", "address"] as const;
  return call("tlc", model, options, [...INSTANCE, ...own, ...CHECKPOINTS]);
}

/** Compares the explorer's graph of one instance with another tool's. */
export function crosscheck(
  model?: ModelFile,
  options: CrosscheckOptions = {},
): Promise<CrosscheckResult> {
  return call("crosscheck", model, options, [...INSTANCE, "against", "spec", "seed"]);
}

/** Looks for counterexamples to induction on small instances, with neither Java nor Isabelle. */
export function induct(model?: ModelFile, options: InductOptions = {}): Promise<InductResult> {
  return call("induct", model, options, ["parameters"]);
}

/** Finds lemmas that make the invariants inductive, and writes them to a file of their own. */
export function infer(model?: ModelFile, options: InferOptions = {}): Promise<InferResult> {
  return call("infer", model, options, ["out", "seed"]);
}

/** Has Isabelle find and check proofs for all parameters. */
export function prove(model?: ModelFile, options: ProveOptions = {}): Promise<ProveResult> {
  return call("prove", model, options, ["infer", "out", "seed"]);
}

/** Checks the invariants on seeded random runs. */
export function simulate(
  model?: ModelFile,
  options: SimulateOptions = {},
): Promise<SimulateResult> {
  const own = ["runs", "seed", "maxSteps", "against", "samples", "failFast"] as const;
  return call("simulate", model, options, ["parameters", "rules", ...own]);
}

const PLANNED = ["parameters", "seed", "runs", "maxSteps", "maxTransitions"];
const CONTROL = ["timeout", "signal", "progress", "notice"];

/** Writes runs that take every transition, or else random ones, to the folder `out` as ITF. */
export async function traces(model: ModelFile, options: TracesOptions): Promise<TracesResult> {
  requireKnown({ ...options }, ["out", ...PLANNED, ...CONTROL]);
  const command = await import("./commands/traces.js");
  return command.traces(inputOf(model), { ...options });
}

/** Drives a running system through the model's steps, and compares what it shows after each. */
export async function conform<
  System,
  Types extends ModelTypes = Untyped,
  State = Types["state"],
  Parameters = Types["parameters"],
  Seen extends OnlyFields<Seen, Types["state"]> = object,
>(
  model: ModelFile | TypedModel<Types>,
  options: ConformOptions<System, NoInfer<Types>, State, Parameters, Seen>,
): Promise<ConformResult> {
  const own = ["start", "rules", "observe", "stop", "strict", "callTimeout"];
  if (!options) throw new UsageError("conform needs a driver: start, rules and observe");
  requireKnown(options, [...own, ...PLANNED, ...CONTROL]);
  const command = await import("./commands/conform.js");
  return command.conform(inputOf(model), options as unknown as AnyDriver);
}

/** Checks that a log is a run of the model. The log is a path, or its lines or steps. */
export function validate(
  model: ModelFile,
  log: LogSource,
  options: ValidateOptions = {},
): Promise<ValidateResult> {
  const own = ["parameters", "maxStates", "hidden", "map", "log"] as const;
  return call("validate", model, { ...options, log }, own);
}
