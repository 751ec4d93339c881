/** The package's entry point: what a model imports, and the commands as functions. */
export * from "./runtime/index.js";
export * from "./api.js";
export type { Check, Claim, Counterexample, GraphDifference } from "./report/result.js";
export type { CutRun, Disagreement } from "./report/result.js";
export type { PropertyResult, Report, Step, Theorem, Verdict } from "./report/result.js";
export type { CheckOptions } from "./run/check.js";
export type { CrosscheckOptions } from "./run/crosscheck.js";
export type { ExploreOptions } from "./run/explore.js";
export type { GenerateOptions } from "./run/generate.js";
export type { ModelFile, RunOptions } from "./run/options.js";
export type { ProveOptions } from "./run/prove.js";
export type { SimulateOptions } from "./run/simulate.js";
export type { TlcOptions } from "./run/tlc.js";
export { ModelError, NoVerdictError, StdformError, UsageError } from "./support/errors.js";
export type { Diagnostic } from "./support/errors.js";
