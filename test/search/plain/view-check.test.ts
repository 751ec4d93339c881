import { expect, test } from "vitest";
import { inputOf } from "../../../src/bundle.js";
import { runCommand } from "../../../src/commands.js";
import { explore, NoVerdictError } from "../../../src/index.js";
import { counterModel, editedModel, writeModel } from "../../helpers/models.js";

test("the consensus view is checked before a result under it is given", async () => {
  const { checks, states } = await explore(undefined, { view: true });
  expect(checks.map(({ kind, status }) => `${kind} ${status}`)).toEqual([
    "view passed",
    "search passed",
  ]);
  expect(checks[0].claims[0].detail).toContain("all 248 states of n=2");
  expect(states).toBe(132);
});

test("a view that forgets what a step reads gets a witness, and no verdict rests on it", async () => {
  const forgetful = editedModel("view.ts", "    ...s,", "    ...s, ti: 1,");
  const { exitCode, checks, verdicts } = await runCommand("explore", inputOf(forgetful), {
    view: true,
  });
  const [{ detail, witnesses }] = checks[0].claims;
  expect([exitCode, checks.length]).toEqual([1, 1]);
  expect(detail).toMatch(/SR\d+ leads to different views/);
  expect(witnesses[0].at(-1).state).not.toEqual(witnesses[1].at(-1).state);
  expect(verdicts.every(({ verdict }) => verdict === "not-run")).toBe(true);
});

test("a view that is sound only for small parameters is caught by the sample", async () => {
  const model = writeModel(`export default { name: "Tree", parameters: { top: 10 },
    *init() { yield { x: 0 }; },
    rules: { *Branch({ x }, { top }) { if (x < top) yield* [{ x: 2 * x + 1 }, { x: 2 * x + 2 }]; } },
    view: ({ x }) => Math.min(x, 50000) };`);
  expect((await explore(model, { view: true })).ok).toBe(true);
  const large = explore(model, { view: true, parameters: { top: 1_000_000 } });
  await expect(large).rejects.toThrow("For top=1000000, these runs end in one view");
});

test("a view that hides a violation is caught", async () => {
  const rest = "view: (s) => s.x % 2, properties: { Small: (s) => s.x < 3 }";
  const result = explore(counterModel({ Up: "[(x + 1) % 4]" }, rest), { view: true });
  await expect(result).rejects.toThrow("Small is true of one and false of the other");
  await expect(result).rejects.toThrow(NoVerdictError);
});
