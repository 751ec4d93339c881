/** `stdform induct`, `infer` and `prove`, which work towards a proof for all parameters. */
import type { ProveOptions } from "../../commands/prove/prove.js";
import { type CommandSpec, reportAction, watchAction } from "../command.js";
import { type Flags, REPORTS } from "../options.js";
import type { OutputFlags } from "../output.js";

type ProveFlags = Flags<ProveOptions> & OutputFlags & { readonly watch?: boolean };

export const induct: CommandSpec = {
  name: "induct",
  summary: "look for steps that break the invariants, lemmas and ranks",
  shared: ["param", "properties", "timeout", ...REPORTS],
  hidden: ["workers"],
  examples: ["induct model.ts", "induct model.ts -p n=5 --properties Safe"],
  action: reportAction("induct"),
};

export const infer: CommandSpec = {
  name: "infer",
  summary: "find the lemmas and ranks that the proofs need",
  shared: ["lemmaFile", "lemmaSeed", "properties", "timeout", ...REPORTS],
  hidden: ["workers"],
  examples: ["infer model.ts", "infer model.ts --seed 2 --out lemmas.ts"],
  action: reportAction("infer"),
};

export const prove: CommandSpec = {
  name: "prove",
  summary: "find and check proofs for all parameters, in Isabelle",
  own: [
    ["--infer", "first find the lemmas and ranks that the proofs need"],
    ["--watch", "prove again on each save"],
  ],
  shared: ["lemmaFile", "lemmaSeed", "properties", "workers", "timeout", "isabelle", ...REPORTS],
  examples: ["prove model.ts", "prove --infer model.ts", "prove --properties Agreement"],
  action: async (model: string | undefined, flags: ProveFlags) =>
    flags.watch
      ? watchAction((await import("../../commands/prove/watch.js")).watchProve, model, flags)
      : reportAction("prove")(model, flags),
};
