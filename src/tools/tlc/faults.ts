/** The faults of TLC's liveness checker that decide how it is run. docs/trust.md lists them all. */
import type { ModelIR } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import type { Tlc } from "./find.js";

/** What matters here of a job. */
interface Job {
  readonly tlc: Tlc;
  readonly ir: ModelIR;
  readonly instance: Instance;
  readonly spec?: string;
  readonly safetyOnly?: boolean;
}

/** From this version on, several workers do not hide a violation (issue 971 of TLC). */
const PARALLEL_TABLEAU = { major: 2, minor: 19 };

/**
 * Whether TLC will build a tableau. It needs none for the formula of `terminates`, but a given
 * module may define that formula in any way.
 */
export function needsTableau({ ir, instance, spec, safetyOnly }: Job): boolean {
  const kinds = ["eventually", "leadsTo", ...(spec === undefined ? [] : ["terminates"])];
  return (
    !safetyOnly &&
    ir.properties.some(
      ({ name, kind }) => kinds.includes(kind) && instance.properties.includes(name),
    )
  );
}

/** Later versions are named by their date, as in 2026.02.24. One that cannot be read is old. */
export function needsOneWorker(job: Job): boolean {
  const [major, minor] = job.tlc.version.split(".").map((part) => parseInt(part, 10));
  const isMended =
    major > PARALLEL_TABLEAU.major ||
    (major === PARALLEL_TABLEAU.major && minor >= PARALLEL_TABLEAU.minor);
  return !isMended && needsTableau(job);
}
