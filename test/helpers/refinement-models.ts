/** Models that refine a cell under `forAll`, and with fairness. */
import { writeModel } from "./models.js";

/** A cell that is set once, to 1 or 2. Touch changes nothing, so it is never owed. */
const ONCE = `import { defineModel, eachOf, range } from "stdform";
const isFree = (value: number | null): boolean => value === null;
export default defineModel<{ value: number | null }, { top: number }>({
  name: "Once",
  parameters: { top: 2 },
  assumptions: { HasValues: ({ top }) => top >= 1 },
  *init() { yield { value: null }; },
  rules: {
    Put: eachOf(({ top }) => range(1, top), function* (s, value: number) { if (isFree(s.value)) yield { value }; }),
    *Touch(s) { yield s; },
  },
});
`;

/** n cells, each of which is only ever set to 1. The options are those of `Each`'s refinement. */
export const cellsModel = (options = "", guard = "!s.done.has(i)", value = "1") =>
  writeModel({
    "model.ts": `import { defineModel, eachOf, forAll, range, refines, setOf, type SetOf } from "stdform";
import Once from "./once.js";
interface State { readonly done: SetOf<number> }
export default defineModel<State, { n: number; top: number }>({
  name: "Cells",
  parameters: { n: 2, top: 2 },
  assumptions: { HasValues: ({ top }) => top >= 1 },
  *init() { yield { done: setOf() }; },
  rules: {
    Put: eachOf(({ n }) => range(1, n), function* (s, i: number) { if (${guard}) yield { done: s.done.union(setOf(i)) }; }),
  },
  properties: {
    Each: forAll(({ n }) => range(1, n), (i) =>
      refines(Once, { state: (s: State) => ({ value: s.done.has(i) ? ${value} : null }), ${options} })),
  },
});
`,
    "once.ts": ONCE,
  });
