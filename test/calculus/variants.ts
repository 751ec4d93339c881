import { consensusProgram, encodingText } from "../../src/calculus/consensus/encoding.js";
import { consensusSystem } from "../../src/calculus/consensus/system.js";
import { TermEvaluator } from "../../src/calculus/evaluation.js";

export const parametersFor = (n: number) => ({
  n,
  budget: n - 1,
  values: Array.from({ length: n }, (_, i) => i + 1),
});

/** The paper's encoding with every match of `from` replaced. */
export function editedSystem(n: number, from: string | RegExp, to: string) {
  const text = encodingText(n).replaceAll(from, to);
  if (text === encodingText(n)) throw new Error(`${from} is not in the encoding`);
  return consensusSystem(parametersFor(n), new TermEvaluator(consensusProgram(text)));
}
