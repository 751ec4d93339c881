import { UnsafeInteger, ValueError } from "../../../../runtime/intern.js";

/** The plain run stops where JavaScript would go on. */
export class Stop extends ValueError {}

const FROZEN = /read.only property|object is not extensible|Cannot delete property/;

export const isChangeOfFrozen = (error: unknown): boolean =>
  error instanceof TypeError && FROZEN.test(error.message);

/** Whether only the plain run throws `error`, so that a model must not catch it. */
export const isStop = (error: unknown): boolean =>
  error instanceof Stop || error instanceof UnsafeInteger || isChangeOfFrozen(error);
