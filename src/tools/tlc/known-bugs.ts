/** Workarounds for the known bugs of TLC's liveness checker. docs/trust.md lists them all. */
import type { ModelIR, PropertyDef } from "../../compiler/ir/model.js";
import type { Instance } from "../../graph/instance.js";
import { NoVerdictError } from "../../support/errors.js";
import type { Tlc } from "./find.js";

/** The fields of a job that these workarounds read. */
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
  const isTemporal = (one: PropertyDef): boolean => {
    switch (one.form) {
      case "invariant":
        return false;
      case "progress":
        return one.acyclic && spec !== undefined;
      case "refinement":
        return one.liveness !== undefined || spec !== undefined;
      case "step":
      case "reachability":
        return spec !== undefined;
      case "temporal":
        return true;
    }
  };
  return (
    !safetyOnly &&
    ir.properties.some((one) => isTemporal(one) && instance.properties.includes(one.name))
  );
}

/** Later versions are dates, as in 2026.02.24. A version that cannot be parsed counts as old. */
export function needsOneWorker(job: Job): boolean {
  const [major, minor] = job.tlc.version.split(".").map((part) => parseInt(part, 10));
  const isMended =
    major > PARALLEL_TABLEAU.major ||
    (major === PARALLEL_TABLEAU.major && minor >= PARALLEL_TABLEAU.minor);
  return !isMended && needsTableau(job);
}

/**
 * TLC runs one search for each combination of strong fairness conditions, and counts those in 32
 * bits. If the count overflows, it may run no search and report a pass (issue 742 of TLC).
 */
const MAX_WAYS = 2 ** 20;

export function requireCountableFairness(name: string, strong: number, cases: number): void {
  if (cases * 2 ** strong > MAX_WAYS)
    throw new NoVerdictError(
      `${name} has ${strong} conditions of strong fairness, and each doubles TLC's work; ` +
        "take a smaller instance, or leave this property to explore",
    );
}
