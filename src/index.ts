/** The package's entry point: what a model imports, and the commands as functions. */
// Loaded at once, before a test can fake the timers.
import "./support/real-time.js";
import { makeValuesCloneable } from "./support/structured-clone.js";

makeValuesCloneable();

export * from "./api.js";
export type { ModelFile } from "./bundle.js";
export type { GenerateOptions } from "./checks/generate.js";
export type { InferOptions } from "./checks/infer.js";
export type { RunOptions } from "./checks/options.js";
export type { TlcOptions } from "./checks/tlc.js";
export type { CheckOptions } from "./commands/check/check.js";
export type { ConformOptions } from "./commands/conform.js";
export type { CrosscheckOptions } from "./commands/crosscheck.js";
export type { ExploreOptions } from "./commands/explore.js";
export type { InductOptions } from "./commands/induct.js";
export type { ProveOptions } from "./commands/prove/prove.js";
export type { SimulateOptions } from "./commands/simulate.js";
export type { TracesOptions, TracesResult } from "./commands/traces.js";
export type { ModelTypes, TypedModel } from "./conformance/model-types.js";
export type { ModelStep, Run } from "./library/run.js";
export type { ModelSystem, SystemOptions } from "./library/system.js";
export type { Driver } from "./conformance/drive/driver.js";
export type { FieldDifference } from "./conformance/observation.js";
export type { ConformResult, Coverage, Divergence } from "./report/conformance.js";
export type { ValidateOptions } from "./commands/validate.js";
export type { LineMap } from "./conformance/log/map.js";
export type { LogSource } from "./conformance/log/read.js";
export type { LoggedStep } from "./conformance/log/steps.js";
export type {
  Check,
  Claim,
  Counterexample,
  CutRun,
  Disagreement,
  GraphDifference,
  GridCell,
  PropertyResult,
  RankFault,
  RankResult,
  Report,
  Step,
  Theorem,
  UnexplainedLine,
  Verdict,
  Witness,
} from "./report/result.js";
export * from "./runtime/index.js";
export { ModelError, NoVerdictError, StdformError, UsageError } from "./support/errors.js";
export type { Diagnostic } from "./support/errors.js";
