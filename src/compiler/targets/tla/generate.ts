/**
 * The TLA+ target. A model becomes one module, with a variable for each field of the state and an
 * action for each rule, and each instance becomes a module and a .cfg file for TLC.
 */
import type { ModelIR } from "../../ir/model.js";
import type { Instance } from "../../../graph/instance.js";
import type { TextFile } from "../../../support/files.js";
import { asciiName } from "../shared/names.js";
import { instanceFiles } from "./instance.js";
import { refinedModules, tlaModule } from "./module.js";

const MAX_LABEL_LENGTH = 40;

/** The specification `M.tla`, and for each instance `MCM_label.tla` and `MCM_label.cfg`. */
export function generateTla(ir: ModelIR, instances: readonly Instance[]): TextFile[] {
  const { model, text } = tlaModule(ir);
  const files: TextFile[] = [{ path: `${model.names.module}.tla`, text }, ...refinedModules(ir)];
  const taken = new Set<string>();
  for (const instance of instances) {
    const label = instance.label.replaceAll("=", "").slice(0, MAX_LABEL_LENGTH);
    const wanted = asciiName(`MC${model.names.module} ${label}`);
    let name = wanted;
    // Some file systems ignore case.
    for (let i = 2; taken.has(name.toLowerCase()); i++) name = `${wanted}_${i}`;
    taken.add(name.toLowerCase());
    files.push(...instanceFiles(model, instance, { name, published: true }));
  }
  return files;
}

/** The text of each rule's action in the module, with its comment. */
export function tlaRuleText(ir: ModelIR): Record<string, string> {
  return { ...tlaModule(ir).ruleText };
}
