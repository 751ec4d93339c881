import { messageOf, NoVerdictError } from "../../support/errors.js";
import { addressLimit } from "../../support/memory.js";

/** Otherwise Node reserves 10 GB of addresses for each memory. */
const UNDER_LIMIT = "lift ulimit -v, or put --disable-wasm-trap-handler in NODE_OPTIONS";

/** Node has no WebAssembly, the system grants it no memory, or a model exceeds one of its limits. */
export class Unrunnable extends NoVerdictError {
  readonly summary: string;

  constructor(cause: unknown) {
    const summary = `the fast engine cannot run here (${messageOf(cause)})`;
    super(`${summary}; ${addressLimit() < Infinity ? UNDER_LIMIT : "use --engine plain"}`);
    this.summary = summary;
  }
}

export function orUnrunnable<T>(make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw new Unrunnable(error);
  }
}
