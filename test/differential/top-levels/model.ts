/** A random top level: a small model in several files, whose meaning depends on how they load. */
import type { TextFile } from "../../../src/support/files.js";
import { Random } from "../random.js";
import { constantInUse } from "./constants.js";
import { factoryInUse, quantified } from "./factories.js";
import { type Parts, Project } from "./project.js";
import { refinement } from "./refinements.js";
import { tableInUse } from "./tables.js";

/** Its states have every `y` that a property can tell apart. */
const COUNT = "*Count(s) { if (s.x === 0 && s.y >= 0 && s.y < 6) yield { x: 0, y: s.y + 1 }; }";
const TICK = "*Tick(s) { yield { ...s, x: (s.x + 1) % 3 }; }";

/** The model is model.ts. */
export function topLevel(seed: number): TextFile[] {
  const random = new Random(seed);
  const project = new Project(random, random.chance(45));
  const makers = [constantInUse, constantInUse, factoryInUse, factoryInUse, tableInUse, tableInUse];
  // One refusal hides all else, so a tricky model has one part.
  const parts = project.isTricky
    ? [random.pick([constantInUse, constantInUse, ...makers])(project)]
    : random.times(1, 2, () => random.pick([...makers, quantified])(project));
  if (!project.isTricky && random.chance(35)) parts.push(refinement(project));
  const table = (key: keyof Parts, ...own: string[]): string => {
    const members = parts.flatMap((part) => part[key] ?? []);
    // A table that is not copied is seen as it is when the search begins.
    if (members.length === 1 && members[0].startsWith("...") && random.chance(40))
      return members[0].slice("...".length);
    return `{\n    ${[...own, ...members].join(",\n    ")}\n  }`;
  };
  project.add(
    "model",
    `export default defineModel<State, Params>({`,
    `  name: "Top${seed}", parameters: { n: ${random.int(1, 3)} }, *init() { yield { x: 0, y: 0 }; },`,
    `  rules: ${table("rules", COUNT, TICK)},`,
    `  properties: ${table("properties")},`,
    "});",
  );
  return project.files();
}
