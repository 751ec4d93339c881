/** `stdform induct`, `infer` and `prove`, which work towards a proof for all parameters. */
import { type CommandSpec, reportAction } from "../command.js";
import { REPORTS } from "../options.js";

export const induct: CommandSpec = {
  name: "induct",
  summary: "look for steps that break the invariants and lemmas",
  shared: ["param", "properties", "timeout", ...REPORTS],
  hidden: ["workers"],
  examples: ["induct model.ts", "induct model.ts -p n=5 --properties Safe"],
  action: reportAction("induct"),
};

export const infer: CommandSpec = {
  name: "infer",
  summary: "find the lemmas that make the invariants inductive",
  shared: ["lemmaFile", "lemmaSeed", "properties", "timeout", ...REPORTS],
  hidden: ["workers"],
  examples: ["infer model.ts", "infer model.ts --seed 2 --out lemmas.ts"],
  action: reportAction("infer"),
};

export const prove: CommandSpec = {
  name: "prove",
  summary: "find and check proofs for all parameters, in Isabelle",
  own: [["--infer", "first find the lemmas that the proofs need"]],
  shared: ["lemmaFile", "lemmaSeed", "properties", "workers", "timeout", "isabelle", ...REPORTS],
  examples: ["prove model.ts", "prove --infer model.ts", "prove --properties Agreement"],
  action: reportAction("prove"),
};
