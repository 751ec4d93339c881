import { BriefWork } from "../brief-work.js";
import { typeScript } from "./load.js";

/** TypeScript is done with most models in half of this. */
const compiling = new BriefWork(2_500);

/** Does some work with TypeScript's compiler. */
export function briefly<T>(work: () => T): T {
  // Node takes the compiler's stored bytecode only while the optimiser is on.
  typeScript();
  return compiling.run(work);
}
