import { expect, test } from "vitest";
import { conform, ModelError, traces, transitionSystem, validate } from "../../src/index.js";
import { scratchFolder, writeModel } from "../helpers/models.js";

// With the misspelling the invariant always holds, and the guard never does.
const model = writeModel(`import { defineModel } from "stdform";
export default defineModel<{ broken: boolean; mended: boolean }>({
  name: "Typo",
  *init() { yield { broken: false, mended: false }; },
  rules: {
    *Break(s) { yield { ...s, broken: true }; },
    *Mend(s) { if (s.brokn) yield { ...s, mended: true }; },
  },
  properties: { Whole: (s) => !s.brokn },
});`);

test.each<[string, () => Promise<unknown>]>([
  [
    "conform",
    () =>
      conform(model, {
        start: () => ({ broken: false }),
        rules: { Break: (system) => (system.broken = true), Mend: () => {} },
        observe: (system) => system,
      }),
  ],
  ["traces", () => traces(model, { out: scratchFolder() })],
  ["transitionSystem", () => transitionSystem(model)],
  ["validate", () => validate(model, [{ rule: "Break" }])],
])("%s refuses a model with a type error", async (_, call) => {
  const error = await call().catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(ModelError);
  expect(String(error)).toContain("brokn");
});
