/** What ships with the toolchain: the consensus model, and the paper's calculus as its rival. */
import { lstatSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { projectIn, type Subject } from "./checks/subject.js";
import type { SpecialSource } from "./search/source.js";
import { PACKAGE_ROOT } from "./support/paths.js";

/** A path or a file URL; if left out, ./model.ts, or else the bundled consensus model. */
export type ModelFile = string | URL | undefined;

export const BUNDLED_MODEL = path.join(PACKAGE_ROOT, "src", "model", "consensus.ts");

declare module "./search/source.js" {
  interface SourceNames {
    calculus: true;
  }
}

const CALCULUS: SpecialSource = {
  name: "calculus",
  load: async () => (await import("./calculus/source.js")).source,
  async applies(model, instance) {
    const { calculusApplies } = await import("./calculus/applies.js");
    // The calculus has all of the algorithm, so only a model with all its rules can match it.
    const allRules = instance.rules.length === Object.keys(model.definition.rules).length;
    return allRules && calculusApplies(model, instance) === null;
  },
  // Beyond this it takes minutes.
  mostStates: 10_000,
};

/** A broken link counts as a model, so that it is reported. */
function defaultModel(): string {
  return lstatSync("model.ts", { throwIfNoEntry: false }) ? "model.ts" : BUNDLED_MODEL;
}

export function subjectOf(model: ModelFile): Subject {
  const file = model instanceof URL ? fileURLToPath(model) : path.resolve(model ?? defaultModel());
  const folder = file === BUNDLED_MODEL ? PACKAGE_ROOT : path.dirname(file);
  return { file, isDefault: model === undefined, project: projectIn(folder), sources: [CALCULUS] };
}
