import { BriefWork } from "../brief-work.js";

/** TypeScript is done with most models in half of this. */
const compiling = new BriefWork(2_500);

/** Does some work with TypeScript's compiler. */
export const briefly = <T>(work: () => T): T => compiling.run(work);
