import { normalForm } from "../../src/calculus/congruence.js";
import { TermEvaluator } from "../../src/calculus/evaluation.js";
import { parseEquations, parseNetwork } from "../../src/calculus/parse.js";
import { showConfiguration, showNetwork } from "../../src/calculus/print.js";
import type { Configuration, Value } from "../../src/calculus/syntax.js";
import { Semantics, showChannelAction, showDerivation } from "../../src/calculus/transitions.js";
import { setOf } from "../../src/runtime/index.js";

export function evaluatorFor(equations = "") {
  const functions = new Map([["double", (x: Value) => 2 * (x as number)]]);
  return new TermEvaluator({ equations: parseEquations(equations), functions });
}

/** Locations 1 to 3 are live, 1 is the trusted immortal, and nothing may crash. */
export function term(network: string, environment: Partial<Configuration> = {}): Configuration {
  return { live: setOf(1, 2, 3), budget: 0, ti: 1, network: parseNetwork(network), ...environment };
}

/** Each step as "action derivation → normal form". */
export function stepsOf(from: Configuration, inputs: Value[] = []) {
  const evaluator = evaluatorFor();
  return new Semantics(evaluator).steps(from, inputs).map(({ action, derivation, result }) => {
    const to = normalForm(evaluator, result);
    const moved = to.live !== from.live || to.ti !== from.ti;
    const shown = moved ? showConfiguration(to) : showNetwork(to.network);
    return `${showChannelAction(action)} ${showDerivation(derivation)} → ${shown}`;
  });
}
