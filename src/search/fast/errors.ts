/** The fast engine's errors: those of the model, and its own failures. */
import { MOST_TEXT_UNITS } from "../../compiler/targets/fast/layout.js";
import { formatCount } from "../../support/control.js";
import { usesBigints } from "../../compiler/analysis/bigints.js";
import type { ModelIR } from "../../compiler/ir/model.js";
import { isStackOverflow, messageOf, NoVerdictError } from "../../support/errors.js";
import { addressLimit } from "../../support/memory.js";
import type { Mistranslation } from "../translation/translation.js";

/** Thrown where an operation of the model is undefined. The plain run supplies the message. */
export class UndefinedOperation extends Error {}

/** Rethrows anything but an error of the model: an undefined operation, or endless recursion. */
export function requireModelFault(error: unknown): void {
  if (!(error instanceof UndefinedOperation || isStackOverflow(error))) throw error;
}

export function textTooLong(): never {
  throw new NoVerdictError(
    `a string has grown beyond ${formatCount(MOST_TEXT_UNITS)} code units, the fast engine's limit; ` +
      "bound its length with a guard or a constraint, or use --engine plain",
  );
}

/** The engine cannot give a result. Under `--engine auto`, the plain run then takes its place. */
export class EngineFailure extends NoVerdictError {
  constructor(
    readonly summary: string,
    advice: string,
  ) {
    super(`${summary}; ${advice}`);
  }
}

/**
 * The plain run did not confirm what the engine found. That is a fault in stdform, unless a
 * recursion was too deep for the compiled code alone.
 */
export class EngineMismatch extends EngineFailure {
  /**
   * `sampled` is the mismatch, if a spot check found it. `isUndefined` says that the compiled code
   * has no value where the plain run has one.
   */
  constructor(
    readonly about: string,
    readonly sampled?: Mistranslation,
    readonly isUndefined = sampled?.isUndefined ?? false,
  ) {
    super(
      `the fast engine and the plain run disagree on ${about}`,
      `use --engine plain, and please report this${sampled ? `\n${sampled.detail}` : ""}`,
    );
  }
}

/** The plain run computes with bigints of any size, so it goes on where compiled code cannot. */
export function explained(error: unknown, ir: ModelIR): unknown {
  if (!(error instanceof EngineMismatch && error.isUndefined && usesBigints(ir))) return error;
  return new EngineFailure(
    `the fast engine holds no bigint beyond 2^53, and cannot work out ${error.about}`,
    "use --engine plain",
  );
}

/** Advice under an address limit: by default, Node reserves 10 GB of addresses for each memory. */
const UNDER_LIMIT = "lift ulimit -v, or put --disable-wasm-trap-handler in NODE_OPTIONS";

/** Creates a module or a memory. Fails without WebAssembly or memory, or on too large a model. */
export function requireWasm<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw new EngineFailure(
      `the fast engine cannot run here (${messageOf(error)})`,
      addressLimit() < Infinity ? UNDER_LIMIT : "use --engine plain",
    );
  }
}
