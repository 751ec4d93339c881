/**
 * Instruments a file: one bottom-up pass over its syntax tree, which applies each rewrite in turn
 * to each node. The rewrites insert calls of the hooks of runtime-checks/hooks.ts.
 */
import { ts, type TypeScript } from "../../../../support/typescript/load.js";
import type { CheckSites } from "../type-analysis/check-sites.js";
import type { Rewrite } from "./builders.js";
import { checkCasts } from "./casts.js";
import { recordChoices } from "./choices.js";
import { boundLoops, rethrowCheckErrors } from "./control-flow.js";
import { checkFields } from "./fields.js";
import { GUARD_REWRITES } from "./guards.js";
import { checkIdentity } from "./identity.js";
import { allowAnyOrder } from "./insertion-order.js";
import { noteKeyOrder } from "./key-order.js";
import { guardedLog } from "./logs.js";
import { checkArithmetic, checkLookups } from "./partial-operations.js";

type Node = TypeScript.Node;

/** Rewrites that match a kind of node come before those that wrap any expression in a call. */
const REWRITES: readonly Rewrite[] = [
  recordChoices,
  checkFields,
  checkArithmetic,
  checkLookups,
  boundLoops,
  checkIdentity,
  rethrowCheckErrors,
  noteKeyOrder,
  checkCasts,
  allowAnyOrder,
];

export function instrument(
  sites: CheckSites,
  recordsGuards = false,
): TypeScript.TransformerFactory<TypeScript.SourceFile> {
  const rewrites = recordsGuards ? [...REWRITES, ...GUARD_REWRITES] : REWRITES;
  return (context) => {
    function visit(original: Node): Node {
      if (ts.isTypeNode(original) || ts.isEnumDeclaration(original)) return original;
      const log = guardedLog(original);
      if (log) return log;
      const visited = ts.visitEachChild(original, visit, context);
      return rewrites.reduce((node, rewrite) => rewrite(node, original, sites), visited);
    }
    return (file) => ts.visitEachChild(file, visit, context);
  };
}
