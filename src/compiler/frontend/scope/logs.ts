/** Logs are no part of the compiled model. lint/logs.ts then checks that they change nothing. */
import type { ts } from "ts-morph";
import { isLogCall } from "../../../support/typescript/logs.js";
import type { Scope } from "./scope.js";

/** Whether `node` is a log, which the caller must then leave out. */
export function dropsLog(node: ts.Node, { compilation }: Scope): boolean {
  if (!isLogCall(node)) return false;
  compilation.logs.add(node);
  return true;
}
