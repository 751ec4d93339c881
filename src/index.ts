/** The package's entry point: what a model imports, and the commands as functions. */
export * from "./runtime/index.js";
export * from "./api.js";
export type { Check, Claim, Counterexample, GraphDifference } from "./report/result.js";
export type { CutRun, Disagreement } from "./report/result.js";
export type { PropertyResult, Report, Step, Theorem, Verdict } from "./report/result.js";
export type { CheckOptions } from "./commands/check.js";
export type { CrosscheckOptions } from "./commands/crosscheck.js";
export type { ExploreOptions } from "./commands/explore.js";
export type { GenerateOptions } from "./commands/generate.js";
export type { ModelFile, RunOptions } from "./checks/options.js";
export type { ProveOptions } from "./commands/prove.js";
export type { SimulateOptions } from "./commands/simulate.js";
export type { TlcOptions } from "./commands/tlc.js";
export { ModelError, NoVerdictError, StdformError, UsageError } from "./support/errors.js";
export type { Diagnostic } from "./support/errors.js";
