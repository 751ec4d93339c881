/** Evaluates one expression of the IR, such as a type invariant, in an instance of its model. */
import type { Parameters, State } from "../../graph/instance.js";
import { getOrInsert } from "../../support/maps.js";
import type { Expr, Variable } from "../ir/expr.js";
import type { ModelIR } from "../ir/model.js";
import { attempt, Closures } from "./closures.js";

const interpreters = new WeakMap<ModelIR, Closures>();

/** `states` are in the plain run's representation. Gives undefined on a throw or at a limit. */
export function evaluate(
  ir: ModelIR,
  parameters: Parameters,
  expr: Expr,
  states: ReadonlyMap<Variable, State> = new Map(),
): unknown {
  const closures = getOrInsert(interpreters, ir, () => new Closures(ir));
  closures.parameters = parameters;
  for (const [variable, state] of states) closures.assign(variable, state);
  return attempt(closures.of(expr));
}
